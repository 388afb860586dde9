"""Write the tables as CSV files, and together as a workbook."""

from collections.abc import Collection, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from opengidd.files.export import publish_csv
from opengidd.files.tables import ready_to_write
from opengidd.report.workbook import Sheet, write_sheets, write_workbook


@contextmanager
def publish_tables(
    tables: Mapping[str, pd.DataFrame],
    about: Mapping[str, str],
    folder: Path,
    large: Collection[str] = (),
    sheets: Mapping[str, Sheet] | None = None,
) -> Iterator[None]:
    """The workbook has the `sheets`, or else every table but the `large`.

    Both kinds of file are written meanwhile, since most of their time is outside Python.
    """
    with ThreadPoolExecutor(2) as aside:
        ready = dict(zip(tables, aside.map(ready_to_write, tables.values()), strict=True))
        if sheets:
            book = aside.submit(write_sheets, sheets, folder / "results.xlsx")
        else:
            copies = {name: table.copy() for name, table in ready.items() if name not in large}
            book = aside.submit(write_workbook, copies, about, folder / "results.xlsx")
        files = aside.submit(_write_files, ready, folder)
        yield
    files.result()
    book.result()


def _write_files(tables: Mapping[str, pd.DataFrame], folder: Path) -> None:
    for name, table in tables.items():
        publish_csv(table, folder / f"{name}.csv")
