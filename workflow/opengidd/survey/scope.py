"""A table and those joined to it, as the expressions of a mapping see them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from opengidd.core.arrays import Ints
from opengidd.core.errors import InputError, listing, suggestion
from opengidd.files.tables import labels, numbers, require_columns
from opengidd.survey.expressions import evaluate


@dataclass(frozen=True)
class Rows:
    name: str
    source: str
    frame: pd.DataFrame
    summed: bool = False
    """Rows are sums, so a key that is absent means zero."""


def key_of(rows: Rows, columns: Sequence[str], like: Rows | None = None) -> pd.MultiIndex:
    """Return each row's key: as text, or as numbers where one of two tables stores numbers."""
    require_columns(rows.frame, columns, rows.source)
    parts = []
    for name in columns:
        column = rows.frame[name]
        other = like.frame.get(name, column) if like else column
        if pd.api.types.is_numeric_dtype(other) and not pd.api.types.is_numeric_dtype(column):
            column = numbers(column, rows.source)
        column = labels(column)
        if column.isna().any():
            raise InputError(
                f"{rows.source}, row {column.isna().idxmax()}: the key '{name}' is missing. "
                "Fill it in, or leave the row out."
            )
        parts.append(column)
    return pd.MultiIndex.from_arrays(parts)


def require_unique(rows: Rows, key: pd.MultiIndex, remedy: str) -> None:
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
    require_unique(right, offered, "Add a key column, or reduce the table with 'keep' or 'sum'.")
    positions = offered.get_indexer(wanted)
    if (positions < 0).all():
        raise InputError(
            f"{right.source}: no row matches {left.source} by {listing(columns)} (compare "
            f"{listing(offered[0])} with {listing(wanted[0])}). Check the key columns."
        )
    return positions


class Scope:
    """Columns by name. A name that two tables share must be written `table.name`."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self._joined: list[tuple[Rows, Ints, Sequence[str]]] = []

    def join(self, other: Rows, columns: Sequence[str]) -> str:
        """Add another table's columns, and describe how well the rows matched."""
        positions = match(self.rows, other, columns)
        self._joined.append((other, positions, columns))
        unused = len(other.frame) - np.unique(positions[positions >= 0]).size
        return (
            f"Joining {other.name} to {self.rows.name}: {(positions < 0).sum():,} of "
            f"{positions.size:,} rows found no match, and {unused:,} of {other.name} went unused."
        )

    def evaluate(self, expression: str, place: str) -> pd.Series:
        def lookup(name: str) -> pd.Series:
            return self._column(name, place)

        return evaluate(expression, lookup, self.rows.frame.index, place)

    def _column(self, written: str, place: str) -> pd.Series:
        table, _, name = written.rpartition(".")
        own = self.rows
        found = {own.name: own.frame[name]} if name in own.frame and table in ("", own.name) else {}
        for other, positions, keys in self._joined:
            if name in other.frame and (table == other.name or not (table or name in keys)):
                column = other.frame[name].iloc[positions].set_axis(own.frame.index)
                column = column.astype(float) if column.dtype == bool else column
                found[other.name] = column.where(positions >= 0, 0.0 if other.summed else None)
        if len(found) > 1:
            choices = " or ".join(f"{each}.{name}" for each in found)
            raise InputError(f"{place}: more than one table has '{name}'. Write {choices}.")
        if not found:
            tables = [own, *(other for other, _, _ in self._joined)]
            names = [column for rows in tables for column in rows.frame.columns]
            raise InputError(
                f"{place}: no column '{written}' in {listing(rows.source for rows in tables)}. "
                f"{suggestion(name, names)}"
            )
        return next(iter(found.values()))
