"""The keys of survey tables, and the matching of rows by them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from opengidd.core.arrays import Ints
from opengidd.core.errors import InputError, listing
from opengidd.files.columns import labels, numbers
from opengidd.files.reader.contents import Contents

_ROUNDED = r"[0-9]\.[0-9]+[eE]\+(?:1[1-9]|[2-9][0-9])"
"""As a spreadsheet leaves an identifier of twelve digits or more."""


@dataclass(kw_only=True)
class Rows(Contents):
    """One of a mapping's tables."""

    name: str
    summed: bool = False
    """Rows are sums, so a key that is absent means zero."""


def key_of(rows: Contents, columns: Sequence[str], like: Contents | None = None) -> pd.MultiIndex:
    """Return each row's key, as text. Leading zeros count, unless `like` stores numbers."""
    rows.require(columns)
    levels, codes = [], []
    for name in columns:
        column = rows.frame[name]
        positions, distinct = pd.factorize(column, use_na_sentinel=False)
        first_rows = column.index[np.unique(positions, return_index=True)[1]]
        values = pd.Series(distinct, first_rows, name=name)
        other = like.frame.get(name, column) if like else column
        merged, level = pd.factorize(_written(values, other, rows.source))
        levels.append(level)
        codes.append(merged[positions])
    return pd.MultiIndex(levels, codes, names=list(columns), verify_integrity=False)


def _written(values: pd.Series, other: pd.Series, source: str) -> pd.Series:
    text = labels(values)
    if text.isna().any():
        raise InputError(
            f"{source}, row {text.isna().idxmax()}: the key '{values.name}' is missing. "
            "Fill it in, or leave the row out."
        )
    numeric = pd.api.types.is_numeric_dtype(values)
    rounded = values.abs() > 2**53 if values.dtype.kind == "f" else text.str.fullmatch(_ROUNDED)
    if rounded.any():
        raise InputError(
            f"{source}, row {rounded.idxmax()}: the key '{values.name}' is "
            f"{text[rounded].iloc[0]}, a number too long to have kept its digits. "
            "Export the column again, as text."
        )
    if numeric or not pd.api.types.is_numeric_dtype(other):
        return text
    if text.str.fullmatch("[0-9]+").all():  # not through floats, which hold only 15 digits
        return _without_zeros(text)
    return _written(numbers(values, source), other, source)


def _without_zeros(text: pd.Series) -> pd.Series:
    return text.str.replace(r"^0+([0-9])", r"\1", regex=True)


def groups_of(key: pd.MultiIndex) -> Ints:
    """Number the distinct keys from 0, in the order in which they appear."""
    group = np.zeros(len(key), int)
    for codes, level in zip(key.codes, key.levels, strict=True):
        group = pd.factorize(group * len(level) + codes)[0]
    return group


def require_unique(rows: Contents, key: pd.MultiIndex, remedy: str) -> None:
    repeated = key.duplicated()
    if repeated.any():
        first = repeated.argmax()
        raise InputError(
            f"{rows.source}, row {rows.frame.index[first]}: the key {listing(key.names)} = "
            f"{listing(key[first])} appears again; {repeated.sum():,} row(s) repeat a key. {remedy}"
        )


def match(left: Rows, right: Rows, columns: Sequence[str]) -> Ints:
    """Return the position in `right` of each row of `left`, or -1."""
    wanted, offered = key_of(left, columns, right), key_of(right, columns, left)
    require_unique(
        right,
        offered,
        f"Joining it would multiply the rows of {left.name}. "
        "Add a key column, or reduce the table with 'keep' or 'sum'.",
    )
    positions = offered.get_indexer(wanted)
    if (positions < 0).all():
        raise InputError(
            f"{right.source}: no row matches {left.source} by {listing(columns)} (compare "
            f"{listing(offered[0])} with {listing(wanted[0])}). Check the key columns."
        )
    unused = np.setdiff1d(np.arange(len(offered)), positions)
    if unused.size and (positions < 0).any():
        lost, spare = (
            pd.MultiIndex.from_frame(key.to_frame(index=False).apply(_without_zeros))
            for key in (wanted[positions < 0], offered[unused])
        )
        if (near := lost.isin(spare)).any():
            raise InputError(
                f"{left.source}: {near.sum():,} row(s) match {right.source} by {listing(columns)} "
                f"only without leading zeros, such as {listing(wanted[positions < 0][near][0])}. "
                "Write the keys alike in both files."
            )
    return positions
