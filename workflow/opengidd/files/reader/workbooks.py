"""Excel and OpenDocument workbooks. Every value becomes text."""

import re
import zipfile
from collections.abc import Collection
from datetime import date, datetime
from itertools import takewhile
from pathlib import Path
from typing import Any

import pandas as pd

from opengidd.core.errors import InputError, listing
from opengidd.files.names import column_name
from opengidd.files.reader.archives import choose, refuse_oversize
from opengidd.files.reader.contents import Contents
from opengidd.files.reader.layout import CREDIT, SAMPLE_ROWS, below_header, find_header, has_data
from opengidd.files.reading import Reading

MAX_SHEET_CELLS = 100_000_000
_EXACT = 1e15
"""Excel keeps fifteen digits. Longer numbers stay in exponent form, which no key may have."""


def read_workbook(
    path: Path, source: str, reading: Reading, wanted: Collection[str]
) -> tuple[Contents, pd.DataFrame]:
    """Return the table, and the same with only the cells that the workbook stores as text."""
    from python_calamine import CalamineWorkbook

    _refuse_huge(path, source)
    with CalamineWorkbook.from_path(str(path)) as book:
        names = book.sheet_names
        if reading.sheet is not None:
            names = [choose(names, reading.sheet, source, "sheet")]
        sheets = {name: book.get_sheet_by_name(name) for name in names}
        tops = {
            name: [list(map(_text, row)) for row in sheet.to_python(False, nrows=SAMPLE_ROWS)]
            for name, sheet in sheets.items()
        }
        starts = {
            name: reading.header_row - 1 if reading.header_row else find_header(top, wanted)
            for name, top in tops.items()
        }
        tables = {name: top[starts[name] :] for name, top in tops.items()}
        name = _only_table(tables, wanted, source) if len(names) > 1 else names[0]
        rows, start = sheets[name].to_python(False), starts[name]
    cells = [row for row in rows[start + 1 :] if any(str(cell).strip() for cell in row)]
    count = len(cells)
    if reading.footer_rows is None:
        cells = list(takewhile(lambda row: not re.match(CREDIT, str(row[0])), cells))
    cells = cells[: max(len(cells) - (reading.footer_rows or 0), 0)]
    if not cells:
        raise InputError(f"{source}, sheet '{name}': the table has no rows. Check the sheet.")
    body = pd.DataFrame([list(map(_text, row)) for row in cells], dtype=str)
    titles = sum(any(cell != "" for cell in row) for row in rows[:start])
    header = [column_name(_text(cell)) for cell in rows[start]]
    contents = below_header(source, header, body, titles, reading)
    if reading.footer_rows is None and len(cells) < count:
        contents.remark("the notes below the table are skipped.")
    if len(names) > 1:
        contents.remark(f"sheet '{name}' is read, as no other holds such a table.")
    written = pd.DataFrame([[isinstance(cell, str) for cell in row] for row in cells])
    named = [at for at in body if header[at] or body[at].str.strip().any()]
    return contents, body[named].where(written[named])


def _text(cell: Any) -> str:
    if isinstance(cell, float | int) and abs(cell) >= _EXACT:
        return f"{cell:.16e}"
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, date) and not isinstance(cell, datetime):
        return f"{cell} 00:00:00"
    return str(cell)


def _only_table(tables: dict[str, list[list[str]]], wanted: Collection[str], source: str) -> str:
    """Choose the sheet with a wanted column, or else the first with numbers and any like it."""
    headers = {n: set(map(column_name, rows[0])) - {""} for n, rows in tables.items() if rows[1:]}
    likely = [name for name, header in headers.items() if header & set(wanted)]
    if not likely:
        likely = [name for name in headers if any(map(has_data, tables[name]))] or list(headers)
        if not likely:
            return next(iter(tables))
        first = headers[likely[0]]
        likely = [name for name in likely if 2 * len(headers[name] & first) >= len(first)]
    likely = [name for name in likely if "metadata" not in name.lower()] or likely
    if len(likely) > 1:
        raise InputError(
            f"{source}: {len(likely)} sheets hold a table ({listing(likely)}). Set 'sheet' to one."
        )
    return likely[0]


def _refuse_huge(path: Path, source: str) -> None:
    """A sheet is held whole in memory, out to its farthest value."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
        refuse_oversize(sum(part.file_size for part in parts), path.stat().st_size, source)
        for part in parts:
            with archive.open(part) as file:
                top = file.read(4096)
                claimed = re.findall(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', top)
                if _cells(claimed) > MAX_SHEET_CELLS:  # formatting alone may stretch the claim
                    used = re.findall(rb'<c r="([A-Z]+)(\d+)"[^>/]*>', top + file.read())
                    if _cells(used) > MAX_SHEET_CELLS:
                        raise InputError(
                            f"{source}: a sheet spans over {MAX_SHEET_CELLS:,} cells. "
                            "Delete stray cells far from the table, or save it as CSV."
                        )


def _cells(addresses: list[tuple[bytes, bytes]]) -> int:
    columns = (
        sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
        for letters in {letters for letters, _ in addresses}
    )
    return max(columns, default=0) * max((int(row) for _, row in addresses), default=0)
