"""Text separated by commas, semicolons, tabs or bars. Every value stays text."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from itertools import islice
from pathlib import Path

import pandas as pd

from opengidd.core.errors import InputError
from opengidd.files.contents import Contents
from opengidd.files.layout import SAMPLE_ROWS, below_header, find_header, has_data
from opengidd.files.reading import Reading
from opengidd.files.storage import read_bytes
from opengidd.files.text import UNDECODED, decode

MAX_COLUMNS = 50_000
_DELIMITERS = ",;\t|"
_SAMPLE_CHARACTERS = 2_000_000
_ONE_COLUMN = "\x1f"


def read_delimited(
    path: Path, source: str, reading: Reading, wanted: Collection[str]
) -> tuple[Contents, str]:
    """Return the table and its delimiter."""
    text, encoding_problem = decode(read_bytes(path), source, reading.encoding)
    text = text.replace("\0", " ")  # pandas would end the value there
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    given: str | None = "\t" if reading.delimiter == "tab" else reading.delimiter
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        given, text = given or declared[1], text[declared.end() :]
    if not text.strip():
        raise InputError(f"{source}: the file is empty, so the table has no rows. Export it again.")

    delimiter, start = _find_layout(text, given, reading.header_row, wanted)
    *titles, text = text.split("\n", start)
    if reading.footer_rows:
        lines = text.split("\n")
        filled = [at for at, line in enumerate(lines) if line.strip(f' "{delimiter}')]
        text = "\n".join(lines[: filled[max(len(filled) - reading.footer_rows, 0)]])
    rows = _parse(text, delimiter, source, start)
    skipped = sum(bool(line.strip(f' "{delimiter}')) for line in titles)
    contents = below_header(source, list(rows.iloc[0]), rows.iloc[1:], skipped, reading)
    if encoding_problem:
        contents.undecoded = encoding_problem
        if re.search(UNDECODED, "".join(contents.frame.columns)):
            contents.header_hint = f"Its header is not decoded: {encoding_problem}"
    return contents, delimiter


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the fields of each record, with the number of lines before it."""
    reader, before = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 0
    for fields in reader:
        yield before, fields
        before = reader.line_num


def _find_layout(
    text: str, given: str | None, header_row: int | None, wanted: Collection[str]
) -> tuple[str, int]:
    """Return the delimiter under which most rows are as wide as a header, and the lines above."""
    skipped = (header_row or 1) - 1
    text = text.split("\n", skipped)[-1][:_SAMPLE_CHARACTERS]
    opening = "".join(text.split("\n", SAMPLE_ROWS)[:SAMPLE_ROWS])
    choices = []
    for delimiter in given or [mark for mark in _DELIMITERS if mark in opening]:
        try:
            starts, rows = zip(*islice(_records(text, delimiter), SAMPLE_ROWS), strict=True)
        except (csv.Error, ValueError):  # a quote that this delimiter leaves open, or no rows
            continue
        at = 0 if header_row else find_header(rows, wanted)
        header, below = rows[at], [row for row in rows[at + 1 :] if "".join(row).strip()]
        under_title = any("".join(row).strip() for row in rows[:at])
        if given or (len(header) > 1 and not (under_title and has_data(header))):
            fit = sum(len(row) == len(header) for row in below) / max(len(below), 1)
            choices.append(((fit > 0.5, -starts[at], fit, len(header)), delimiter, starts[at]))
    if choices:
        _, delimiter, start = max(choices, key=lambda choice: choice[0])
        return delimiter, skipped + start
    lines = text.split("\n", SAMPLE_ROWS)[:SAMPLE_ROWS]
    start = 0 if header_row else find_header([[line] for line in lines], wanted)
    delimiter = given or max(_DELIMITERS, key=lines[start].count)
    return delimiter if delimiter in lines[start] else _ONE_COLUMN, skipped + start


def _parse(text: str, delimiter: str, source: str, above: int) -> pd.DataFrame:
    if text[: text.find("\n")].count(delimiter) >= MAX_COLUMNS:
        raise InputError(f"{source}: over {MAX_COLUMNS:,} columns. Keep only those you need.")
    try:
        rows = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=delimiter,
            dtype=str,
            header=None,
            na_filter=False,
            skipinitialspace=True,
        )
    except pd.errors.EmptyDataError:
        raise InputError(
            f"{source}: the table has no rows. Check 'header_row' and 'footer_rows'."
        ) from None
    except pd.errors.ParserError as error:
        if "EOF inside string" in str(error):
            raise InputError(
                f"{source}: a quotation mark is never closed ({error}). Close or remove it."
            ) from None
        _refuse_ragged(text, delimiter, source, above)
        raise
    if (rows.iloc[:, -1] == "").any():  # pandas pads a short row, which would shift or hide a value
        _refuse_ragged(text, delimiter, source, above)
    if '"' in text and text.rstrip().count("\n") >= len(rows) and rows.shape[1] > 1:
        swallowed = rf"\n(?:[^\n{delimiter}]*[{delimiter}]){{{min(rows.shape[1] - 1, 500)}}}.*\n"
        for _, column in rows.items():
            if (found := column.str.contains(swallowed)).any():
                raise InputError(
                    f"{source}, row {found.idxmax()}: a quoted value runs over whole rows of the "
                    "table. Remove the stray quotation mark."
                )
    return rows


def _refuse_ragged(text: str, delimiter: str, source: str, above: int) -> None:
    named = width = 0
    for before, fields in _records(text, delimiter):
        if not width:
            width = len(fields)
            named = max((at + 1 for at, name in enumerate(fields) if name.strip()), default=0)
        if len(fields) > width or (len(fields) < named and "".join(fields).strip()):
            remedy = (
                "Quote values that hold the delimiter, such as a decimal comma, or set "
                "'delimiter' or 'header_row'."
                if len(fields) > width
                else "Complete the line or, if it is a note below the table, set 'footer_rows'."
            )
            raise InputError(
                f"{source}, line {above + before + 1}: {len(fields)} values under {width} "
                f"headers, so it cannot be read. {remedy}"
            )
