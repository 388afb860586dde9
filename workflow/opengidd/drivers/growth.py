"""Rules for growth beyond the forecasts. Tables hold log growth per head, country by year."""

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.drivers.settings import GrowthSettings

RECENT = 10
"""The years over which a country's own growth is measured."""
LEADS = (-0.02, 0.06)
"""The limits of a country's lead over the world. Collapses last even less than miracles do."""
FADE = 0.56
"""What is left, a year later, of the part of a lead that does not last. It is estimated together
with the default `own_weight`, from how a decade's lead has predicted each of the next 20 years."""
BOOM = 0.10
"""Yearly log growth, above the country's previous peak, beyond which households gain nothing."""


def booms(years: Floats, log_gdp: Floats) -> Floats:
    """Return the part of log GDP per head, along its last axis, that came from booms.

    Only growth above the previous peak counts, so that recovery from a war or a pandemic does not.
    """
    peak = np.fmax.accumulate(log_gdp, axis=-1)
    excess = np.fmax(np.diff(peak, axis=-1) - BOOM * np.diff(years), 0)
    return np.insert(excess.cumsum(-1), 0, 0, axis=-1)


def without_booms(growth: pd.DataFrame) -> pd.DataFrame:
    level = np.insert(growth.fillna(0).to_numpy().cumsum(1), 0, 0, axis=1)
    return growth - np.diff(booms(np.arange(level.shape[1], dtype=float), level), axis=1)


def later_growth(
    observed: pd.DataFrame, recent: pd.DataFrame, forecasts: pd.DataFrame, rule: GrowthSettings
) -> pd.DataFrame:
    """Fill the gaps in `forecasts`, which has each year after `recent`, by any rule but `ssp`.

    `observed` is all of history, with gaps. `recent` ends with it, and may have them filled.
    """
    if rule.rule == "fixed":
        return forecasts.fillna(np.log1p(rule.rate))
    if rule.limit_booms:
        observed, recent = without_booms(observed), without_booms(recent)
    if rule.rule == "own":
        own = recent.iloc[:, -RECENT:].mean(axis="columns", skipna=False)
        return forecasts.where(forecasts.notna(), own, axis="index")
    world, lead, path = observed.stack().mean(), recent_lead(recent), {}
    lasting = rule.own_weight * lead
    for year, forecast in forecasts.items():
        faded = lasting + FADE * (lead.clip(*LEADS) - lasting)
        path[year] = forecast.fillna(world + faded)
        lead = path[year] - world
    return pd.DataFrame(path)


def recent_lead(growth: pd.DataFrame) -> pd.Series:
    """Return how much faster than others each country grew. A median overlooks a year of war."""
    own = growth.iloc[:, -RECENT:].median(axis="columns", skipna=False)
    return (own - own.mean()).clip(*LEADS)
