"""The one reader of data files. docs/files.md gives its rules."""

import re
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from opengidd.core.errors import InputError, listing
from opengidd.files.names import column_name
from opengidd.files.reader.archives import ARCHIVES, unpacked
from opengidd.files.reader.contents import Contents
from opengidd.files.reader.delimited import read_delimited
from opengidd.files.reader.diagnosis import diagnosed, refuse_disguised
from opengidd.files.reader.encodings import UNDECODED, not_decoded
from opengidd.files.reader.notation import plain_numbers
from opengidd.files.reader.r_files import read_r
from opengidd.files.reader.sentinels import blank_sentinels
from opengidd.files.reader.statistical import READERS, read_statistical
from opengidd.files.reader.workbooks import read_workbook
from opengidd.files.reading import Reading
from opengidd.files.storage import PathLike

_DELIMITED = (".csv", ".tsv", ".tab", ".txt", ".dat", ".prn")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_R = (".rda", ".rdata", ".rds")
TYPES = (*_DELIMITED, *READERS, *_WORKBOOKS, *_R, ".parquet")


def read_file(
    path: PathLike, reading: Reading | None = None, wanted: Collection[str] = ()
) -> Contents:
    """Read a table by its file type. Call `require` on the result for the columns that you use.

    Headers are trimmed and in lower case, and rows are numbered from 1. Delimited text stays text
    until `numbers` converts a column, so long identifiers and leading zeros survive.
    `wanted` are column names that help to tell a workbook's data from its other sheets.
    """
    path, reading = Path(path), reading or Reading()
    if path.suffix.lower() not in (*TYPES, *ARCHIVES):
        raise InputError(f"{path}: unknown file type. Save it as one of {listing(TYPES, 30)}.")
    if not path.is_file():
        raise InputError(f"{path}: no such file. Check the path.")
    with (
        diagnosed(path, str(path)),
        unpacked(path, reading.member, TYPES) as (file, source),
        diagnosed(file, source),
    ):
        return _finished(*_read(file, source, reading, wanted), reading)


def read_table(
    path: PathLike, reading: Reading | None = None, required: Collection[str] = ()
) -> pd.DataFrame:
    """Read a table of which every column must be usable, with labels in place of codes."""
    contents = read_file(path, reading)
    contents.require([*required, *contents.unusable])
    return contents.labelled()


def _finished(
    contents: Contents, text: pd.DataFrame | None, delimiter: str | None, reading: Reading
) -> Contents:
    source = contents.source
    if contents.frame.empty:
        raise InputError(f"{source}: the table has no rows. Check that it is the right file.")
    _name_columns(contents)
    frame = contents.frame
    if text is not None:
        text = text.set_axis(frame.columns, axis="columns").set_axis(frame.index)
        _rewrite_numbers(contents, text, reading.decimal, delimiter)
    elif reading.decimal:
        written = [name for name in frame if pd.api.types.is_string_dtype(frame[name].dropna())]
        _rewrite_numbers(contents, frame[written].astype("string"), reading.decimal, None)
    if reading.missing:
        blank_sentinels(contents, reading.missing)
    for name, kind in frame.dtypes.items():
        if kind == "float32":
            frame[name] = frame[name].astype("float64")
        elif contents.undecoded and kind.kind in "OU":
            texts = [each for each in frame[name].unique() if isinstance(each, str)]
            if re.search(UNDECODED, "".join(texts)):
                bad = frame[name].astype("string").str.contains(UNDECODED, na=False)
                problem = f"{contents.undecoded} See column '{name}', row {bad.idxmax()}."
                contents.unusable.setdefault(str(name), problem)
    for name, meanings in contents.value_labels.items():
        if re.search(UNDECODED, "".join(meanings.values())):
            contents.remark(
                f"some labels of '{name}' are not decoded. Use its codes, or set 'encoding'."
            )
    return contents


def _read(
    file: Path, source: str, reading: Reading, wanted: Collection[str]
) -> tuple[Contents, pd.DataFrame | None, str | None]:
    """Return the table, any cells in which numbers are written as text, and the delimiter."""
    kind = file.suffix.lower()
    if kind in _DELIMITED or (kind == ".xls" and _is_tabbed(file)):
        refuse_disguised(file, source)
        contents, delimiter = read_delimited(file, source, reading, wanted)
        return contents, contents.frame, delimiter
    if kind in _WORKBOOKS:
        return *read_workbook(file, source, reading, wanted), None
    if kind in READERS:
        return read_statistical(file, source, reading.encoding), None, None
    if kind in _R:
        frame = read_r(file, source, reading.encoding, reading.sheet)
        meanings = frame.attrs.pop("value_labels", {})
        problem = not_decoded(source, reading.encoding)
        return Contents(source, frame, meanings, undecoded=problem), None, None
    frame = pd.read_parquet(file)
    stored = [name for name in frame.index.names if name and name not in frame]
    return Contents(source, frame.reset_index(stored) if stored else frame), None, None


def _is_tabbed(file: Path) -> bool:
    """The IMF, among others, publishes text with tabs under the ending of a workbook."""
    with file.open("rb") as stream:
        start = stream.read(200).replace(b"\0", b"")
    return bool(re.match(rb"(\xff\xfe|\xef\xbb\xbf)?[ -;=-~]+\t", start))


def _name_columns(contents: Contents) -> None:
    names: dict[str, None] = {}
    for at, header in enumerate(contents.frame.columns):
        name = column_name(header)
        if name in names:
            contents.unusable[name] = (
                f"{contents.source}: two columns are named '{name}'. Rename one."
            )
            name = f"{name} ({at + 1})"
        if contents.undecoded and re.search(UNDECODED, name):
            contents.unusable[name] = contents.undecoded
            contents.header_hint = f"Its header is not decoded: {contents.undecoded}"
        names[name] = None
    contents.frame = contents.frame.set_axis(list(names), axis="columns")
    contents.frame.index = pd.RangeIndex(1, len(contents.frame) + 1)
    contents.frame.attrs.clear()
    contents.value_labels = {column_name(n): each for n, each in contents.value_labels.items()}


def _rewrite_numbers(
    contents: Contents, text: pd.DataFrame, decimal: str | None, delimiter: str | None
) -> None:
    found = plain_numbers(text, decimal, delimiter)
    for name, plain in found.rewritten.items():
        changed = plain.notna() & (plain != text[name])
        contents.spellings[name] = dict(zip(plain[changed], text[name][changed], strict=True))
        contents.frame[name] = plain.fillna(contents.frame[name])
    for name, problem in found.unusable.items():
        contents.unusable[name] = f"{contents.source}, column '{name}', {problem}"
    for remark in found.remarks:
        contents.remark(remark)
