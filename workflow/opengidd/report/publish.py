"""Write the tables as CSV files, and together as a workbook."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from opengidd.files.export import publish_csv
from opengidd.files.pieces import Pieces
from opengidd.report.workbook import Sheet, write_sheets


@contextmanager
def publish_tables(
    tables: Mapping[str, pd.DataFrame], sheets: Mapping[str, Sheet], folder: Path, pieces: Pieces
) -> Iterator[None]:
    """Write both kinds of file meanwhile, since most of their time is outside Python."""
    for table in tables.values():  # before any thread asks for them
        pieces.blocks(table)
    with ThreadPoolExecutor(2) as aside:
        book = aside.submit(write_sheets, sheets, folder / "results.xlsx", pieces)
        files = [
            aside.submit(publish_csv, table, folder / f"{name}.csv", pieces)
            for name, table in [*tables.items()][::-1]  # the book finds their digits ready
        ]
        yield
    for each in (*files, book):
        each.result()
    pieces.save()
