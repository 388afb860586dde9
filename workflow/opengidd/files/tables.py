"""Turn tables into text. Arrow does it several times as fast as pandas."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from opengidd.core.arrays import Floats

_TENS = 10.0 ** np.arange(23)  # higher powers of 10 are not exact
_DIGITS = pd.ArrowDtype(pa.binary())
"""Marks a column of numbers that are already written out."""


def csv_header(names: Iterable[object]) -> bytes:
    return ((",".join(map(_quoted, names)) or '""') + "\n").encode()


def csv_lines(rows: pd.DataFrame) -> pa.Buffer:
    cells = (digits(c) if holds_numbers(c) else each_written(c, _quoted) for _, c in rows.items())
    lines = pc.binary_join_element_wise(*cells, ",", null_handling="replace")
    if rows.shape[1] == 1:  # an empty line would be skipped
        lines = pc.if_else(pc.equal(lines, ""), '""', lines)
    return run_together(lines, "\n")


def ready_to_write(table: pd.DataFrame) -> pd.DataFrame:
    """Do once what every format needs: turn numbers into digits, and find the distinct texts."""

    def ready(column: pd.Series) -> object:
        if column.dtype == "float64" and not np.isinf(column).any():
            return pd.array(digits(column).cast(pa.binary()), _DIGITS)
        return column.astype("category") if isinstance(column.dtype, pd.StringDtype) else column

    table = table.reset_index(drop=True)
    return pd.DataFrame({name: ready(column) for name, column in table.items()})


def rounded(table: pd.DataFrame, significant: int) -> pd.DataFrame:
    """Keep so many digits of each number."""

    def shorter(column: pd.Series) -> Floats:
        values = column.to_numpy()
        size = np.log10(np.abs(values), out=np.zeros(len(values)), where=np.abs(values) > 0)
        scale = _TENS.take((significant - 1 - np.floor(size)).clip(0).astype(int), mode="clip")
        return np.rint(values * scale) / scale

    return table.assign(**{name: shorter(own) for name, own in table.select_dtypes(float).items()})


def holds_numbers(column: pd.Series) -> bool:
    return column.dtype.kind in "iuf" or column.dtype == _DIGITS


def run_together(*parts: "pa.Array | str") -> pa.Buffer:
    """Return each row's parts in turn, as the bytes that Arrow holds, with no copy into Python."""
    _, offsets, content = (rows := pc.binary_join_element_wise(*parts, "")).buffers()
    return content[: np.frombuffer(offsets, np.int32)[len(rows)]]


def digits(column: pd.Series) -> pa.Array:
    """Return numbers as the shortest text that reads back exactly. A missing one is null."""
    return pa.array(column, from_pandas=True).cast(pa.string())


def each_written(column: pd.Series, write: Callable[[object], str]) -> pa.Array:
    """Return any column as text, writing each distinct value once. A missing one is null."""
    codes, distinct = pd.factorize(column)
    texts = pa.array(map(write, distinct.tolist()), pa.string())
    return texts.take(pa.array(codes, mask=codes < 0))


def _quoted(value: object) -> str:
    text = str(value)
    return '"' + text.replace('"', '""') + '"' if set(text) & set('",\r\n') else text
