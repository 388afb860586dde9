"""Write the tables as CSV files, and together as a workbook."""

from collections.abc import Collection, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from opengidd.files.export import publish_csv
from opengidd.files.pieces import Pieces
from opengidd.report.workbook import Sheet, write_sheets, write_workbook


@contextmanager
def publish_tables(
    tables: Mapping[str, pd.DataFrame],
    about: Mapping[str, str],
    folder: Path,
    large: Collection[str] = (),
    sheets: Mapping[str, Sheet] | None = None,
    pieces: Pieces | None = None,
) -> Iterator[None]:
    """The workbook has the `sheets`, or else every table but the `large`.

    Both kinds of file are written meanwhile, since most of their time is outside Python.
    """
    pieces, path = pieces or Pieces(), folder / "results.xlsx"
    for table in tables.values():  # before any thread asks for them
        pieces.blocks(table)
    with ThreadPoolExecutor(2) as aside:
        if sheets:
            book = aside.submit(write_sheets, sheets, path, pieces)
        else:
            small = {name: table for name, table in tables.items() if name not in large}
            book = aside.submit(write_workbook, small, about, path, pieces=pieces)
        files = [
            aside.submit(publish_csv, table, folder / f"{name}.csv", pieces)
            for name, table in tables.items()
        ]
        yield
    for each in (*files, book):
        each.result()
    pieces.save()
