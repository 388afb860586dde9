"""Score a projection from the past against the surveys that followed."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd
import xarray as xr

from opengidd.core.errors import InputError
from opengidd.drivers.lined_up import LinedUp
from opengidd.report.settings import BackcastSettings

_COMPARED = ["observed", "projected", "neutral"]


class Backcast(NamedTuple):
    headcounts: pd.DataFrame
    others: pd.DataFrame
    """The Gini and the farm employment share."""
    scores: pd.DataFrame


def score_backcast(
    cube: xr.Dataset,
    starts: Mapping[str, LinedUp],
    observed: pd.DataFrame,
    farm_employment: pd.Series,
    checks: pd.DataFrame,
    settings: BackcastSettings,
) -> Backcast:
    """Compare each country with its last survey that is comparable with the one it started from.

    `neutral` keeps the starting distribution, and takes the projection's own mean.
    """
    cube = cube.sel(scenario="baseline")
    base_year = int(cube["year"][0])
    farm_shares = checks[checks["scenario"] == "baseline"].set_index(["country", "year"])
    observed = observed[observed["line"].isin(cube["line"].to_numpy())]
    headcounts, others = [], []
    for country, rows in observed.groupby("country"):
        start = starts.get(country)
        if start is None or base_year - start.year > settings.oldest_start:
            continue
        rows = rows[rows["welfare_type"] == start.welfare_type]
        spell = rows.loc[rows["welfare_time"] == start.year, "spell"]
        later = rows[rows["spell"].isin(spell) & rows["year"].between(*settings.years)]
        if later.empty:
            continue
        last = later[later["welfare_time"] == later["welfare_time"].max()]
        year = int(last["year"].iloc[0])
        ours = cube.sel(country=country, year=year)
        fixed = start.distribution.scaled(float(ours["mean_welfare"]) / start.distribution.mean)
        headcounts += [
            (
                country,
                year,
                line,
                seen,
                float(ours["headcount"].sel(line=line)),
                fixed.headcount(line),
            )
            for line, seen in zip(last["line"], last["headcount"], strict=True)
        ]
        key = (country, year, str(ours["evidence"].item()))
        others.append((*key, "gini", last["gini"].iloc[0], float(ours["gini"]), fixed.gini()))
        if all(
            (country, y) in table.index
            for table in (farm_shares, farm_employment)
            for y in (base_year, year)
        ):
            projected, neutral = (
                farm_shares.loc[(country, y), "farm_share"] for y in (year, base_year)
            )
            others.append(
                (*key, "farm_employment", farm_employment[country, year], projected, neutral)
            )
    if not headcounts:
        raise InputError(
            "backcast: no country has a comparable PIP survey in those years, at these poverty "
            "lines. Use PIP's lines (3.00, 4.20, 8.30), and years that have passed."
        )
    poverty = pd.DataFrame(headcounts, columns=["country", "year", "line", *_COMPARED])
    rest = pd.DataFrame(others, columns=["country", "year", "evidence", "measure", *_COMPARED])
    named = poverty.assign(measure=poverty["line"].map("headcount at {:.2f}".format))
    return Backcast(poverty, rest, _scores(pd.concat([named, rest])))


def _scores(rows: pd.DataFrame) -> pd.DataFrame:
    """Mean absolute errors: in all countries, and in alternate halves by their codes."""
    half = pd.factorize(rows["country"], sort=True)[0] % 2
    rows = pd.concat(
        [rows.assign(sample="all"), rows.assign(sample=[("odd", "even")[h] for h in half])]
    )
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
    return table.rename_axis(["sample", "measure"]).reset_index()
