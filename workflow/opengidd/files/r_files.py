"""R's .rds and .RData files. Factors give their labels."""

import warnings
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from opengidd.core.errors import InputError, listing
from opengidd.files.archives import choose
from opengidd.files.published import cache_folder, published_files
from opengidd.files.storage import atomic, sha256


def read_r_objects(path: Path, encoding: str | None = None) -> list[Any]:
    """Return whatever an R file holds."""
    return list(_named_objects(path, encoding).values())


def _named_objects(path: Path, encoding: str | None) -> dict[str, Any]:
    import rdata

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about R classes, which we do not need
        if path.suffix.lower() == ".rds":
            return {path.stem: rdata.read_rds(path, default_encoding=encoding)}
        return dict(rdata.read_rda(path, default_encoding=encoding))


def read_r(path: Path, source: str, encoding: str | None, name: int | str | None) -> pd.DataFrame:
    """R files are slow to read, so a published one is converted once. A user's is never copied."""
    digest = sha256(path)
    if all(published.sha256 != digest for published in published_files().values()):
        return _convert(path, source, encoding, name)
    converted = cache_folder() / "converted" / f"{digest}.parquet"
    with suppress(OSError, ValueError):  # not there yet, or damaged
        return pd.read_parquet(converted)
    table = _convert(path, source, encoding, name).infer_objects().rename(columns=str)
    with suppress(InputError), atomic(converted) as draft:  # a read-only cache only costs time
        table.to_parquet(draft, index=False)
    return table


def _convert(path: Path, source: str, encoding: str | None, name: int | str | None) -> pd.DataFrame:
    # pyreadr is far faster, but returns just one column of some .rds files.
    if path.suffix.lower() != ".rds" and encoding is None and find_spec("pyreadr"):
        import pyreadr

        objects = pyreadr.read_r(str(path))
    else:
        objects = _named_objects(path, encoding)
    frames = {str(key): item for key, item in objects.items() if isinstance(item, pd.DataFrame)}
    if not frames:
        raise InputError(f"{source}: holds no data frame. Save one to a file.")
    if name is None and len(frames) > 1:
        raise InputError(
            f"{source}: holds {len(frames)} data frames ({listing(frames)}). Set 'sheet' to one."
        )
    return frames[choose(list(frames), name, source, "data frame") if name else next(iter(frames))]
