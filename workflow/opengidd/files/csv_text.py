"""A table as CSV text. Pandas formats each number in Python, which is several times slower."""

import re

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

_NEEDS_QUOTES = re.compile(r'[",\r\n]')


def csv_text(table: pd.DataFrame) -> str:
    """Numbers keep every digit, and a missing value is blank."""
    lines = [",".join(map(_cell, table.columns))]
    if table.size:
        blank = '""' if table.shape[1] == 1 else ""  # an empty line would be skipped
        columns = [_cells(column).fill_null(blank) for _, column in table.items()]
        lines += pc.binary_join_element_wise(*columns, ",").to_pylist()
    return "\n".join(lines) + "\n"


def _cells(column: pd.Series) -> pa.Array:
    if column.dtype == "float64":
        digits = pa.array(column.to_numpy(), from_pandas=True).cast(pa.string())
        whole = pc.ascii_is_decimal(pc.ascii_ltrim(digits, "-"))
        return pc.binary_join_element_wise(digits, pc.if_else(whole, ".0", ""), "")
    codes, distinct = pd.factorize(column)
    return pa.array(map(_cell, distinct), pa.string()).take(pa.array(codes, mask=codes < 0))


def _cell(value: object) -> str:
    text = str(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
