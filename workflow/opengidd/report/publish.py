"""Write the tables as CSV files, and together as a workbook."""

from collections.abc import Collection, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from opengidd.files.export import publish_csv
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

    It is written meanwhile, since most of its time is in Arrow and zlib.
    """
    with ThreadPoolExecutor(1) as aside:
        if sheets:
            workbook = aside.submit(write_sheets, sheets, folder / "results.xlsx")
        else:
            copies = {name: table.copy() for name, table in tables.items() if name not in large}
            workbook = aside.submit(write_workbook, copies, about, folder / "results.xlsx")
        yield
        for name, table in tables.items():
            publish_csv(table, folder / f"{name}.csv")
    workbook.result()
