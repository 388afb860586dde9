"""R's .rds and .RData files. Factors give their labels."""

import bz2
import gzip
import lzma
import warnings
from collections.abc import Callable
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from opengidd.core.errors import InputError, listing
from opengidd.files.published import converted, published_digest
from opengidd.files.reader.archives import choose
from opengidd.files.reader.r_codes import without_codes
from opengidd.files.reader.r_frames import data_frames

_UNPACKERS: dict[bytes, Callable[[bytes], bytes]] = {
    b"\x1f\x8b": gzip.decompress,
    b"BZ": bz2.decompress,
    b"\xfd7": lzma.decompress,
}
_LARGE = 5_000_000
"""Unpacked bytes, above which pyreadr's speed matters."""
_BEYOND_PYREADR = (b"integer64", b"labelled", b"\0\0\0\3dim", b"POSIXlt")
"""Names of the classes and attributes that it ignores."""


def read_r_objects(path: Path) -> list[Any]:
    """Return whatever an R file holds."""
    import rdata

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about R classes, which we do not need
        if path.suffix.lower() == ".rds":
            return [rdata.read_rds(path)]
        return list(rdata.read_rda(path).values())


def read_r(path: Path, source: str, encoding: str | None, name: int | str | None) -> pd.DataFrame:
    """R files are slow to read, so a published one is converted once. A user's is never copied.

    The labels of haven's labelled columns are in the result's `attrs`, as 'value_labels'.
    """
    if not published_digest(path):
        return _choose(_frames(path, source, encoding, published=False), source, name)

    def parse() -> pd.DataFrame:
        table = _choose(_frames(path, source, encoding, published=True), source, name)
        table.attrs.clear()  # the cache keeps no labels
        return table.infer_objects().rename(columns=str).reset_index(drop=True)

    return converted(path, parse)


def _frames(
    path: Path, source: str, encoding: str | None, published: bool
) -> dict[str, pd.DataFrame]:
    def unpacked() -> bytes:
        content = path.read_bytes()
        return _UNPACKERS.get(content[:2], bytes)(content)

    content = b"" if published else unpacked()
    plain = len(content) > _LARGE and not any(name in content for name in _BEYOND_PYREADR)
    # pyreadr is far faster, but returns just one column of some .rds files.
    suits = (published or plain) and path.suffix.lower() != ".rds" and encoding is None
    if suits and find_spec("pyreadr"):
        import pyreadr

        with suppress(pyreadr.LibrdataError, pyreadr.PyreadrError, ValueError):  # as at a bad byte
            objects = pyreadr.read_r(str(path))
            return {
                str(n): _with_logicals(item)
                for n, item in objects.items()
                if isinstance(item, pd.DataFrame)
            }
    content, codes = without_codes(unpacked()) if published else (content, {})
    frames = data_frames(content, path.stem, source, encoding)
    for column, values in codes.items():
        frames[path.stem].isetitem(column, values)
    return frames


def _with_logicals(frame: pd.DataFrame) -> pd.DataFrame:
    """pyreadr leaves a logical column that has an NA as objects, which would be taken for words."""
    kinds = {name: pd.api.types.infer_dtype(column) for name, column in frame.items()}
    return frame.astype({name: kind for name, kind in kinds.items() if kind == "boolean"})


def _choose(frames: dict[str, pd.DataFrame], source: str, name: int | str | None) -> pd.DataFrame:
    if not frames:
        raise InputError(f"{source}: holds no data frame. Save one to a file.")
    if name is None and len(frames) > 1:
        raise InputError(
            f"{source}: holds {len(frames)} data frames ({listing(frames)}). Set 'sheet' to one."
        )
    return frames[choose(list(frames), name, source, "data frame") if name else next(iter(frames))]
