"""Checks of sense on a user's driver table. The impossible is an error, and the odd a note."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.core.country_codes import is_group
from opengidd.core.errors import InputError, listing
from opengidd.core.notes import OWN_NOTES, Note
from opengidd.drivers.registry import DRIVERS, Column
from opengidd.drivers.tables import Driver

_MOST_ERRORS = 5
_LONG_AGO = 10
"""Years before the base year, beyond which a jump is noted only if it doubles or halves."""


class Doubt(NamedTuple):
    country: str
    message: str
    impossible: bool = False


def settle(doubts: list[Doubt], source: str) -> list[Note]:
    """Raise the impossible as one error, or else return the odd as notes."""
    if wrong := [doubt for doubt in doubts if doubt.impossible]:
        lines = [f"{source}, {each.country}: {each.message}" for each in wrong[:_MOST_ERRORS]]
        if others := dict.fromkeys(each.country for each in wrong[_MOST_ERRORS:]):
            lines.append(f"See also {listing(others)}.")
        raise InputError("\n  ".join(lines))
    return [Note(OWN_NOTES, each.country, f"{source}: {each.message}") for each in doubts]


def check_sense(name: str, driver: Driver, base_year: int) -> list[Note]:
    table, doubts = driver.table, list(_groups(name, driver.table))
    for title, column in DRIVERS[name].columns.items():
        if column.usual or column.pace:
            keys = [key for key in ("country", "year") if key in table]
            groups = table.dropna(subset=title).groupby(keys)[title]
            values = (groups.sum() if name == "population" else groups.first()).reset_index()
            doubts += _levels(values, title, column)
            doubts += jumps(values[values[title] > 0], title, column, base_year)
    if name in _OTHER_CHECKS:
        doubts += _OTHER_CHECKS[name](table)
    return settle(doubts, driver.source)


def _groups(name: str, table: pd.DataFrame) -> Iterator[Doubt]:
    countries = table["country"].unique()
    for group in filter(is_group, countries if len(countries) > 1 else ()):
        message = (
            f"'{group}' is a group of countries. Remove it, or its members may be counted twice."
        )
        yield Doubt(group, message, name == "distributions" and group.upper() in ("WLD", "WORLD"))


def _levels(values: pd.DataFrame, title: str, column: Column) -> Iterator[Doubt]:
    low, high = column.usual or (0, np.inf)
    odd = values[~values[title].between(low, high)].sort_values(title)
    for row in odd.drop_duplicates("country", keep="last").to_dict("records"):
        when = f" in {row['year']:g}" if "year" in row else ""
        side = f"under {low:g}" if row[title] < low else f"over {high:g}"
        message = f"{title} is {row[title]:.4g}{when}, and is rarely {side}. {column.cause}"
        yield Doubt(row["country"], message, row[title] > column.possible)


def jumps(values: pd.DataFrame, title: str, column: Column, base_year: int = 0) -> Iterator[Doubt]:
    if not (pace := column.pace):
        return
    values = values.sort_values(["country", "year"])
    before = values.groupby("country")[["year", title]].shift()
    years, change = values["year"] - before["year"], np.log(values[title] / before[title])
    odd = (change > pace.step + pace.rise * years) | (-change > pace.step + pace.fall * years)
    odd &= (values["year"] > base_year - _LONG_AGO) | (change.abs() > np.log(2))
    steps = values.assign(
        start=before["year"], change=change, rate=np.expm1(change / years.clip(1))
    )
    steps["excess"] = change.abs() - 2 * pace.rise * years
    for country, rows in steps[odd].groupby("country"):
        worst = rows.loc[rows["excess"].idxmax()]
        others = f", and jumps {len(rows) - 1} more time(s)" if len(rows) > 1 else ""
        message = (
            f"{title} is multiplied by {np.exp(worst['change']):.4g} from {worst['start']:g} to "
            f"{worst['year']:g} ({worst['rate']:+.0%} a year){others}. Look for a change of unit "
            f"or of source there. {column.cause}"
        )
        yield Doubt(str(country), message, worst["excess"] > pace.limit)


def _rates_for_levels(table: pd.DataFrame) -> Iterator[Doubt]:
    """Rates are small and have no trend. An index is small too, but is 1 in some year."""
    for country, rows in table.sort_values("year").groupby("country"):
        path = rows["gdp_per_head"].to_numpy()
        if len(path) > 1 and path.max() < 20 and path[-1] < 1.02 * path[0] and 1 not in path:
            yield Doubt(
                str(country),
                f"gdp_per_head goes from {path[0]:.3g} in {rows['year'].min():g} to {path[-1]:.3g} "
                f"in {rows['year'].max():g}. If these are growth rates, give levels instead.",
            )


def _people(table: pd.DataFrame) -> Iterator[Doubt]:
    totals = table.groupby(["country", "year"])["population"].sum()
    largest = totals.groupby("country").max()
    if len(largest) >= 10 and largest.max() < 2e6:
        message = f"the largest country has {largest.max():,.0f} people. Are these thousands?"
        yield Doubt(str(largest.idxmax()), f"{message} Give persons.")
    women = table[table["sex"] == "female"].groupby(["country", "year"])["population"].sum()
    share = (women / totals).dropna().rename("share").reset_index()
    for row in share[~share["share"].between(0.2, 0.62)].drop_duplicates("country").itertuples():
        message = f"{row.share:.0%} of people are female in {row.year:g}."
        yield Doubt(row.country, f"{message} Check that the sexes have one unit, and no total.")


_OTHER_CHECKS = {"gdp": _rates_for_levels, "population": _people}
