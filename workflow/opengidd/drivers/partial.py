"""Which of a user's tables lack something that a run needs, and so need the published driver."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

import pandas as pd

from opengidd.core.errors import InputError
from opengidd.drivers.overlay import covers
from opengidd.drivers.published.pip import read_distributions
from opengidd.drivers.registry import OWN
from opengidd.drivers.settings import OwnReading
from opengidd.drivers.tables import read_driver

_FEW = 100
"""PIP has many more countries than this, which decides until its file has been downloaded."""


def partial_tables(
    names: Iterable[str],
    files: Mapping[str, Mapping[str, Path]],
    reading: OwnReading,
    surveys: Collection[str],
    years: tuple[int, int],
    hindsight: bool,
    solved: bool,
    only: Collection[str],
) -> list[str]:
    """`solved` says whether GDP is needed after the base year. A bad table is left to its job."""
    base, last = years
    dates = _survey_dates(files["distributions"], reading)
    dates = dates if hindsight else dates[dates < base + 1]
    before = dates[dates <= base].groupby(level=0).max()
    after = dates[dates >= base].groupby(level=0).min()
    countries = set(only) or {*surveys, *dates.index}
    end = last if solved else base
    growth = {c: (before.get(c, base), max(after.get(c, base), end)) for c in countries}
    awaited = OWN not in files["distributions"] and dates.empty and not only
    found = []
    for name in names:
        with suppress(InputError):
            table = read_driver(name, files[name][OWN], reading=reading).table
            needs = growth if name == "gdp" else dict.fromkeys(countries, years)
            few = awaited and table["country"].nunique() < _FEW
            if few or not covers(name, table, needs):
                found.append(name)
    return found


def _survey_dates(files: Mapping[str, Path], reading: OwnReading) -> pd.Series:
    tables = []
    with suppress(InputError):
        if OWN in files:
            tables.append(read_driver("distributions", files[OWN], reading=reading).table)
        if "surveys" in files:
            tables.append(read_distributions(files["surveys"])[0])
    table = pd.concat(tables) if tables else pd.DataFrame({"country": [], "year": []})
    return table.set_index("country")["year"]
