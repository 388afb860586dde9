"""Write a long table again without turning its unchanged rows into text again.

Rows go in blocks, one for each scenario. A block's bytes are copied from the last version of the
file if a digest of its rows is the same, and a checksum shows that those bytes are still there.
"""

import json
import shutil
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from itertools import pairwise
from pathlib import Path
from threading import Lock
from typing import BinaryIO, NamedTuple

import numpy as np
import pandas as pd
from isal.isal_zlib import crc32

from opengidd.files.storage import write_text
from opengidd.files.tables import ready_to_write

BLOCK = 50_000
"""The most rows that are turned into text at once."""
_FEWEST = 200
"""Rows of a block, on average. Shorter blocks would cost more than they save."""


class Piece(NamedTuple):
    content: bytes
    checksum: int = 0
    size: int = 0
    """Both are of the content before it was compressed, if it was."""


class Block:
    def __init__(self, table: pd.DataFrame, start: int, stop: int, digest: str) -> None:
        self.start, self.digest, self._rows = start, digest, table.iloc[start:stop]
        self._lock, self._ready = Lock(), False

    def rows(self) -> pd.DataFrame:
        """Return them ready to write, which is done once for all the files that need it."""
        with self._lock:
            if not self._ready:
                self._rows, self._ready = ready_to_write(self._rows), True
            return self._rows


def _digests(table: pd.DataFrame, spans: list[tuple[int, int]]) -> list[str]:
    """Digest each span of rows. What is not a plain number counts by a hash of its text."""
    columns = [(name, kind.name) for name, kind in table.dtypes.items()]
    digests = [sha256(f"{columns} {stop - start}".encode()) for start, stop in spans]
    for _, column in table.items():
        if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
            values = np.ascontiguousarray(column)
        else:
            codes, distinct = pd.factorize(column, use_na_sentinel=False)
            values = pd.util.hash_array(np.array([*map(repr, distinct.tolist())], object))[codes]
        for digest, (start, stop) in zip(digests, spans, strict=True):
            digest.update(values[start:stop].data)
    return [digest.hexdigest() for digest in digests]


class Pieces:
    """`folder` holds the files' last versions, and beside it is the index of their pieces."""

    def __init__(self, folder: Path | None = None, code: str = "") -> None:
        """`code` is a digest of the code that writes the pieces."""
        self._folder, self._code = folder, code
        self._blocks: dict[int, tuple[pd.DataFrame, list[Block]]] = {}
        self._old: dict[str, list[int]] = {}
        self._new: dict[str, list[int]] = {}
        if folder:
            with suppress(OSError, ValueError, KeyError):
                self._old = json.loads(folder.with_suffix(".json").read_bytes())[code]

    def blocks(self, table: pd.DataFrame) -> list[Block]:
        if id(table) not in self._blocks:
            scenario = pd.factorize(table["scenario"])[0] if "scenario" in table else [0]
            cuts = np.flatnonzero(np.diff(scenario)) + 1
            edges = [0, *(cuts if len(cuts) * _FEWEST < len(table) else ()), len(table)]
            spans = [(n, min(n + BLOCK, b)) for a, b in pairwise(edges) for n in range(a, b, BLOCK)]
            found = zip(spans, _digests(table, spans), strict=True)
            self._blocks[id(table)] = table, [Block(table, *span, digest) for span, digest in found]
        return self._blocks[id(table)][1]

    def write(self, file: BinaryIO, name: str, key: str, make: Callable[[], Piece]) -> Piece:
        """Add a piece to the new version of the file `name`. `key` stands for all that it holds."""
        piece = self._kept(name, f"{name} {key}") or make()
        place = [file.tell(), len(piece.content), crc32(piece.content)]
        self._new[f"{name} {key}"] = [*place, piece.checksum, piece.size]
        file.write(piece.content)
        return piece

    def _kept(self, name: str, key: str) -> Piece | None:
        if self._folder and key in self._old:
            start, length, checksum, *raw = self._old[key]
            with suppress(OSError), (self._folder / name).open("rb") as file:
                file.seek(start)
                if crc32(content := file.read(length)) == checksum and len(content) == length:
                    return Piece(content, *raw)
        return None

    def save(self) -> None:
        """Record the new versions' pieces, and let the last versions go."""
        if self._folder:
            write_text(json.dumps({self._code: self._new}), self._folder.with_suffix(".json"))
            shutil.rmtree(self._folder, ignore_errors=True)
