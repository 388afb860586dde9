"""Score a projection from the past against the surveys that followed."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import expit, logit

from opengidd.core.errors import InputError
from opengidd.drivers.economy import Economy
from opengidd.drivers.lined_up import LinedUp, line_up
from opengidd.drivers.tables import Driver
from opengidd.scoring.settings import BackcastSettings

_COMPARED = ["observed", "projected", "neutral"]
_SMALLEST = 0.02
"""Ranges are scored above this. Lower headcounts are mostly zero incomes, which deciles hide."""
_FARM_SHARES = {"employment": "farm_share", "gdp": "farm_gdp_share"}


def standard_method(
    distributions: pd.DataFrame, economy: Economy, base_year: int
) -> Callable[[str, int], LinedUp | None]:
    """The World Bank's: the last survey's shape, with 0.7 of growth in GDP per head for
    consumption and all of it for income. No setting changes it."""
    economy, rates = replace(economy, limit_booms=False), {"consumption": 0.7, "income": 1.0}

    def project(country: str, year: int) -> LinedUp | None:
        own = Driver(distributions[distributions["country"] == country], "the distributions driver")
        return line_up(own, economy, year, rates, base_year)[0].get(country)

    return project


def score_backcast(
    cube: xr.Dataset,
    standard: Callable[[str, int], LinedUp | None],
    observed: pd.DataFrame,
    farm_employment: pd.Series,
    farm_gdp: pd.Series,
    checks: pd.DataFrame,
    linkage: pd.DataFrame,
    settings: BackcastSettings,
    ranges: pd.DataFrame | None,
) -> dict[str, pd.DataFrame]:
    """Compare each country with its last survey that is comparable with the one it started from.

    `neutral` is the `standard` method's projection of a country to a year.
    """
    cube = cube.sel(scenario="baseline")
    base_year = int(cube["year"][0])
    ours_by_year = checks.merge(linkage, on=["scenario", "country", "year"], suffixes=("", "_cge"))
    ours_by_year = ours_by_year.query("scenario == 'baseline'").set_index(["country", "year"])
    farming = pd.DataFrame(
        {"employment": farm_employment, "gdp": farm_gdp}
        | {f"our_{n}": ours_by_year.get(c) for n, c in _FARM_SHARES.items()},
        dtype=float,
    )
    observed = observed[observed["line"].isin(cube["line"].to_numpy())]
    earliest, latest = settings.years or (base_year + 1, np.inf)
    years = [year for year in cube["year"].to_numpy() if earliest <= year <= latest]
    headcounts, others = [], []
    for country, rows in observed.groupby("country"):
        start = standard(str(country), base_year)
        if start is None or base_year - start.year > settings.oldest_start:
            continue
        rows = rows[rows["welfare_type"] == start.welfare_type]
        spell = rows.loc[rows["welfare_time"] == start.year, "spell"]
        later = rows[rows["spell"].isin(spell) & rows["year"].isin(years)]
        if later.empty:
            continue
        last = later[later["welfare_time"] == later["welfare_time"].max()]
        year = int(last["year"].iloc[0])
        ours = cube.sel(country=country, year=year)
        fixed = (standard(str(country), year) or start).distribution
        for line, seen in zip(last["line"], last["headcount"], strict=True):
            projected = float(ours["headcount"].sel(line=line))
            headcounts.append((country, year, line, seen, projected, fixed.headcount(line)))
        key = (country, year, str(ours["evidence"].item()))
        others.append((*key, "gini", last["gini"].iloc[0], float(ours["gini"]), fixed.gini()))
        ends = farming.reindex([(country, base_year), (country, year)])
        others += [(*key, *row) for row in _farming(ends)]
    if not headcounts:
        raise InputError(
            "backcast: no country has a comparable PIP survey in those years, at these poverty "
            "lines. Use PIP's lines (3.00, 4.20, 8.30), and years that have passed."
        )
    poverty = pd.DataFrame(headcounts, columns=["country", "year", "line", *_COMPARED])
    if ranges is not None:
        ends = ranges.query("measure == 'headcount'").pivot(
            index=["area", "year", "line"], columns="quantile", values="value"
        )
        poverty = poverty.join(
            ends[[0.1, 0.9]].set_axis(["low", "high"], axis=1), on=["country", "year", "line"]
        )
    rest = pd.DataFrame(others, columns=["country", "year", "evidence", "measure", *_COMPARED])
    named = poverty.assign(measure=poverty["line"].map("headcount at {:.2f}".format))
    scores = _scores(pd.concat([named, rest]))
    return {"backcast": poverty, "backcast_others": rest, "backcast_scores": scores}


def _farming(rows: pd.DataFrame) -> list[tuple[str, float, float, float]]:
    """Return each measure as observed, as projected and if unchanged, from the first and last row.

    The gap is the log of output per worker outside farming over that in it.
    """
    then, now = rows.iloc[0], rows.iloc[-1]
    gdp = expit(logit(then["gdp"]) + logit(now["our_gdp"]) - logit(then["our_gdp"]))
    found = {
        "farm_employment": (now["employment"], now["our_employment"], then["our_employment"]),
        "farm_gdp_share": (now["gdp"], gdp, then["gdp"]),
    }
    found["output_per_worker_gap"] = tuple(
        logit(found["farm_employment"]) - logit(found["farm_gdp_share"])
    )
    return [(name, *values) for name, values in found.items() if np.isfinite(values).all()]


def _scores(rows: pd.DataFrame) -> pd.DataFrame:
    """Mean absolute errors: in all countries, and in alternate halves by their codes."""
    half = np.where(pd.factorize(rows["country"], sort=True)[0] % 2 == 0, "odd", "even")
    rows = pd.concat([rows.assign(sample="all"), rows.assign(sample=half)])
    errors = rows[["projected", "neutral"]].sub(rows["observed"], axis="index")
    gain = errors["neutral"].abs() - errors["projected"].abs()
    keys = [rows["sample"].to_numpy(), rows["measure"].to_numpy()]
    table = pd.DataFrame(
        {
            "countries": gain.groupby(keys).size(),
            "projected_error": errors["projected"].abs().groupby(keys).mean(),
            "neutral_error": errors["neutral"].abs().groupby(keys).mean(),
            "difference_standard_error": gain.groupby(keys).sem(),
            "projected_bias": errors["projected"].groupby(keys).mean(),
        }
    )
    if "low" in rows:
        inside = rows["observed"].between(rows["low"], rows["high"])
        counted = rows["low"].notna() & (rows["observed"] > _SMALLEST)
        table["share_in_range"] = inside.astype(float).where(counted).groupby(keys).mean()
    return table.rename_axis(["sample", "measure"]).reset_index()
