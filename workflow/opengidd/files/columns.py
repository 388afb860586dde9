"""Strict conversion of columns to numbers or text."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from string import ascii_lowercase

import numpy as np
import pandas as pd

from opengidd.core.errors import InputError, listing, suggestion
from opengidd.core.notes import remark
from opengidd.files.reader.notation import why_not_a_number

MISSING_NUMBERS = ("", ".", "..", "NA", "NaN", "nan", *(f".{c}" for c in ascii_lowercase))
"""Text that means 'missing' in a numeric column. In a text column only a blank does."""

_UNITS = ("unit", "units", "unit_measure", "currency")
_KINDS = (*_UNITS, "model", "scenario", "variant", "version")
_LOOKS_ALIKE = "[\xa0\u0300-\u036f\u1100-\u11ff\u3099\u309a]"
"""No-break spaces, and the separate accents and letter parts that macOS writes."""


def require_columns(table: pd.DataFrame, names: Iterable[str], source: object) -> None:
    """Stop if the table lacks any of the columns."""
    absent = [name for name in names if name not in table.columns]
    if absent:
        close = suggestion(absent[0], table.columns)
        hint = close if close.startswith("Did") else f"It has: {listing(table.columns, 20)}."
        raise InputError(
            f"{source}: no column {listing(repr(name) for name in absent)}. "
            f"Add it, or correct the name. {hint}"
        )


def by_distinct(column: pd.Series, convert: Callable[[pd.Series], pd.Series]) -> pd.Series:
    """Convert each distinct value once. Text is slow to work on, and long columns repeat theirs."""
    if len(column) < 1000 or column.dtype == object:  # where 1, 1.0 and True count as one value
        return convert(column)
    positions, distinct = pd.factorize(column, use_na_sentinel=False)
    return convert(pd.Series(distinct)).take(positions).set_axis(column.index).rename(column.name)


def numbers(column: pd.Series, source: object) -> pd.Series:
    """Convert a column to floats, with NaN for missing values. Other text is an error."""
    if pd.api.types.is_numeric_dtype(column):
        values = column.astype("float64")
    else:
        values = by_distinct(column, _parsed)
    if (wrong := np.isinf(values)).any():
        found = str(column[wrong].iloc[0])
        others = f" ({wrong.sum():,} rows are like it)" if wrong.sum() > 1 else ""
        raise InputError(
            f"{source}, column '{column.name}', row {wrong.idxmax()}: '{found[:60]}' is not a "
            f"number{others}. {why_not_a_number(found.strip())}"
        )
    return values


def _parsed(column: pd.Series) -> pd.Series:
    """What is neither missing nor a number becomes infinite."""
    text = column.astype("string").str.strip()
    text = text.mask(text.isin(MISSING_NUMBERS))
    values = _floats(text)
    return values.mask(text.notna() & values.isna(), np.inf)


def _floats(text: pd.Series) -> pd.Series:
    """Arrow is the fastest, Python takes more forms, and the last finds what is not a number."""
    for kind in ("float64[pyarrow]", "float64"):
        with suppress(ValueError):
            return text.astype(kind).astype("float64")
    return pd.to_numeric(text, errors="coerce").astype("float64")


def labels(column: pd.Series) -> pd.Series:
    """Convert a column to trimmed text, with whole numbers written without decimals."""
    return by_distinct(column.infer_objects(), _written)


def _written(column: pd.Series) -> pd.Series:
    if pd.api.types.is_float_dtype(column):
        known = column.dropna()
        if ((known % 1 == 0) & (known.abs() < 2**63)).all():
            column = column.astype("Int64")
    if pd.api.types.is_numeric_dtype(column):
        return column.astype("string")
    text = column.astype("string").str.strip()
    if (odd := text.str.contains(_LOOKS_ALIKE, na=False)).any():
        text[odd] = text[odd].str.normalize("NFC").str.replace("\xa0", " ")
    return text.mask(text.fillna("") == "")


def remark_on_unused(table: pd.DataFrame, used: Iterable[str], source: object) -> None:
    """Name the columns that are passed over, and see that they hide no difference between rows."""
    if unused := [name for name in table if name not in set(used)]:
        remark(f"{source}: these columns are not used: {listing(unused)}.")
        countries = table.get("country", pd.Series("", table.index))
        require_one_kind(table[unused], countries, source)


def require_one_kind(table: pd.DataFrame, series: pd.Series, source: object) -> None:
    """The rows of one `series` must not differ in unit. Any other difference in kind is noted."""
    for title in (title for title in _KINDS if title in table):
        kinds = labels(table[title])
        if kinds.nunique() < 2:
            continue
        within = kinds.groupby(series.to_numpy()).unique().map(lambda own: own.dropna().tolist())
        mixed = within[within.map(len) > 1]
        whose = f"the rows of {mixed.index[0]}" if len(mixed) and mixed.index[0] else "its rows"
        message = (
            f"{source}: {whose} differ in '{title}': "
            f"{listing(mixed.iloc[0] if len(mixed) else kinds.dropna().unique())}."
        )
        if len(mixed) and title in _UNITS:
            raise InputError(f"{message} Convert them to one unit, or keep one kind.")
        remark(f"{message} They are used together.")
