"""Codes such as -9 and 99999999, which stand for 'no answer'."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from opengidd.core.errors import listing
from opengidd.files.columns import labels, require_columns
from opengidd.files.contents import Contents
from opengidd.files.names import column_name, tidy
from opengidd.files.reading import Code


def blank_sentinels(
    contents: Contents, missing: Sequence[Code] | Mapping[str, Sequence[Code]]
) -> None:
    """Make the declared codes, or the codes with those labels, missing values."""
    frame = contents.frame
    if isinstance(missing, Mapping):
        by_column = {column_name(name): codes for name, codes in missing.items()}
        require_columns(frame, by_column, f"{contents.source}, under 'missing'")
    else:
        by_column = dict.fromkeys(frame.columns, missing)
    counts = []
    for name, codes in by_column.items():
        words = {tidy(code) for code in codes}
        meanings = contents.value_labels.get(name, {}) | contents.spellings.get(name, {})
        words |= {str(code) for code, label in meanings.items() if tidy(label) in words}
        found = _among(frame[name], words)
        if found.any():
            column = frame[name]
            if column.dtype.kind in "iu" and column.abs().max() > 2**53:
                column = labels(column)  # as floats, long identifiers would lose digits
            frame[name] = column.mask(found)
            counts.append(f"{found.sum():,} in {name}")
    if counts:
        contents.remarks.append(f"codes for 'no answer' are made missing: {listing(counts)}.")


def _among(column: pd.Series, words: set[str]) -> pd.Series:
    values = pd.to_numeric(pd.Series(list(words)), errors="coerce").dropna()
    if pd.api.types.is_numeric_dtype(column):
        # In single precision, 99999999 is stored as 100000000.
        return column.isin(values.astype("float32") if column.dtype == "float32" else values)
    text = labels(column)
    distinct = pd.Series(text.dropna().unique())
    found = distinct.isin(words) | pd.to_numeric(distinct, errors="coerce").isin(values)
    return text.isin(distinct[found])


def suspected_sentinels(values: pd.Series, source: str) -> list[str]:
    """Remark on a run of nines that lies far outside the other values of a numeric column."""
    top, bottom = values.max(), values.min()
    suspects = []
    if re.fullmatch(r"9{4,}[789]", f"{top:.0f}") and top > 2 * values[values < top - 2].max():
        suspects.append(top)
    if re.fullmatch(r"-9+\.0", f"{bottom:.1f}") and values[values > bottom].min() >= 0:
        suspects.append(bottom)
    return [
        f"{source}: '{values.name}' is {code:.0f} in {(values == code).sum():,} row(s), and is "
        "used as it stands. If that means 'no answer', list it under 'missing'."
        for code in suspects
    ]
