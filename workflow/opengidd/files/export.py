"""CSV files for people, in which a spreadsheet takes no text for a formula."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

from opengidd.files.pieces import Block, Piece, Pieces
from opengidd.files.storage import PathLike, atomic
from opengidd.files.tables import csv_header, csv_lines, holds_numbers

FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
"""Text that already starts with apostrophes gets another, so that reading it back is exact."""


def publish_csv(table: pd.DataFrame, path: PathLike, pieces: Pieces | None = None) -> None:
    """Write UTF-8 CSV atomically, with an apostrophe before text that starts like a formula."""
    pieces = pieces or Pieces()

    def lines(block: Block) -> Piece:
        return Piece(csv_lines(_with_text(block.rows(), guarded)).to_pybytes())

    with atomic(path) as draft, draft.open("wb") as file:
        file.write(csv_header(guarded(str(name)) for name in table))
        for block in pieces.blocks(table) if table.size else ():
            pieces.write(file, Path(path).name, block.digest, partial(lines, block))


def guarded(text: str) -> str:
    return "'" + text if FORMULA.match(text) else text


def unguarded(table: pd.DataFrame) -> pd.DataFrame:
    """Remove the apostrophes that `publish_csv` adds."""
    return _with_text(table, lambda text: text.removeprefix("'") if FORMULA.match(text) else text)


def _with_text(table: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    def cell(value: object) -> object:
        return change(value) if isinstance(value, str) else value

    table = table.rename(columns=cell)
    for position, (_, column) in enumerate(list(table.items())):
        if not holds_numbers(column) and any(cell(each) is not each for each in column.unique()):
            table.isetitem(position, column.map(cell).array)
    return table
