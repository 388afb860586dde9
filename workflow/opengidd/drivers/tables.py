"""The columns of each driver table, and the checks that every table passes."""

from dataclasses import dataclass

import pandas as pd

from opengidd.core.errors import InputError, listing
from opengidd.files.storage import PathLike
from opengidd.files.tables import labels, numbers, read_table, require_columns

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


def read_driver(name: str, path: PathLike) -> Driver:
    """Read and check a user's driver table."""
    return check_driver(name, read_table(path, value_labels=True), str(path))


def check_driver(name: str, table: pd.DataFrame, source: str) -> Driver:
    """Convert a table to the driver's columns, naming the row of the first wrong value."""
    schema = SCHEMAS[name]
    require_columns(table, schema, source)
    checked = pd.DataFrame(
        {title: _check_column(table[title], column, source) for title, column in schema.items()}
    )
    keys = [title for title, column in schema.items() if column.key]
    repeated = checked.duplicated(keys)
    if repeated.any():
        row = repeated.idxmax()
        raise InputError(
            f"{source}, row {row}: a second row for {listing(checked.loc[row, keys])}. Keep one."
        )
    return Driver(checked, source)


def _check_column(given: pd.Series, column: Column, source: str) -> pd.Series:
    if column.text:
        values = labels(given)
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
