"""The one reader of tabular files, and strict conversion of their columns."""

import csv
import io
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from opengidd.core.errors import InputError, listing, suggestion
from opengidd.files.published import cache_folder, published_files
from opengidd.files.storage import PathLike, atomic, sha256
from opengidd.files.text import read_text

MISSING_NUMBERS = ("", ".", "..", "NA", "NaN", "nan")
"""Text that means 'missing' in a numeric column. In a text column only a blank does."""


def read_table(
    path: PathLike, encoding: str | None = None, value_labels: bool = False
) -> pd.DataFrame:
    """Read a table by its file type, with headers trimmed and in lower case.

    Labelled columns give their codes, or with `value_labels` their labels. Delimited text stays
    text until `numbers` converts a column, so long identifiers and leading zeros survive. Rows are
    numbered from 1.
    """
    path = Path(path)
    reader = _READERS.get(path.suffix.lower())
    if reader is None:
        raise InputError(f"{path}: unknown file type. Save it as one of {listing(_READERS)}.")
    if not path.is_file():
        raise InputError(f"{path}: no such file. Check the path.")
    try:
        table = reader(path, encoding)
        if value_labels:
            for name, meanings in table.attrs.get("value_labels", {}).items():
                table[name] = table[name].map(meanings).fillna(table[name])
        table.attrs.clear()
    except InputError:
        raise
    except Exception as error:  # each library has failures of its own
        raise InputError(
            f"{path}: cannot be read as a {path.suffix} file ({str(error).strip()}). "
            "Check that it is whole and of that type."
        ) from None
    table.columns = [str(name).strip().lower() for name in table.columns]
    repeated = [name for name in table.columns[table.columns.duplicated()] if name]
    if repeated:
        raise InputError(f"{path}: two columns are named '{repeated[0]}'. Rename one.")
    if table.empty:
        raise InputError(f"{path}: the table has no rows. Check that it is the right file.")
    table.index = pd.RangeIndex(1, len(table) + 1)
    return table


def require_columns(table: pd.DataFrame, names: Iterable[str], source: object) -> None:
    """Stop if the table lacks any of the columns."""
    absent = [name for name in names if name not in table.columns]
    if absent:
        close = suggestion(absent[0], table.columns)
        hint = close if close.startswith("Did") else f"It has: {listing(table.columns, 20)}."
        raise InputError(
            f"{source}: no column {listing(repr(name) for name in absent)}. "
            f"Add it, or correct the name. {hint}"
        )


def numbers(column: pd.Series, source: object) -> pd.Series:
    """Convert a column to floats, with NaN for missing values. Other text is an error."""
    if pd.api.types.is_numeric_dtype(column):
        values = column.astype("float64")
        wrong = np.isinf(values)
    else:
        text = labels(column)
        text = text.mask(text.isin(MISSING_NUMBERS))
        try:
            values = text.astype("float64")
        except ValueError:
            values = pd.to_numeric(text, errors="coerce").astype("float64")
        wrong = text.notna() & ~np.isfinite(values)
    if wrong.any():
        row = wrong.idxmax()
        raise InputError(
            f"{source}, column '{column.name}', row {row}: '{column[row]}' is not a number. "
            "Write numbers with a decimal point and no thousands separator."
        )
    return values


def labels(column: pd.Series) -> pd.Series:
    """Convert a column to trimmed text, with whole numbers written without decimals."""
    column = column.infer_objects()
    if pd.api.types.is_float_dtype(column):
        known = column.dropna()
        if ((known % 1 == 0) & (known.abs() < 2**63)).all():
            column = column.astype("Int64")
    text = column.astype("string").str.strip()
    return text.mask(text.fillna("") == "")


def write_csv(table: pd.DataFrame, path: PathLike) -> None:
    """Write a table as UTF-8 CSV, atomically."""
    with atomic(path) as draft:
        table.to_csv(draft, index=False, lineterminator="\n")


def read_own_csv(path: PathLike) -> pd.DataFrame:
    """Read back, to the last digit, a table that `write_csv` wrote."""
    return pd.read_csv(path, keep_default_na=False, na_values="", float_precision="round_trip")


def _read_delimited(path: Path, encoding: str | None) -> pd.DataFrame:
    text = read_text(path, encoding).lstrip("\r\n")
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    rows = pd.read_csv(
        io.StringIO(text), sep=delimiter, dtype=str, header=None, keep_default_na=False
    )
    # pandas pads a short row with blanks, which would shift or hide a value.
    if (rows.iloc[:, -1] == "").any():
        lines = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
        for fields in lines:
            if any(field.strip() for field in fields) and len(fields) < rows.shape[1]:
                raise InputError(
                    f"{path}, line {lines.line_num}: {len(fields)} values under "
                    f"{rows.shape[1]} headers. Complete the line."
                )
    body = rows.iloc[1:].set_axis(rows.iloc[0], axis="columns")
    return body[(body != "").any(axis="columns")]


def _read_statistical(path: Path, encoding: str | None) -> pd.DataFrame:
    import pyreadstat

    readers: dict[str, Callable[..., tuple[pd.DataFrame, Any]]] = {
        ".dta": pyreadstat.read_dta,
        ".sav": pyreadstat.read_sav,
        ".sas7bdat": pyreadstat.read_sas7bdat,
    }
    read = readers[path.suffix.lower()]
    table, metadata = read(str(path), encoding=encoding, disable_datetime_conversion=True)
    table.attrs["value_labels"] = metadata.variable_value_labels
    return table


def read_r_objects(path: Path, encoding: str | None = None) -> list[Any]:
    """Return whatever an R file holds."""
    import rdata

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about R classes, which we do not need
        if path.suffix.lower() == ".rds":
            return [rdata.read_rds(path, default_encoding=encoding)]
        return list(rdata.read_rda(path, default_encoding=encoding).values())


def _read_r(path: Path, encoding: str | None) -> pd.DataFrame:
    """R files are slow to read, so a published one is converted once. A user's is never copied."""
    digest = sha256(path)
    if all(source.sha256 != digest for source in published_files().values()):
        return _convert_r(path, encoding)
    converted = cache_folder() / "converted" / f"{digest}.parquet"
    with suppress(OSError, ValueError):  # not there yet, or damaged
        return pd.read_parquet(converted)
    table = _convert_r(path, encoding).infer_objects().rename(columns=str)
    with suppress(InputError), atomic(converted) as draft:  # a read-only cache only costs time
        table.to_parquet(draft, index=False)
    return table


def _convert_r(path: Path, encoding: str | None) -> pd.DataFrame:
    # pyreadr is far faster, but returns just one column of some .rds files.
    if path.suffix.lower() != ".rds" and encoding is None and find_spec("pyreadr"):
        import pyreadr

        objects = list(pyreadr.read_r(str(path)).values())
    else:
        objects = read_r_objects(path, encoding)
    frames = [item for item in objects if isinstance(item, pd.DataFrame)]
    if len(frames) != 1:
        raise InputError(f"{path}: holds {len(frames)} data frames. Save one to a file.")
    return frames[0]


_READERS: dict[str, Callable[[Path, str | None], pd.DataFrame]] = {
    **dict.fromkeys((".csv", ".tsv", ".txt"), _read_delimited),
    **dict.fromkeys((".dta", ".sav", ".sas7bdat"), _read_statistical),
    **dict.fromkeys((".rda", ".rdata", ".rds"), _read_r),
    ".xlsx": lambda path, _: pd.read_excel(
        path, engine="calamine", dtype=str, keep_default_na=False
    ),
    ".parquet": lambda path, _: pd.read_parquet(path),
}
