"""Text separated by commas, semicolons, tabs, bars or spaces. Every value stays text."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from functools import cache
from itertools import islice
from pathlib import Path

import pandas as pd

from opengidd.core.errors import InputError
from opengidd.files.names import column_name
from opengidd.files.reader.contents import Contents
from opengidd.files.reader.layout import CREDIT, SAMPLE_ROWS, below_header, find_header, has_data
from opengidd.files.reading import Reading
from opengidd.files.storage import read_bytes
from opengidd.files.text import decode

MAX_COLUMNS = 50_000
_DELIMITERS = ",;\t|"
_SAMPLE_CHARACTERS = 2_000_000
_ONE_COLUMN = "\x1f"
_BY_NAME = {"tab": "\t", "space": " "}


def read_delimited(
    path: Path, source: str, reading: Reading, wanted: Collection[str]
) -> tuple[Contents, str]:
    """Return the table and its delimiter."""
    text, encoding_problem = decode(read_bytes(path), source, reading.encoding)
    text = text.replace("\0", " ")  # pandas would end the value there
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    given = _BY_NAME.get(reading.delimiter, reading.delimiter) if reading.delimiter else None
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        given, text = given or declared[1], text[declared.end() :]
    if not text.strip():
        raise InputError(f"{source}: the file is empty, so the table has no rows. Export it again.")

    delimiter, start = _find_layout(text, given, reading.header_row, wanted)
    if delimiter == " ":
        text = _trimmed(text)
    *titles, text = text.split("\n", start)
    credit = re.search(f"\n{CREDIT}", text) if reading.footer_rows is None else None
    if credit:
        text = text[: credit.start()]
    if reading.footer_rows:
        lines = text.split("\n")
        filled = [at for at, line in enumerate(lines) if line.strip(f' "{delimiter}')]
        text = "\n".join(lines[: filled[max(len(filled) - reading.footer_rows, 0)]])
    rows, named_rows = _parse_with_margin(text, delimiter, source, start)
    skipped = sum(bool(line.strip(f' "{delimiter}')) for line in titles)
    contents = below_header(source, list(rows.iloc[0]), rows.iloc[1:], skipped, reading)
    if named_rows:
        contents.remark("each row's first value is taken for R's row name, and skipped.")
    if credit:
        contents.remark("the notes below the table are skipped.")
    contents.undecoded = encoding_problem
    if delimiter == _ONE_COLUMN:
        contents.header_hint += " If it has several columns, set 'delimiter'."
    return contents, delimiter


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the fields of each record, with the number of lines before it."""
    reader, before = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 0
    for fields in reader:
        yield before, fields
        before = reader.line_num


def _trimmed(text: str) -> str:
    return "\n".join(line.strip(" ") for line in text.split("\n"))


def _spaced_header(lines: list[str], fixed: bool, wanted: Collection[str]) -> int | None:
    """Return the header's line if spaces, and no other mark, part the lines into a table."""
    text = _trimmed("\n".join(lines))
    unquoted = re.sub(r'"[^"\n]*"|(?<=\d),(?=\d)', "", text)
    if " " not in unquoted or any(mark in unquoted for mark in _DELIMITERS):
        return None
    try:
        starts, rows = zip(*_records(text, " "), strict=True)
    except csv.Error:
        return None
    at = 0 if fixed else find_header(rows, wanted)
    header, below = rows[at], [row for row in rows[at + 1 :] if row]
    if len(header) < 2 or has_data(header) or column_name(" ".join(header)) in wanted:
        return None
    fitting = sum(len(row) >= len(header) and has_data(row) for row in below)
    return starts[at] if 2 * fitting > len(below) else None


