"""A user's table for some countries or years, laid over a whole driver."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from opengidd.core.errors import listing
from opengidd.core.notes import OWN_NOTES, Note
from opengidd.drivers.registry import DRIVERS
from opengidd.drivers.sense import Doubt, settle
from opengidd.drivers.tables import Driver

Needs = Mapping[str, tuple[float, float]]
"""The countries of a run, and the first and last year in which each needs a path."""
_PATHS = {"gdp": "gdp_per_head", "population": "population"}


def covers(name: str, table: pd.DataFrame, needs: Needs) -> bool:
    """Tell whether a run can do with this table alone."""
    if name not in _PATHS:
        rows = table.dropna(subset="gdp_usd") if name == "economy" else table
        return set(needs) <= set(rows["country"])
    years = table.groupby("country")["year"].agg(["min", "max"]).reindex(list(needs))
    first, last = np.reshape(list(needs.values()), (-1, 2)).T
    return bool(((years["min"] <= first) & (years["max"] >= last)).all())


def lay_over(name: str, own: Driver, beneath: Driver) -> tuple[Driver, list[Note]]:
    mine, rest = own.table, beneath.table
    countries = mine["country"].unique()
    keys = DRIVERS[name].keys
    message = f"{own.source} is used for {listing(countries)}. Other countries"
    doubts: list[Doubt] = []
    if name in ("countries", "economy"):
        table = mine.set_index(keys).combine_first(rest.set_index(keys)).reset_index()
        message += ", and whatever it leaves out,"
    else:
        parts = [mine, rest[~rest["country"].isin(countries)]]
        if name in _PATHS:
            ends, doubts = _ends(mine, rest, _PATHS[name])
            parts += ends
            message += ", and growth before and after its years,"
        table = pd.concat(parts)
    if new := sorted(set(countries) - set(rest["country"])):
        doubts.append(Doubt("", f"the driver beneath it has no {listing(new)}. Check the codes."))
    table = table[list(rest.columns)].sort_values(keys, ignore_index=True)
    notes = [Note(OWN_NOTES, "", f"{message} follow the run's usual {name} driver.")]
    return Driver(table, f"{own.source} over {beneath.source}"), notes + settle(doubts, own.source)


def _ends(
    mine: pd.DataFrame, rest: pd.DataFrame, title: str
) -> tuple[list[pd.DataFrame], list[Doubt]]:
    """Return the usual rows outside the user's years, scaled to meet the user's at either end."""
    totals = mine.groupby(["country", "year"])[title].sum()
    parts, doubts = [], []
    for country, rows in rest[rest["country"].isin(mine["country"])].groupby("country"):
        own, usual = totals[country], rows.groupby("year")[title].sum()
        ratio = own / np.exp(np.interp(own.index, usual.index, np.log(usual)))
        for end, outside in ((0, rows["year"] < own.index[0]), (-1, rows["year"] > own.index[-1])):
            parts.append(rows[outside].assign(**{title: rows[title][outside] * ratio.iloc[end]}))
        if title == "population" and not 0.5 < ratio.iloc[0] < 2:
            message = (
                f"the population of {own.index[0]:g} is {ratio.iloc[0]:.2g} times the UN's. "
                "Give persons, not thousands or millions."
            )
            doubts.append(Doubt(str(country), message, not 0.02 < ratio.iloc[0] < 50))
    return parts, doubts
