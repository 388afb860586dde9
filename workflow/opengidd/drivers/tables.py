"""The checks that every driver's table passes."""

from collections.abc import Collection
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TYPE_CHECKING

import pandas as pd

from opengidd.core.country_codes import country_code, not_a_country
from opengidd.core.errors import InputError, Problems, listing, within
from opengidd.drivers.registry import DRIVERS, Column
from opengidd.files.columns import (
    MISSING_NUMBERS,
    by_distinct,
    labels,
    numbers,
    remark_on_unused,
    require_columns,
)
from opengidd.files.export import unguarded
from opengidd.files.names import column_name
from opengidd.files.storage import PathLike

if TYPE_CHECKING:
    from opengidd.files.reader.contents import Contents
    from opengidd.files.reading import Reading


@dataclass(frozen=True)
class Driver:
    """A checked driver table, and what to call it in messages."""

    table: pd.DataFrame
    source: str
    remarks: tuple[str, ...] = ()
    """What was skipped, chosen or not recognised in reading it."""


def read_driver(
    name: str, path: PathLike, *, reading: "Reading | None" = None, role: str = ""
) -> Driver:
    """Read and check a user's driver table, in its own layout or a publisher's.

    One `reading` may serve all of them. `role` finds its selection, if not the driver's name.
    """
    from opengidd.drivers.layouts import HEADERS, reshape  # most jobs need only `Driver`
    from opengidd.files.reader.read import read_file

    schema = DRIVERS[name].columns
    if reading and isinstance(reading.missing, dict):
        codes = {column_name(title): each for title, each in reading.missing.items()}
        elsewhere = {title for other in DRIVERS.values() for title in other.columns} - set(schema)
        own = {title: each for title, each in codes.items() if title not in elsewhere}
        reading = reading.model_copy(update={"missing": own})
    file = read_file(path, reading, schema.keys() - {"country", "year"} | HEADERS)
    select = getattr(reading, "select", {}).get(role or name, {})
    key = "the scenario's key select" if role else f"drivers.select.{name}"
    table = reshape(name, file, select, key)
    if table is None:
        table = _own_layout(name, file, select)
    driver = check_driver(name, table, file.source)
    checked = driver.table if driver.table.index.is_unique else driver.table.reset_index(drop=True)
    return Driver(checked, file.source, (*file.remarks, *driver.remarks))


def _own_layout(name: str, file: "Contents", selected: Collection[str]) -> pd.DataFrame:
    schema = DRIVERS[name].columns
    absent = [title for title, each in schema.items() if each.optional and title not in file.frame]
    others = [title for title in file.frame if title not in schema]
    needed = [t for t in schema if t not in absent or get_close_matches(t, others, cutoff=0.85)]
    file.require(needed if any(not schema[title].key for title in needed) else schema)
    table = unguarded(file.labelled()[needed])
    remark_on_unused(
        file.labelled().drop(columns=list(selected), errors="ignore"), needed, file.source
    )
    if name == "economy" and absent:
        file.remark(f"there is no column {listing(absent)}.")
    if name == "gdp" and (blank := _blank(table["gdp_per_head"])).any() and not all(blank):
        rows = listing(table.index[blank])
        file.remark(f"rows with no value are skipped: {rows}.")
        table = table[~blank]
    return table


def _blank(column: pd.Series) -> pd.Series:
    return labels(column).fillna("").isin(MISSING_NUMBERS)


def check_driver(name: str, table: pd.DataFrame, source: str) -> Driver:
    """Convert a table to the driver's columns, naming the first wrong value of each."""
    schema = DRIVERS[name].columns
    table = table.assign(**{t: None for t, c in schema.items() if c.optional and t not in table})
    require_columns(table, schema, source)
    columns, problems = {}, Problems()
    for title, column in schema.items():
        with problems.gather():
            columns[title] = _check_column(table[title], column, source, table["country"])
    problems.stop_if_any()
    checked = pd.DataFrame(columns)
    with within(f"{source}, column 'country'"):
        codes = {text: country_code(text) for text in checked["country"].unique()}
    if renamed := {text: code for text, code in codes.items() if code and code != text}:
        checked["country"] = checked["country"].replace(renamed)
    remarks = tuple(
        f"{source}: {not_a_country(text)} It is kept as written."
        for text, code in codes.items()
        if code is None
    )
    keys = DRIVERS[name].keys
    repeated = checked.duplicated(keys)
    if repeated.any():
        row = checked.loc[repeated, keys].iloc[0]
        raise InputError(
            f"{source}, row {row.name}: a second row for {listing(row)}. Keep one or, if the "
            "table holds several series, pick one with the key 'select'."
        )
    return Driver(checked, source, remarks)


def _plain_text(given: pd.Series) -> pd.Series:
    return labels(given).str.replace(r"[\x00-\x1f\x7f]+", " ", regex=True)


def _check_column(given: pd.Series, column: Column, source: str, countries: pd.Series) -> pd.Series:
    if column.text:
        values = by_distinct(given, _plain_text)
        wrong, expected = pd.Series(False, values.index), "a name"
        if column.choices:
            values = by_distinct(values, lambda text: text.str.lower())
            wrong = values.notna() & ~values.isin(column.choices)
            expected = f"one of {listing(column.choices)}"
    else:
        values = numbers(given, source)
        wrong = (values < column.low) | (values > column.high)
        if column.positive:
            wrong |= values == 0
        expected = f"a number {'above' if column.positive else 'from'} {column.low:g}"
        expected += f" to {column.high:g}" if column.high < float("inf") else ""
    if not column.optional:
        wrong |= values.isna()
    if wrong.any():
        at = wrong.argmax()
        whose = "" if given.name == "country" else f" for {countries.iloc[at]}"
        raise InputError(
            f"{source}, column '{given.name}', row {given.index[at]}: found '{given.iloc[at]}'"
            f"{whose}. Give {expected}. {column.cause}".strip()
        )
    return values