def _find_layout(
    text: str, given: str | None, header_row: int | None, wanted: Collection[str]
) -> tuple[str, int]:
    """Return the delimiter under which most rows are as wide as a header, and the lines above."""
    skipped = (header_row or 1) - 1
    text = text.split("\n", skipped)[-1][:_SAMPLE_CHARACTERS]
    lines = text.split("\n", SAMPLE_ROWS)[:SAMPLE_ROWS]
    if not given and (start := _spaced_header(lines, bool(header_row), wanted)) is not None:
        return " ", skipped + start
    text, opening = _trimmed(text) if given == " " else text, "".join(lines)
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
    start = 0 if header_row else find_header([[line] for line in lines], wanted)
    delimiter = given or max(_DELIMITERS, key=lines[start].count)
    return delimiter if delimiter in lines[start] else _ONE_COLUMN, skipped + start


def _parse_with_margin(
    text: str, delimiter: str, source: str, above: int
) -> tuple[pd.DataFrame, bool]:
    """Allow every row one value more than the header: an empty last one, or R's row name. The
    second result says whether it had that name."""
    sample = text[:_SAMPLE_CHARACTERS]
    try:
        found = [each for each in islice(_records(sample, delimiter), SAMPLE_ROWS) if any(each[1])]
    except csv.Error:
        found = []
    if len(sample) < len(text):
        found = found[:-1]  # it may be cut
    if len(found) > 1 and all(len(row) == len(found[0][1]) + 1 for _, row in found[1:]):
        starts, below = zip(*found[1:], strict=True)
        lines = sample.split("\n")
        if not any(row[-1].strip() for row in below):
            end = len("\n".join(lines[: starts[0]]).rstrip("\n"))
            rows = _parse(text[:end] + delimiter + text[end:], delimiter, source, above)
            if not rows.iloc[:, -1].str.strip().ne("").any():
                return rows, False
            _refuse_ragged(text, delimiter, source, above)
        names = [row[0] for row in below]
        quoted = all(lines[at].startswith('"') for at in (0, *starts))
        # Between commas, a value too many is more likely half of a number with a decimal comma.
        counted = delimiter != "," and names == [str(n + 1) for n in range(len(names))]
        if counted or (quoted and len(set(names)) == len(names)):
            rows = _parse(f'""{delimiter}{text}', delimiter, source, above)
            return rows.iloc[:, 1:], True
    return _parse(text, delimiter, source, above), False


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
        if "out of memory" in str(error):
            raise MemoryError from None
        if "EOF inside string" in str(error):
            raise InputError(
                f"{source}: a quotation mark is never closed ({error}). Close or remove it."
            ) from None
        _refuse_ragged(text, delimiter, source, above)
        raise
    if (rows.iloc[:, -1] == "").any():  # pandas pads a short row, which would shift or hide a value
        _refuse_ragged(text, delimiter, source, above)
    if '"' in text and text.rstrip().count("\n") >= len(rows) and rows.shape[1] > 1:
        _refuse_merged(rows, delimiter, source)
    return rows


def _refuse_merged(rows: pd.DataFrame, delimiter: str, source: str) -> None:
    """Stop if two stray quotation marks have made one value of what lies between them."""
    width = rows.shape[1]

    @cache
    def values(at: int) -> set[str]:
        return set(rows.iloc[1:, at].unique())

    def merged(value: str, at: int) -> bool:
        first, *between, last = (line.split(delimiter) for line in value.split("\n"))
        if any(len(cells) >= width for cells in between):
            return True
        if len(first) < width - at or len(last) <= at:
            return False
        # Both lines are as wide as a row. So may an address be, but its parts fit no column.
        cells = [*enumerate(last[:at]), *zip(range(width - 1, at, -1), first[::-1], strict=False)]
        return any(has_data([cell]) or cell in values(place) for place, cell in cells)

    for at, (_, column) in enumerate(rows.items()):
        for row, value in column[column.str.contains("\n", regex=False)].items():
            if merged(value, at):
                raise InputError(
                    f"{source}, row {row}: a quoted value runs over whole rows of the table. "
                    "Remove the stray quotation mark or, if it is one value, its line break."
                )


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
