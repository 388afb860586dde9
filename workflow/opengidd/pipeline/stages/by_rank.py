"""Fit what households receive and spend at each rank."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from opengidd.core.arrays import shares
from opengidd.core.notes import Note
from opengidd.demand import icp
from opengidd.drivers.demography import AGES, OLD_AGE, Demography
from opengidd.drivers.published.households import read_budgets, read_transfers
from opengidd.drivers.published.national import read_wdi
from opengidd.micro.by_rank import ByRank, engel_scale
from opengidd.pipeline.stages.drivers import National
from opengidd.pipeline.work import Made, Work
from opengidd.synthetic.by_rank import (
    GOODS,
    budget_curves,
    for_budgets,
    growth_effects,
    traits,
    transfers_by_fifth,
)

_SURVEYED = 2011
"""About when the budgets were."""
_REMITTED = (0.002, 0.35)
_TOO_FEW = "Too few of the run's countries have evidence by rank; 'by_rank' is not used."


def fit_by_rank(
    work: Work, files: Mapping[str, Path], demography: Demography, national: National
) -> Made[dict[str, ByRank]]:
    """Fit each country's transfers and budgets, from the poorest to the richest."""
    work.say("Fitting transfers and budgets by rank")
    transfers = read_transfers(files["aspire"])
    budgets = read_budgets(files["budgets"], files["budget_countries"])
    if min(len(national.lined_up.keys() & set(each.index)) for each in (transfers, budgets)) < 10:
        return Made({}, notes=[Note("synthetic", "", _TOO_FEW)])
    now, then, means = country_traits(demography, national, files["icp"])
    public, curves = transfers_by_fifth(transfers, now), budget_curves(budgets, then)
    richer = pd.DataFrame(engel_scale(means.to_numpy()), means.index, GOODS)
    with_growth = growth_effects(curves["level"][curves.index.isin(budgets.index)], richer)
    remitted = _remittances(files["remittances"], national, demography.base_year).reindex(now.index)
    usual = remitted.groupby(national.economy.countries["region"]).transform("median")
    filled = remitted.fillna(usual).fillna(0).clip(*_REMITTED)
    levels, slopes = curves["level"], curves["slope"]
    found = {
        country: ByRank(
            public.loc[country].to_numpy(),
            filled[country],
            levels.loc[country].to_numpy(),
            slopes.loc[country].to_numpy(),
            with_growth,
            means[country],
        )
        for country in now.index
    }
    table = pd.DataFrame(
        {
            "country": now.index,
            "transfers_basis": np.where(now.index.isin(transfers.index), "fitted", "prior"),
            "remittances_basis": np.where(remitted.notna(), "fitted", "prior"),
            "budget_basis": np.where(now.index.isin(budgets.index), "fitted", "prior"),
        }
    )
    return Made(found, tables={"by_rank": table})


def country_traits(
    demography: Demography, national: National, prices: Path
) -> tuple[pd.DataFrame, pd.DataFrame, pd.Series]:
    """Return the priors' predictors: for transfers in the base year, and for budgets when they were
    surveyed. Then come the means of that time.

    `prices` is the International Comparison Program's file.
    """
    year, regions = demography.base_year, national.economy.countries["region"]
    countries = [country for country in national.lined_up if country in demography.people]
    old = pd.Series(
        {c: shares(demography.population(c, year).sum(0)) @ (AGES >= OLD_AGE) for c in countries}
    )
    now = pd.Series({c: national.lined_up[c].distribution.mean for c in countries})
    then = pd.Series({c: _mean_when_surveyed(national, c, year) for c in countries})
    food = icp.read_budgets(prices).shares["food"]
    return traits(now, old, regions), for_budgets(traits(then, old, regions), food), then


def _mean_when_surveyed(national: National, country: str, year: int) -> float:
    known, ends = national.economy.paths.get(country), sorted([year, _SURVEYED])
    reaches = known is not None and known[0][0] <= ends[0] and ends[1] <= known[0][-1]
    growth = national.economy.shared_growth(country, year, [_SURVEYED])[0] if reaches else 1.0
    return float(national.lined_up[country].distribution.mean * growth)


def _remittances(path: Path, national: National, year: int) -> pd.Series:
    """Return their share of GDP, as the median of the years around the base year."""
    gdp = national.economy.figures.set_index(["country", "year"])["gdp_usd"]
    share = (read_wdi(path) / gdp).dropna()
    return share[abs(share.index.get_level_values("year") - year) <= 3].groupby("country").median()
