"""The table of published files, and the cache that holds them."""

import csv
import os
from functools import cache
from pathlib import Path
from typing import NamedTuple

from opengidd.files.project import PROJECT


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
