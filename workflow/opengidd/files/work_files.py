"""Work files: private to a run, and remade when the library changes."""

import pickle
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
from numcodecs import blosc
from numpy.typing import NDArray

from opengidd.files.storage import PathLike, atomic

_CHUNK = 1 << 28
"""Blosc takes at most 2 GB at once."""


def packed(value: object) -> bytes:
    """Pickle and compress a value. Each array starts on a multiple of eight bytes, so that Blosc
    can put all numbers' first bytes together, then all their second."""
    arrays: list[pickle.PickleBuffer] = []
    head = pickle.dumps(value, protocol=5, buffer_callback=arrays.append)
    parts = [memoryview(head), *(array.raw() for array in arrays)]
    body = b"".join(each for part in parts for each in (part, bytes(-part.nbytes % 8)))
    chunks = [
        blosc.compress(chunk.view(np.uint64), b"zstd", 1, blosc.SHUFFLE, 1 << 20)
        for chunk in _chunks(np.frombuffer(body, np.uint8))
    ]
    return pickle.dumps(([part.nbytes for part in parts], chunks))


def unpacked(content: bytes) -> Any:
    sizes, chunks = pickle.loads(content)
    *starts, end = accumulate((size + -size % 8 for size in sizes), initial=0)
    body = np.empty(end, np.uint8)
    for chunk, place in zip(chunks, _chunks(body), strict=True):
        blosc.decompress(chunk, place)
    head, *arrays = (body[at : at + size] for at, size in zip(starts, sizes, strict=True))
    return pickle.loads(head.data, buffers=arrays)


def _chunks(body: NDArray[np.uint8]) -> list[NDArray[np.uint8]]:
    return np.split(body, range(_CHUNK, body.size, _CHUNK))


def save(value: object, path: PathLike) -> None:
    with atomic(path) as draft:
        draft.write_bytes(packed(value))


def load(path: PathLike) -> Any:
    return unpacked(Path(path).read_bytes())
