"""Read GAMS data files without GAMS."""

from pathlib import Path

import pandas as pd

from opengidd.core.errors import InputError
from opengidd.files.published import converted


def read_symbol(path: Path, symbol: str) -> pd.DataFrame:
    """Return the columns `dim_0`, `dim_1`, ... and `value`. GDX files leave zeros out."""
    return converted(path, lambda: _parsed(path, symbol), symbol)


def _parsed(path: Path, symbol: str) -> pd.DataFrame:
    from polars_gdx import scan_gdx  # slow to import

    try:
        return pd.DataFrame(scan_gdx(path, symbol=symbol).collect().to_dict(as_series=False))
    except Exception as error:  # the reader has no exception type of its own
        raise InputError(f"{path}: cannot be read ({error}). Use the published file.") from None
