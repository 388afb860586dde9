"""Checked columns of the climate module's tables. A fault in a column that is not used is none."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from opengidd.climate.warming import along
from opengidd.core.country_codes import as_codes
from opengidd.core.errors import InputError
from opengidd.core.notes import remark
from opengidd.drivers.layouts import plain_years
from opengidd.files.columns import remark_on_unused
from opengidd.files.reader.contents import Contents
from opengidd.files.reading import Reading
from opengidd.files.tables import labels, numbers


def open_table(path: Path, reading: Reading | None) -> Contents:
    from opengidd.files.reader.read import read_file  # slow to import

    given = read_file(path, reading)
    for text in given.remarks:
        remark(text if text.startswith(given.source) else f"{given.source}: {text}")
    return given


def columns(
    given: Contents, text: Sequence[str], numeric: Sequence[str], also: Sequence[str] = ()
) -> pd.DataFrame:
    """`also` are columns that are read elsewhere, or known to say nothing more."""
    given.require([*text, *numeric])
    if "year" in numeric and not pd.api.types.is_numeric_dtype(given.frame["year"]):
        given.frame = given.frame.assign(year=plain_years(given.frame["year"]))
    remark_on_unused(given.frame, [*text, *numeric, *also], given.source)
    table = pd.DataFrame(
        {name: labels(given.frame[name]) for name in text}
        | {name: numbers(given.frame[name], given.source) for name in numeric}
    )
    for name in table:
        require(table[name].notna(), given.source, table[name], "Give a value.")
    if "country" in table:
        table["country"] = as_codes(table["country"], given.source)
    return table


def require(good: pd.Series, source: object, values: pd.Series, remedy: str) -> None:
    if not good.all():
        found = values[good.idxmin()]
        shown = (
            "nothing"
            if pd.isna(found)
            else f"'{found}'"
            if isinstance(found, str)
            else f"{found:g}"
        )
        raise InputError(
            f"{source}, column '{values.name}', row {good.idxmin()}: found {shown}. {remedy}"
        )


def require_once(table: pd.DataFrame, source: object, *keys: str) -> None:
    require(~table.duplicated(list(keys)), source, table[keys[-1]], "It repeats; keep one.")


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
