"""Stata, SPSS and SAS files. Their missing codes, such as .a, become missing values."""

import re
import shutil
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from opengidd.core.errors import InputError
from opengidd.files.names import column_name
from opengidd.files.reader.contents import Contents
from opengidd.files.reader.encodings import UNDECODED, decoder, not_decoded, unknown_encoding

READERS = {
    ".dta": "read_dta",
    ".sav": "read_sav",
    ".zsav": "read_sav",
    ".por": "read_por",
    ".sas7bdat": "read_sas7bdat",
    ".xpt": "read_xport",
}
_TAGGED = re.compile(rb"<stata_dta><header><release>(\d+)</release><byteorder>(LSF|MSF)")
_ALIAS = 65525
"""The type of a variable that points into another frame, and has no bytes in the data."""
_OLD_MISSING = 2.0**333
"""A missing double up to format 105, which is Stata 5."""


def read_statistical(path: Path, source: str, encoding: str | None) -> Contents:
    """Columns stored in single precision stay so, for sentinels to be compared as stored."""
    release = _stata_release(path) if path.suffix.lower() == ".dta" else None
    if release in (120, 121):
        return _read_with_aliases(path, source, encoding)
    if release and not 104 <= release <= 119:
        raise InputError(
            f"{source}: Stata's file format {release} is not supported; 104 to 121 are. In Stata, "
            "save it again with 'saveold'."
        )
    contents = _read(path, source, None if path.suffix.lower() == ".por" else encoding, release)
    if release and release <= 105:
        for name in contents.frame.select_dtypes("float64"):
            contents.frame[name] = contents.frame[name].replace(_OLD_MISSING, np.nan)
    return contents


def _stata_release(path: Path) -> int | None:
    with path.open("rb") as file:
        start = file.read(64)
    if tagged := _TAGGED.match(start):
        return int(tagged[1])
    return start[0] if re.match(rb"[\x66-\x73][\x00-\x02]\x01", start) else None


def _read(path: Path, source: str, encoding: str | None, release: int | None) -> Contents:
    import pyreadstat

    def read(**options: Any) -> tuple[pd.DataFrame, Any]:
        reader = getattr(pyreadstat, READERS[path.suffix.lower()])
        table, about = reader(str(path), disable_datetime_conversion=True, **options)
        single = [name for name, kind in about.readstat_variable_types.items() if kind == "float"]
        return table.astype(dict.fromkeys(single, "float32")) if single else table, about

    failures = (pyreadstat.ReadstatError, UnicodeError)
    if not encoding:
        unicode = release in (118, 119)
        try:
            frame = _read_unicode_stata(path) if unicode else None
            table, about = read(metadataonly=frame is not None)
            return Contents(source, table if frame is None else frame, about.variable_value_labels)
        except failures as error:
            if not isinstance(error, UnicodeError) and "encoding" not in str(error):
                raise
        encoding = "cp1252" if release and not unicode else "UTF-8"
        with suppress(*failures):
            encoding = read(metadataonly=True)[1].file_encoding or encoding
    if decode := decoder(encoding):
        # ReadStat has its own names for encodings, stops at one bad byte, and moves the last
        # letter of Vietnamese text. Latin-1 hands us the bytes as they are.
        table, about = read(encoding="ISO-8859-1")
        return _decoded(Contents(source, table, about.variable_value_labels), decode, encoding)
    try:
        table, about = read(encoding=encoding)
    except pyreadstat.ReadstatError as error:
        if "character set" in str(error):
            raise InputError(unknown_encoding(source, encoding)) from None
        raise
    return Contents(source, table, about.variable_value_labels)


def _decoded(contents: Contents, decode: Callable[[bytes], str], encoding: str) -> Contents:
    multibyte = len(decode(b"\xc3\xa9")) == 1

    def text(value: Any) -> Any:
        if not isinstance(value, str) or value.isascii():
            return value
        whole = decode(value.encode("latin-1"))
        cut = re.sub(f"{UNDECODED}{{1,3}}$", "", whole)
        if multibyte and not cut.isascii():  # the field's width has cut its last letter
            whole = cut
        if re.search(UNDECODED, whole):
            contents.undecoded = not_decoded(contents.source, encoding)
        return whole

    frame = contents.frame.rename(columns=text)
    for name in frame.select_dtypes(exclude="number"):
        frame[name] = frame[name].map({value: text(value) for value in frame[name].unique()})
    contents.frame = frame
    contents.value_labels = {
        text(name): {text(code): text(label) for code, label in meanings.items()}
        for name, meanings in contents.value_labels.items()
    }
    return contents


def _read_unicode_stata(path: Path) -> pd.DataFrame:
    """pandas reads Stata 14 and later several times faster, but takes no other encoding."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", UnicodeWarning)
        try:
            frame = pd.read_stata(path, convert_dates=False, convert_categoricals=False)
        except UnicodeWarning as warning:
            raise UnicodeError(str(warning)) from None
    return frame.astype({n: "int64" for n, kind in frame.dtypes.items() if kind.kind == "i"})


def _read_with_aliases(path: Path, source: str, encoding: str | None) -> Contents:
    """Formats 120 and 121 are 118 and 119 with alias variables. A copy calls those empty text."""
    with TemporaryDirectory() as folder:
        copy = Path(shutil.copyfile(path, Path(folder, path.name)))
        with copy.open("r+b") as file:
            start = file.read(1 << 20)
            header = _TAGGED.match(start)
            found = re.search(rb"(?s)</map><variable_types>(.*?)</variable_types>", start)
            if not header or not found:
                raise ValueError("its list of variables is missing")
            types = np.frombuffer(found[1], "<u2" if header[2] == b"LSF" else ">u2").copy()
            aliases = types == _ALIAS
            types[aliases] = 0
            file.seek(header.start(1))
            file.write(b"%d" % (int(header[1]) - 2))
            file.seek(found.start(1))
            file.write(types.tobytes())
        contents = read_statistical(copy, source, encoding)
    for name in contents.frame.columns[aliases]:
        contents.unusable[column_name(name)] = (
            f"{source}: '{name}' is an alias, whose values are in another Stata frame. "
            "Run 'frunalias' in Stata, and save the file again."
        )
    return contents
