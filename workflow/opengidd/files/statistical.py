"""Stata, SPSS and SAS files. Their missing codes, such as .a, become missing values."""

import warnings
from contextlib import suppress
from pathlib import Path

import pandas as pd

from opengidd.files.contents import Contents

READERS = {
    ".dta": "read_dta",
    ".sav": "read_sav",
    ".zsav": "read_sav",
    ".sas7bdat": "read_sas7bdat",
    ".xpt": "read_xport",
}
_UNICODE_STATA = tuple(b"<stata_dta><header><release>%d" % release for release in (118, 119))


def read_statistical(path: Path, source: str, encoding: str | None) -> Contents:
    """Columns stored in single precision stay so, for sentinels to be compared as stored."""
    import pyreadstat

    frame = None if encoding else _read_unicode_stata(path)
    read = getattr(pyreadstat, READERS[path.suffix.lower()])
    table, about = read(
        str(path),
        encoding=encoding,
        disable_datetime_conversion=True,
        metadataonly=frame is not None,
    )
    if frame is None:
        single = [name for name, kind in about.readstat_variable_types.items() if kind == "float"]
        frame = table.astype(dict.fromkeys(single, "float32")) if single else table
    return Contents(source, frame, dict(about.variable_value_labels))


def _read_unicode_stata(path: Path) -> pd.DataFrame | None:
    """pandas reads Stata 14 and later several times faster, but takes no other encoding."""
    with path.open("rb") as file:
        if not file.read(40).startswith(_UNICODE_STATA):
            return None
    with warnings.catch_warnings(), suppress(UnicodeWarning):
        warnings.simplefilter("error", UnicodeWarning)
        frame = pd.read_stata(path, convert_dates=False, convert_categoricals=False)
        return frame.astype({n: "int64" for n, kind in frame.dtypes.items() if kind.kind == "i"})
    return None
