"""A published distribution, brought to the base year."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError, within
from opengidd.core.notes import Note, Weighty
from opengidd.drivers.economy import Economy
from opengidd.drivers.tables import Driver
from opengidd.measures.distribution import SmoothDistribution

OLD = 5
"""Evidence more years than this from the base year is noted."""


@dataclass(frozen=True)
class LinedUp:
    distribution: SmoothDistribution
    welfare_type: str
    year: float
    """Of the nearest survey."""
    imputed: bool = False
    """Predicted for that year, in an economy that has no survey."""


def line_up(
    published: Driver,
    economy: Economy,
    base_year: int,
    pass_through: Mapping[str, float],
    until: int | None = None,
) -> tuple[dict[str, LinedUp], list[Note]]:
    """Scale the surveys on either side of the base year by growth, and blend them by distance.

    Where a year has both, consumption is preferred to income. No survey that began after the year
    `until` is used, and a country with no earlier one is left out.
    """
    from opengidd.measures.grouped import blend  # slow to import

    result, notes, table = {}, [], published.table.sort_values("group", kind="stable")
    years, types = table["year"].to_numpy(), table["welfare_type"].to_numpy()
    figures = table[["group", "share", "mean"]].to_numpy()
    for country, rows in sorted(table.groupby("country").indices.items()):
        rows = rows if until is None else rows[years[rows] < until + 1]
        if not rows.size:
            message = Weighty("No survey by the base year; it is left out.")
            notes.append(Note("base year", country, message))
            continue
        times = years[rows]
        sides = np.unique(
            [*np.sort(times[times <= base_year])[-1:], *np.sort(times[times >= base_year])[:1]]
        )
        parts, kinds = [], []
        for year in sides:
            groups = rows[times == year]
            kinds.append(kind := types[groups].min())
            place = f"{published.source}, {country} in {year:g}"
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)
                fitted = _fit(figures[groups[types[groups] == kind]], place)
            notes += [Note("base year", country, f"{year:g}: {each.message}") for each in caught]
            growth = economy.shared_growth(country, year, [base_year])[0]
            parts.append(fitted.scaled(growth ** pass_through[kind]))
        distance = np.abs(sides - base_year)
        year, kind = float(sides[distance.argmin()]), kinds[distance.argmin()]
        blended = parts[0] if len(parts) == 1 else blend(parts, list(distance[::-1]))
        result[country] = LinedUp(blended, kind, year)
        if distance.min() > OLD:
            message = Weighty(f"The nearest published survey is of {year:g}.")
            notes.append(Note("base year", country, message))
    return result, notes


def _fit(figures: Floats, place: str) -> SmoothDistribution:
    from opengidd.measures.grouped import from_shares

    groups, shares, means = figures.T
    if list(groups) != list(range(1, len(groups) + 1)) or len(set(means)) != 1:
        raise InputError(f"{place}: number the groups from 1, with none left out, under one mean.")
    with within(place):
        return from_shares(shares, means[0])
