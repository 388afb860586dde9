"""Write tables as one Excel workbook.

A world run has over a million cells, and the usual libraries make a Python call for each. So this
writes, by column, the little of the format that plain tables need. It cannot write a formula.
"""

import math
import re
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from opengidd.core.errors import InputError
from opengidd.files.archive import Archive, deflated
from opengidd.files.pieces import Block, Piece, Pieces
from opengidd.files.storage import PathLike, atomic
from opengidd.files.tables import digits, each_written, holds_numbers, run_together

MOST_ROWS = 1_048_575
"""Excel's limit, less the header."""
_LONGEST_TEXT, _LONGEST_NAME = 32_767, 31
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_START = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
FORMATS = {
    "percent": "0.0%",
    "count": "#,##0",
    "amount": "#,##0.00",
    "index": "0.000",
    "change": "+#,##0;-#,##0;0",
    "points": "+0.00;-0.00;0.00",
}
_BOLD, _HEADING, _FIRST_FORMAT = 1, 2, 3
"""Positions among the styles."""
_STYLES = (
    f'<styleSheet {_MAIN}><numFmts count="{len(FORMATS)}">'
    + "".join(
        f'<numFmt numFmtId="{164 + n}" formatCode="{code}"/>'
        for n, code in enumerate(FORMATS.values())
    )
    + '</numFmts><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2">'
    '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/>'
    '</fill></fills><borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border>'
    '</borders><cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'
    f'</cellStyleXfs><cellXfs count="{_FIRST_FORMAT + len(FORMATS)}">'
    '<xf numFmtId="0" fontId="0" xfId="0"/><xf numFmtId="0" fontId="1" xfId="0" applyFont="1"/>'
    '<xf numFmtId="0" fontId="1" xfId="0" applyFont="1" applyAlignment="1">'
    '<alignment wrapText="1" vertical="top"/></xf>'
    + "".join(
        f'<xf numFmtId="{164 + n}" fontId="0" xfId="0" applyNumberFormat="1"/>'
        for n in range(len(FORMATS))
    )
    + '</cellXfs><cellStyles count="1">'
    '<cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


class Sheet(NamedTuple):
    table: pd.DataFrame
    above: tuple[str, ...] = ()
    """Its title, and any lines under that."""
    formats: Mapping[str, str] = {}
    """Columns' entries in `FORMATS`."""


def table_sheets(tables: Mapping[str, pd.DataFrame], about: Mapping[str, str]) -> dict[str, Sheet]:
    """Return a sheet of contents, then each table. A long one continues on more sheets."""
    sheets, contents = {"contents": pd.DataFrame()}, []
    for name, table in tables.items():
        for start in range(0, max(len(table), 1), MOST_ROWS):
            title = _free_name(name, list(sheets))
            sheets[title] = table if len(table) <= MOST_ROWS else table.iloc[start:][:MOST_ROWS]
            rows = (start + 1, len(sheets[title]), len(table))
            contents.append((title, f"{name}.csv", *rows, about.get(name, "").replace("`", "")))
    columns = ["sheet", "table", "first_row", "rows", "rows_in_table", "holds"]
    sheets["contents"] = pd.DataFrame(contents, columns=columns)
    return {title: Sheet(table) for title, table in sheets.items()}


def write_sheets(sheets: Mapping[str, Sheet], path: PathLike, pieces: Pieces) -> None:
    def text(content: str) -> Iterator[Piece]:
        yield archive.put(deflated((_START + content).encode()))

    def worksheet(sheet: Sheet) -> Iterator[Piece]:
        yield from text(_top(sheet))
        for block in pieces.blocks(sheet.table):
            key = repr((block.digest, block.start, len(sheet.above), dict(sheet.formats)))
            yield pieces.write(file, Path(path).name, key, partial(_rows, sheet, block))
        yield archive.put(deflated(b"</sheetData></worksheet>"))

    with atomic(path) as draft, draft.open("wb") as file:
        archive = Archive(file)
        for name, content in _package(list(sheets)).items():
            archive.add(name, text(content))
        for number, sheet in enumerate(sheets.values(), 1):
            archive.add(f"xl/worksheets/sheet{number}.xml", worksheet(sheet))
        archive.finish()


def _free_name(name: str, taken: list[str]) -> str:
    name = re.sub(r"[\[\]:*?/\\']", "_", name)
    title, count = name[:_LONGEST_NAME], 1
    while title.lower() in map(str.lower, taken):
        count += 1
        suffix = f" ({count})"
        title = name[: _LONGEST_NAME - len(suffix)] + suffix
    return title


def _package(titles: list[str]) -> dict[str, str]:
    def links(targets: list[tuple[str, str]]) -> str:
        items = "".join(
            f'<Relationship Id="rId{n}" Type="{_LINKS}/{kind}" Target="{target}"/>'
            for n, (kind, target) in enumerate(targets, 1)
        )
        space = f"{_SCHEMAS}/package/2006/relationships"
        return f'<Relationships xmlns="{space}">{items}</Relationships>'

    parts = [("worksheet", f"worksheets/sheet{n + 1}.xml") for n in range(len(titles))]
    parts.append(("styles", "styles.xml"))
    types = "".join(
        f'<Override PartName="/xl/{target}" ContentType="application/vnd.openxmlformats-'
        f'officedocument.spreadsheetml.{kind}+xml"/>'
        for kind, target in [("sheet.main", "workbook.xml"), *parts]
    )
    sheets = "".join(
        f'<sheet name={quoteattr(title)} sheetId="{n}" r:id="rId{n}"/>'
        for n, title in enumerate(titles, 1)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default '
        'Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": links([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINKS}"><bookViews><workbookView/>'
        f"</bookViews><sheets>{sheets}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": links(parts),
        "xl/styles.xml": _STYLES,
    }


def _top(sheet: Sheet) -> str:
    table, top = sheet.table, len(sheet.above) + 1
    widths = "".join(
        f'<col min="{n}" max="{n}" width="{_width(column, top > 1)}" customWidth="1"/>'
        for n, (_, column) in enumerate(table.items(), 1)
    )
    columns = f"<cols>{widths}</cols>" if widths else ""
    rows = [_styled(line, _BOLD if n == 0 else 0) for n, line in enumerate(sheet.above)]
    rows.append(
        "".join(_styled(str(name), _HEADING if top > 1 else _BOLD) for name in table.columns)
    )
    return (
        f'<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">'
        f'<pane ySplit="{top}" topLeftCell="A{top + 1}" activePane="bottomLeft" state="frozen"/>'
        f"</sheetView></sheetViews>{columns}<sheetData>"
        + "".join(f'<row r="{n}">{cells}</row>' for n, cells in enumerate(rows, 1))
    )


def _rows(sheet: Sheet, block: Block) -> Piece:
    rows, first = block.rows(), len(sheet.above) + 2 + block.start
    parts = ['<row r="', digits(pd.Series(range(first, first + len(rows)))), '">']
    for name, column in rows.items():
        before, cells, after = _cells(column, sheet.formats.get(name))
        parts[-1] += before
        parts += [cells, after]
    return deflated(memoryview(run_together(*(part for part in parts if len(part)), "</row>")))


def _width(column: pd.Series, for_readers: bool) -> int:
    if not for_readers:
        return max(14, len(str(column.name)) + 2)
    longest = 0 if column.dtype.kind in "iuf" else column.astype(str).str.len().max()
    return int(min(max(15, longest + 1), 90)) if len(column) else 15


def _styled(text: str, style: int) -> str:
    return _cell(text).replace("<c ", f'<c s="{style}" ', 1)


def _cells(column: pd.Series, form: str | None) -> tuple[str, pa.Array, str]:
    """Return what every cell begins with, what differs, and what every cell ends with."""
    if not holds_numbers(column) or (column.dtype.kind == "f" and np.isinf(column).any()):
        return "", each_written(column, _cell).fill_null("<c/>"), ""
    start = f'<c s="{_FIRST_FORMAT + list(FORMATS).index(form)}"><v>' if form else "<c><v>"
    if not (values := digits(column)).null_count:
        return start, values, "</v></c>"
    return "", pc.binary_join_element_wise(start, values, "</v></c>", "").fill_null("<c/>"), ""


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return f'<c t="b"><v>{value:d}</v></c>'
    if isinstance(value, float | int) and math.isfinite(value):
        return f"<c><v>{value}</v></c>"
    text = str(value)
    if len(text) > _LONGEST_TEXT:
        raise InputError(
            f"The text '{text[:40]}...' is longer than the {_LONGEST_TEXT} characters that a cell "
            "of a workbook holds. Shorten it."
        )
    text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text))
    kept = "" if text == text.strip() else ' xml:space="preserve"'
    return f'<c t="inlineStr"><is><t{kept}>{text}</t></is></c>'
