"""Paths over time, from the rows of a user's table."""

from collections.abc import Sequence

import pandas as pd

from opengidd.climate.warming import along
from opengidd.core.errors import InputError
from opengidd.files.checked import require_once


def points(rows: pd.DataFrame, value: str, place: object, last_year: int) -> dict[int, float]:
    """Return a path by year, which must reach the last."""
    require_once(rows, place, "year")
    if rows["year"].max() < last_year:
        raise InputError(
            f"{place}: the path ends in {rows['year'].max():g}, but the run goes on to "
            f"{last_year}. Add that year."
        )
    return dict(zip(rows["year"], rows[value], strict=True))


def country_paths(
    table: pd.DataFrame, value: str, source: object, years: Sequence[int]
) -> pd.DataFrame:
    """Return every year (country, year). A path that begins late rises from zero."""
    paths = {
        country: along(years, 0.0, points(rows, value, f"{source}, {country}", years[-1]))
        for country, rows in table.groupby("country")
    }
    return pd.DataFrame(paths, list(years)).T
