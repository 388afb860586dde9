"""CSV files for people, in which a spreadsheet takes no text for a formula."""

import re
from collections.abc import Callable

import pandas as pd

from opengidd.files.storage import PathLike
from opengidd.files.tables import write_csv

FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
"""Text that already starts with apostrophes gets another, so that reading it back is exact."""


def publish_csv(table: pd.DataFrame, path: PathLike) -> None:
    """Write UTF-8 CSV atomically, with an apostrophe before text that starts like a formula."""
    write_csv(_with_text(table, guarded), path)


def guarded(text: str) -> str:
    return "'" + text if FORMULA.match(text) else text


def unguarded(table: pd.DataFrame) -> pd.DataFrame:
    """Remove the apostrophes that `publish_csv` adds."""
    return _with_text(table, lambda text: text.removeprefix("'") if FORMULA.match(text) else text)


def _with_text(table: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    def cell(value: object) -> object:
        return change(value) if isinstance(value, str) else value

    table = table.rename(columns=cell)
    for position, kind in enumerate(table.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            column = table.iloc[:, position]
            if any(cell(value) is not value for value in column.unique()):
                table.isetitem(position, column.map(cell).array)
    return table
