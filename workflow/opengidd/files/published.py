"""The table of published files, and the cache that holds them."""

import csv
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from opengidd.core.errors import InputError
from opengidd.files.project import PROJECT
from opengidd.files.storage import atomic, sha256

if TYPE_CHECKING:
    import pandas as pd


class Source(NamedTuple):
    file: str
    """Its place in a data folder."""
    address: str
    sha256: str
    terms: str
    credit: str


@cache
def published_files() -> dict[str, Source]:
    with (PROJECT / "resources" / "sources.csv").open(encoding="utf-8", newline="") as table:
        return {row["file"]: Source(**row) for row in csv.DictReader(table)}


def cache_folder() -> Path:
    """Return $OPENGIDD_CACHE, or the user's cache. Its `data` is laid out as --data is."""
    from platformdirs import user_cache_path

    return Path(os.environ.get("OPENGIDD_CACHE") or user_cache_path("opengidd")).absolute()


def published_digest(path: Path) -> str | None:
    """Return the file's SHA-256, if it is one of the published files."""
    with suppress(OSError):  # whoever reads it says why it cannot be read
        digest = sha256(path)
        if any(source.sha256 == digest for source in published_files().values()):
            return digest
    return None


def converted(path: Path, parse: "Callable[[], pd.DataFrame]", part: str = "") -> "pd.DataFrame":
    """Parse a published file, or a `part` of it, once on each machine. A user's is never copied."""
    import pandas as pd

    if not (digest := published_digest(path)):
        return parse()
    name = f"{digest}-{part}" if part else digest
    file = cache_folder() / "converted" / f"{name}.parquet"
    with suppress(OSError, ValueError):  # not there yet, or damaged
        return pd.read_parquet(file)
    table = parse()
    with suppress(InputError), atomic(file) as draft:  # a read-only cache only costs time
        table.to_parquet(draft)
    return table
