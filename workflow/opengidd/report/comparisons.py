"""Tables of each scenario against its own baseline."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from opengidd.cube import changes


def impacts(
    poverty: pd.DataFrame, inequality: pd.DataFrame, baselines: Mapping[str, str]
) -> pd.DataFrame:
    """Return a row for each scenario that is not a baseline, by year, line and area."""
    levels = poverty.merge(inequality, on=["scenario", "year", "area"])
    own = levels.assign(baseline=levels["scenario"].map(baselines))
    table = own[own["scenario"] != own["baseline"]].merge(
        levels.rename(columns={"scenario": "baseline"}),
        on=["baseline", "year", "line", "area"],
        how="left",
        suffixes=("", "_baseline"),
    )
    table["pushed_into_poverty"] = table["poor"] - table["poor_baseline"]
    columns = ["scenario", "baseline", "year", "line", "area", "population"]
    columns += ["poor", "poor_baseline", "pushed_into_poverty"]
    for name in ("headcount", "farm_headcount", "nonfarm_headcount", "gini", "mean_welfare"):
        table[f"{name}_change"] = table[name] - table[f"{name}_baseline"]
        columns += [name, f"{name}_baseline", f"{name}_change"]
    relative = table["mean_welfare_change"] / table["mean_welfare_baseline"]
    return table[columns].assign(mean_welfare_relative_change=relative)


def incidence(means: pd.DataFrame, baselines: Mapping[str, str], base_year: int) -> pd.DataFrame:
    """Return the world's incidence curves, given its percentiles' means by scenario and year."""
    rows = means.groupby(["scenario", "year"], sort=False)["welfare"]
    percentiles, curves = {key: each.to_numpy() for key, each in rows}, []
    for (scenario, year), now in percentiles.items():
        start, other = percentiles[scenario, base_year], percentiles[baselines[scenario], year]
        annual = changes.incidence(start, now, year - base_year) if year != base_year else np.nan
        curve = {
            "scenario": scenario,
            "baseline": baselines[scenario],
            "year": year,
            "percentile": np.arange(1, len(now) + 1),
            "welfare": now,
            "change_from_baseline": changes.incidence(other, now),
            "growth_from_base_year": changes.incidence(start, now),
            "annual_growth": annual,
        }
        curves.append(pd.DataFrame(curve))
    return pd.concat(curves, ignore_index=True)


def with_ends(indicators: pd.DataFrame, ranges: pd.DataFrame) -> pd.DataFrame:
    """Add each indicator's `low` and `high`, where it was drawn. A count takes its rate's."""
    keys = ["scenario", "year", "area", "measure", "line"]
    rates = indicators.replace({"measure": {"poor": "headcount", "poor_children": "child_poverty"}})
    own = rates[keys].merge(indicators.merge(ranges, on=keys), how="left", on=keys)
    persons = (indicators["value"] / own["value"].where(own["value"] > 0)).mask(
        rates["measure"] == indicators["measure"], 1
    )
    return indicators.assign(low=own["low"] * persons, high=own["high"] * persons)
