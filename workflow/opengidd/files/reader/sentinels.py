"""Codes such as -9 and 99999999, which stand for 'no answer'."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from opengidd.core.errors import listing
from opengidd.files.columns import labels, require_columns
from opengidd.files.names import column_name, tidy
from opengidd.files.reader.contents import Contents
from opengidd.files.reading import Code

_LARGE_CODE = re.compile(r"(99+[5-9]|9999+\d|8888+|7777+|10{8,})\.(00|9\d|88|77)")
"""In single precision, eight or more nines are stored as the next power of ten."""
_NEGATIVE_CODE = re.compile(r"([1-9]|([1-9])\2+|9+\d)\.(00|9[09])")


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
        contents.remark(f"codes for 'no answer' are made missing: {listing(counts)}.")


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
    """Remark on values of a numeric column that look like codes, and stand apart from the rest."""
    negative = values[values < 0].value_counts()
    is_code = [bool(_NEGATIVE_CODE.fullmatch(f"{-value:.2f}")) for value in negative.index]
    suspects = _far_out(values) + [-code for code in _far_out(-values)]
    if any(is_code) and (values >= 0).any():
        codes = negative[is_code]
        losses = negative.drop(codes.index)  # among true losses, a code shows by being frequent
        suspects += list(codes.index[codes > (2 * losses.max() if len(losses) else 0)])
    return [
        f"{source}: '{values.name}' is {f'{code:.2f}'.removesuffix('.00')} in "
        f"{(values == code).sum():,} row(s), and is used as it stands. If that means 'no answer', "
        "list it under 'missing'."
        for code in dict.fromkeys(suspects)
    ]


def _far_out(values: pd.Series) -> list[float]:
    """Return the codes at the top of a column that are over twice the size of all below them."""
    codes: list[float] = []
    apart, top = 0, values.max()
    while _LARGE_CODE.fullmatch(f"{top:.2f}"):
        codes.append(top)
        top = values[values < top].max()
        if codes[-1] > 2 * abs(top):
            apart = len(codes)
    return codes[:apart]
