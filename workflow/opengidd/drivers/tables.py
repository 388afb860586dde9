"""The columns of each driver table, and the checks that every table passes."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import pandas as pd

from opengidd.core.country_codes import country_code, not_a_country
from opengidd.core.errors import InputError, listing, within
from opengidd.files.columns import labels, numbers, require_columns
from opengidd.files.names import column_name
from opengidd.files.storage import PathLike

if TYPE_CHECKING:
    from opengidd.files.reading import Reading

SEXES = ("female", "male")
EDUCATION_LEVELS = ("none", "primary", "secondary", "higher")
WELFARE_TYPES = ("consumption", "income")


@dataclass(frozen=True)
class Column:
    """Text, one of a few words, or a number within bounds."""

    text: bool = False
    choices: tuple[str, ...] = ()
    low: float = 0.0
    high: float = float("inf")
    positive: bool = False
    optional: bool = False
    key: bool = False


_COUNTRY = Column(text=True, key=True)
_YEAR = Column(low=1800, high=2300, key=True)
_CELL = {"sex": Column(text=True, choices=SEXES, key=True), "age": Column(high=150, key=True)}

SCHEMAS: dict[str, dict[str, Column]] = {
    "countries": {
        "country": _COUNTRY,
        "name": Column(text=True),
        "region": Column(text=True),
        "gtap_codes": Column(text=True, optional=True),
    },
    "population": {"country": _COUNTRY, "year": _YEAR, **_CELL, "population": Column()},
    "education": {
        "country": _COUNTRY,
        "year": _YEAR,
        **_CELL,
        "education": Column(text=True, choices=EDUCATION_LEVELS, key=True),
        "share": Column(high=1),
    },
    "gdp": {"country": _COUNTRY, "year": _YEAR, "gdp_per_head": Column(positive=True)},
    "economy": {
        "country": _COUNTRY,
        "year": _YEAR,
        "gdp_usd": Column(positive=True, optional=True),
        "exchange_rate": Column(positive=True, optional=True),
        "farm_share": Column(high=1, optional=True),
        "farm_employment_share": Column(high=1, optional=True),
    },
    "pay_gaps": {
        "country": _COUNTRY,
        "nonfarm_premium": Column(positive=True),
        "skill_premium": Column(positive=True),
        "farm_skill_odds": Column(positive=True),
    },
    "distributions": {
        "country": _COUNTRY,
        "year": _YEAR,
        "welfare_type": Column(text=True, choices=WELFARE_TYPES, key=True),
        "mean": Column(positive=True),
        "group": Column(low=1, key=True),
        "share": Column(high=100),
    },
}


@dataclass(frozen=True)
class Driver:
    """A checked driver table, and what to call it in messages."""

    table: pd.DataFrame
    source: str
    remarks: tuple[str, ...] = ()
    """What was skipped, chosen or not recognised in reading it."""


def read_driver(name: str, path: PathLike, *, reading: "Reading | None" = None) -> Driver:
    """Read and check a user's driver table. One `reading` may serve all of them."""
    from opengidd.files.reader import read_file  # most jobs need only this module's constants

    schema = SCHEMAS[name]
    if reading and isinstance(reading.missing, dict):
        codes = {column_name(title): each for title, each in reading.missing.items()}
        elsewhere = {title for other in SCHEMAS.values() for title in other} - set(schema)
        own = {title: each for title, each in codes.items() if title not in elsewhere}
        reading = reading.model_copy(update={"missing": own})
    file = read_file(path, reading, schema.keys() - {"country", "year"})
    file.require(schema)
    driver = check_driver(name, file.labelled(), file.source)
    return replace(driver, remarks=(*file.remarks, *driver.remarks))


def check_driver(name: str, table: pd.DataFrame, source: str) -> Driver:
    """Convert a table to the driver's columns, naming the first wrong value of each."""
    schema = SCHEMAS[name]
    require_columns(table, schema, source)
    columns, problems = {}, []
    for title, column in schema.items():
        try:
            columns[title] = _check_column(table[title], column, source)
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n  ".join(problems))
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
    keys = [title for title, column in schema.items() if column.key]
    repeated = checked.duplicated(keys)
    if repeated.any():
        row = repeated.idxmax()
        raise InputError(
            f"{source}, row {row}: a second row for {listing(checked.loc[row, keys])}. Keep one."
        )
    return Driver(checked, source, remarks)


def _check_column(given: pd.Series, column: Column, source: str) -> pd.Series:
    if column.text:
        values = labels(given).str.lower() if column.choices else labels(given)
        wrong = values.notna() & ~values.isin(column.choices) & bool(column.choices)
        expected = f"one of {listing(column.choices)}" if column.choices else "a name"
    else:
        values = numbers(given, source)
        wrong = (values < column.low) | (values > column.high) | (values == 0) & column.positive
        expected = f"a number {'above' if column.positive else 'from'} {column.low:g}"
        expected += f" to {column.high:g}" if column.high < float("inf") else ""
    if not column.optional:
        wrong |= values.isna()
    if wrong.any():
        row = wrong.idxmax()
        raise InputError(
            f"{source}, column '{given.name}', row {row}: found '{given[row]}'. Give {expected}."
        )
    return values
