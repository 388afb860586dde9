"""Work files: private to a run, and remade when the library changes."""

import pickle
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from opengidd.files.storage import PathLike, atomic


def packed(value: object) -> bytes:
    """Pickle and compress a value.

    Numbers compress better, and faster, with all their first bytes together, then all their second.
    """
    arrays: list[pickle.PickleBuffer] = []
    head = pickle.dumps(value, protocol=5, buffer_callback=arrays.append)
    sizes = [array.raw().nbytes for array in arrays]
    body = b"".join(
        part for a, n in zip(arrays, sizes, strict=True) for part in (a.raw(), bytes(-n % 8))
    )
    parts = (head, np.frombuffer(body, np.uint8).reshape(-1, 8).T.tobytes())
    return pickle.dumps((sizes, [(pa.compress(p, "zstd", asbytes=True), len(p)) for p in parts]))


def unpacked(content: bytes) -> Any:
    sizes, parts = pickle.loads(content)
    head, planes = (pa.decompress(part, size, "zstd") for part, size in parts)
    body = np.stack(list(np.frombuffer(planes, np.uint8).reshape(8, -1)), axis=1).ravel()
    starts = accumulate((size + -size % 8 for size in sizes), initial=0)
    return pickle.loads(
        head, buffers=[body[at : at + n] for at, n in zip(starts, sizes, strict=False)]
    )


def save(value: object, path: PathLike) -> None:
    with atomic(path) as draft:
        draft.write_bytes(packed(value))


def load(path: PathLike) -> Any:
    return unpacked(Path(path).read_bytes())
