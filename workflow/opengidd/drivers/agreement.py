"""Checks of the drivers against each other, which show a wrong unit that none shows alone."""

from collections.abc import Mapping

import numpy as np

from opengidd.core.notes import Note
from opengidd.drivers.demography import Demography
from opengidd.drivers.economy import Economy
from opengidd.drivers.lined_up import LinedUp
from opengidd.drivers.sense import Doubt, settle

_USUAL_GDP, _POSSIBLE_GDP = (50, 3e5), (3, 2e6)
"""Current dollars a head. In the published drivers, the least since 1960 is 15."""
_USUAL_MEAN = (0.08, 12)
"""A year's mean welfare at PPP over GDP per head in dollars. Published surveys give 0.25 to 9."""


def compare_drivers(
    demography: Demography, economy: Economy, lined_up: Mapping[str, LinedUp]
) -> list[Note]:
    rows = economy.figures.dropna(subset="gdp_usd")
    rows = rows[rows["country"].isin(demography.people)]
    rows = rows.loc[(rows["year"] - demography.base_year).abs().groupby(rows["country"]).idxmin()]
    units, means = [], []
    for country, year, gdp in rows[["country", "year", "gdp_usd"]].itertuples(index=False):
        people = demography.people[country].at(year).sum()
        per_head = gdp / people if people else np.inf
        if not _USUAL_GDP[0] <= per_head <= _USUAL_GDP[1]:
            cause = (
                "The population looks like thousands or millions, or gdp_usd like local currency."
                if per_head > _USUAL_GDP[1]
                else "gdp_usd looks like millions, billions or a figure per head."
            )
            message = (
                f"{people:,.0f} people and a GDP of {gdp:,.0f} dollars in {year:g} make "
                f"{per_head:,.2f} dollars a head. {cause} Give persons, and dollars."
            )
            impossible = not _POSSIBLE_GDP[0] <= per_head <= _POSSIBLE_GDP[1]
            units.append(Doubt(country, message, impossible))
        elif country in lined_up and not lined_up[country].imputed:
            mean = lined_up[country].distribution.mean
            if not _USUAL_MEAN[0] <= (ratio := 365 * mean / per_head) <= _USUAL_MEAN[1]:
                message = (
                    f"a mean of {mean:.4g} a day is {ratio:.2g} times GDP per head. Check that it "
                    "is in PPP dollars a person a day, not a month or a year, and that gdp_usd is "
                    "in dollars."
                )
                means.append(Doubt(country, message))
    notes = settle(units, f"{demography.source} and {economy.sources['economy']}")
    return notes + settle(means, "The distributions driver")
