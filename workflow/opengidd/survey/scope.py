"""A table and those joined to it, as the expressions of a mapping see them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from opengidd.core.arrays import Ints
from opengidd.core.errors import InputError, listing, suggestion
from opengidd.core.notes import Routine
from opengidd.files.names import column_name
from opengidd.survey.expressions import Named, evaluate
from opengidd.survey.keys import Rows, match


class Scope:
    """Columns by name. A name that two tables share must be written `table.name`."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self._joined: list[tuple[Rows, Ints, Sequence[str]]] = []
        self.used: dict[tuple[str, str], pd.Series] = {}
        """The columns that expressions have named, by file and name."""

    def join(self, other: Rows, columns: Sequence[str]) -> str:
        """Add another table's columns, and describe how well the rows matched."""
        positions = match(self.rows, other, columns)
        self._joined.append((other, positions, columns))
        unused = len(other.frame) - np.unique(positions[positions >= 0]).size
        return Routine(
            f"Joining {other.name} to {self.rows.name}: {(positions < 0).sum():,} of "
            f"{positions.size:,} rows found no match, and {unused:,} of {other.name} went unused."
        )

    def evaluate(self, expression: str, place: str) -> pd.Series:
        return self.labelled(expression, place).values

    def labelled(self, expression: str, place: str) -> Named:
        """Evaluate an expression. If it is just a column, its value labels come with it."""
        return evaluate(
            expression,
            lambda table, name: self._column(table, name, place),
            self.rows.frame.index,
            place,
        )

    def _column(self, table: str, written: str, place: str) -> Named:
        table, name, own = column_name(table), column_name(written), self.rows
        found: dict[str, tuple[Rows, Ints | None]] = {}
        if name in own.frame and table in ("", own.name):
            found[own.name] = own, None
        for other, at, keys in self._joined:
            if name in other.frame and (table == other.name or not (table or name in keys)):
                found[other.name] = other, at
        if len(found) > 1:
            choices = " or ".join(f"{each}.{name}" for each in found)
            raise InputError(f"{place}: more than one table has '{name}'. Write {choices}.")
        if not found:
            tables = [own, *(other for other, _, _ in self._joined)]
            names = [column for rows in tables for column in rows.frame.columns]
            raise InputError(
                f"{place}: no column '{table}{'.' if table else ''}{name}' in "
                f"{listing(rows.source for rows in tables)}. {suggestion(name, names)} "
                f"{own.header_hint}".strip()
            )
        ((rows, positions),) = found.values()
        rows.require([name])
        self.used[rows.source, name] = column = rows.frame[name]
        if positions is not None:
            column = column.iloc[positions].set_axis(own.frame.index)
            column = column.astype(float) if column.dtype == bool else column
            column = column.where(positions >= 0, 0.0 if rows.summed else None)
        return Named(column, rows.value_labels.get(name) or rows.spellings.get(name, {}))
