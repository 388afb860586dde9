"""Set the climate scenarios side by side: pathways by families, as one table and one chart."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from opengidd.climate.read import Climate
from opengidd.cube.reading import WORLD


def compare_climates(
    tables: Mapping[str, pd.DataFrame],
    climates: Mapping[str, Climate],
    baselines: Mapping[str, str],
) -> pd.DataFrame:
    """Return the world's results under each scenario with damages, against its baseline."""
    keys, cge = ["scenario", "year"], tables["cge"]
    places = cge[["year", "region"]].assign(scenario=cge["scenario"].map(baselines))
    usual = places.merge(cge, how="left")["gdp"].to_numpy()
    change = (cge["gdp"] / usual - 1) * cge["population"]
    sums = cge.assign(change=change).groupby(keys)[["change", "population"]].sum()
    labels = {name: each.settings.labels for name, each in climates.items() if each.damages}
    world = tables["impacts"].merge(tables["climate"], on=keys)
    world = world[(world["area"] == WORLD) & world["scenario"].isin(labels)]
    world = world.join((sums["change"] / sums["population"]).rename("gdp_change"), on=keys)
    world = world.assign(
        pathway=[labels[name][0] for name in world["scenario"]],
        damages=[labels[name][1] for name in world["scenario"]],
        added_poor=world["pushed_into_poverty"],
    )
    results = ["warming", "gdp_change", "headcount", "added_poor", "gini_change"]
    return world[["scenario", "pathway", "damages", "year", "line", *results]]


def unexplained(
    tables: Mapping[str, pd.DataFrame], climates: Mapping[str, Climate]
) -> pd.DataFrame:
    """Return the outliers, less the gaps from a baseline that a damage to all of GDP asks for."""
    table = tables["outliers"]
    of_income = table["measure"].isin(["GDP per head", "mean welfare"])
    asked = of_income & table["against"].eq("baseline")
    keep = np.ones(len(table), bool)
    for name, (_, damages, _) in climates.items():
        own = (asked & table["scenario"].eq(name)).to_numpy()
        if damages and damages.whole_economy and own.any():
            warming = tables["climate"].set_index("scenario").loc[name, "warming"].to_numpy()
            effect = pd.DataFrame(damages.direct_gdp(warming), damages.years, damages.origins.index)
            rows = table[own]
            found = rows.join(effect.stack().rename("effect"), on=["year", "country"])["effect"]
            left = np.log(rows["times_baseline"]) - found.fillna(0.0)
            keep[own] = left.abs() > np.log(rows["limit"])
    return table[keep]


def climate_labels(table: pd.DataFrame | None) -> list[list[str]]:
    """Return each scenario with damages, its pathway and its family, for the report's chart."""
    if table is None:
        return []
    return table[["scenario", "pathway", "damages"]].drop_duplicates().to_numpy().tolist()
