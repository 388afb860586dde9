"""Whole tables, in and out."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from opengidd.files.columns import labels, numbers, require_columns
from opengidd.files.reader.r_files import read_r_objects
from opengidd.files.storage import PathLike, atomic

if TYPE_CHECKING:
    from opengidd.files.reading import Reading

__all__ = [
    "labels",
    "numbers",
    "read_r_objects",
    "read_table",
    "require_columns",
    "write_csv",
]


def read_table(
    path: PathLike,
    encoding: str | None = None,
    value_labels: bool = False,
    *,
    reading: "Reading | None" = None,
) -> pd.DataFrame:
    """Read a table by its file type, with headers trimmed and in lower case.

    Labelled columns give their codes, or with `value_labels` their labels. Delimited text stays
    text until `numbers` converts a column, so long identifiers and leading zeros survive. Rows are
    numbered from 1.
    """
    from opengidd.files.reader.read import read_file  # most jobs only write tables
    from opengidd.files.reading import Reading

    reading = reading or Reading()
    contents = read_file(
        path, reading.model_copy(update={"encoding": encoding or reading.encoding})
    )
    contents.require(contents.unusable)
    return contents.labelled() if value_labels else contents.frame


def write_csv(table: pd.DataFrame, path: PathLike) -> None:
    """Write a table as UTF-8 CSV, atomically. Arrow does it several times as fast as pandas."""

    def cells(column: pd.Series) -> pa.Array:
        return digits(column) if column.dtype.kind in "iuf" else each_written(column, _quoted)

    with atomic(path) as draft, draft.open("wb") as file:
        file.write(((",".join(map(_quoted, table.columns)) or '""') + "\n").encode())
        if table.size:
            columns = (cells(column).fill_null("") for _, column in table.items())
            lines = pc.binary_join_element_wise(*columns, ",")
            file.write(run_together(pc.if_else(pc.equal(lines, ""), '""', lines), "\n"))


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
