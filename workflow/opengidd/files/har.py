"""GEMPACK header array (HAR) files.

A file is a run of Fortran records, each framed by its length. A header is a four-character name,
a record with its type and shape, and then its data, in column-major order.
"""

import math
import struct
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from opengidd.core.errors import InputError
from opengidd.files.storage import PathLike, atomic, read_bytes

MAX_CELLS = 200_000_000
"""Ten times the largest array of a full GTAP database; a larger shape means a damaged file."""
MAX_FILE_CELLS = 1_000_000_000
"""In all the headers of a file. A sparse header takes memory that its bytes do not show."""

_PAD = b"    "
_LABEL = 12
_CELLS_PER_RECORD = 7_000


@dataclass(frozen=True)
class Header:
    """One array. Text headers are one-dimensional arrays of strings."""

    values: NDArray[Any]
    description: str = ""
    sets: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """The name and elements of each dimension's set, where the file records them."""


def read_har(path: PathLike) -> dict[str, Header]:
    """Read every header, by its name in upper case."""
    headers, cells = {}, 0
    for name, records in _split_headers(path).items():
        try:
            headers[name] = _decode(records)
        except (struct.error, ValueError, IndexError, StopIteration) as error:
            reason = str(error) if type(error) is ValueError else "its data ends early"
            raise InputError(
                f"{path}, header {name}: damaged or truncated ({reason}). Copy the file again."
            ) from None
        cells += headers[name].values.size
        if cells > MAX_FILE_CELLS:
            raise InputError(
                f"{path}: over the limit of {MAX_FILE_CELLS:,} values. Split the file."
            )
    return headers


def _split_headers(path: PathLike) -> dict[str, list[memoryview]]:
    content = memoryview(read_bytes(path))
    if content[:4] != struct.pack("<i", 4):
        raise InputError(
            f"{path}: not a header array file, or one in the old Lahey format. "
            "Open it in ViewHAR and save it again."
        )
    headers: dict[str, list[memoryview]] = {}
    name, start = "", 0
    while start < len(content):
        frame = content[start : start + 4]
        end = start + 4 + int.from_bytes(frame, "little")
        if content[end : end + 4] != frame:
            place = f", header {name}" if name else ""
            raise InputError(
                f"{path}{place}: truncated or damaged at byte {start:,}. Copy the file again."
            )
        record = content[start + 4 : end]
        if len(record) == 4:
            name = _text(record).upper()
            if name in headers:
                raise InputError(f"{path}: header {name} appears twice. Remove one.")
            headers[name] = []
        else:
            headers[name].append(record)
        start = end + 4
    return headers


def _text(raw: memoryview | bytes) -> str:
    return bytes(raw).decode("latin-1").strip(" \0")


def _ints(record: memoryview, offset: int, count: int) -> tuple[int, ...]:
    return struct.unpack_from(f"<{count}i", record, offset)


def _decode(content: list[memoryview]) -> Header:
    records = iter(content)
    first = next(records)
    kind, storage, description = _text(first[4:6]), _text(first[6:10]), _text(first[10:80])
    shape = _ints(first, 84, *_ints(first, 80, 1))
    if not 0 < len(shape) <= 7 or min(shape) < 0:
        raise ValueError(f"impossible shape {shape}")
    if math.prod(max(size, 1) for size in shape) > MAX_CELLS:
        raise ValueError(f"its shape {shape} is over the limit of {MAX_CELLS:,} values")
    if storage not in ("FULL", "SPSE"):
        raise ValueError(f"unknown storage '{storage}'")
    if kind == "1C":
        strings = _read_strings(records, shape[1]) if shape[0] else ()
        if len(strings) != shape[0] or (strings and next(records, None) is not None):
            raise ValueError(f"{len(strings)} of {shape[0]} strings")
        return Header(np.array(strings, dtype=str), description)
    if kind in ("2I", "2R"):
        blocks = [(_ints(record, 16, 4), record[32:]) for record in records]
        return Header(_assembled(blocks, shape, "<i4" if kind == "2I" else "<f4"), description)
    if kind not in ("RE", "RL"):
        raise ValueError(f"unknown type '{kind}'")
    sets = _read_sets(records, shape) if kind == "RE" else ()
    values = _read_sparse(records, shape) if storage == "SPSE" else _read_full(records, shape)
    rank = max([len(sets)] + [axis + 1 for axis, size in enumerate(shape) if size != 1])
    return Header(values.reshape(shape[:rank]), description, sets)


def _read_strings(records: Iterator[memoryview], width: int) -> tuple[str, ...]:
    strings: list[str] = []
    while True:
        record = next(records)
        remaining, _, count = _ints(record, 4, 3)
        if width < 1 or len(record) != 16 + count * width:
            raise ValueError("a list of names has the wrong length")
        strings += [_text(record[at : at + width]) for at in range(16, len(record), width)]
        if remaining <= 1:
            return tuple(strings)


def _read_sets(
    records: Iterator[memoryview], shape: tuple[int, ...]
) -> tuple[tuple[str, tuple[str, ...]], ...]:
    record = next(records)
    (rank,) = _ints(record, 12, 1)
    if not 0 <= rank <= len(shape):
        raise ValueError(f"{rank} sets")
    flags_at = 32 + _LABEL * rank
    known: dict[str, tuple[str, ...]] = {}
    sets = []
    for axis in range(rank):
        name = _text(record[32 + _LABEL * axis :][:_LABEL])
        has_labels = record[flags_at + axis] == ord("k")
        if has_labels and name not in known:
            known[name] = _read_strings(records, _LABEL)
        if has_labels and len(known[name]) != shape[axis]:
            raise ValueError(f"set {name} does not fit its dimension")
        sets.append((name, known[name] if has_labels else ()))
    return tuple(sets)


def _assembled(
    blocks: list[tuple[tuple[int, ...], memoryview]], shape: tuple[int, ...], dtype: str
) -> NDArray[Any]:
    """Each block has its first and last position in every dimension, and then its values."""
    array, written = np.zeros(shape, dtype, order="F"), np.zeros(shape, bool, order="F")
    for bounds, content in blocks:
        values = np.frombuffer(content, dtype)
        limits = list(zip(bounds[::2], bounds[1::2], shape, strict=True))
        if any(not 1 <= low <= high + 1 <= size + 1 for low, high, size in limits):
            raise ValueError("a block of values lies outside the array")
        cells = tuple(slice(low - 1, high) for low, high, _ in limits)
        block = array[cells]
        if block.size != values.size:
            raise ValueError("a block of values has the wrong length")
        if written[cells].any():
            raise ValueError("two blocks of values overlap")
        block[...], written[cells] = values.reshape(block.shape, order="F"), True
    _require_all(int(np.count_nonzero(written)), array.size)
    return array


def _require_all(filled: int, expected: int) -> None:
    if filled != expected:
        raise ValueError(f"{filled:,} of {expected:,} values")


def _read_full(records: Iterator[memoryview], shape: tuple[int, ...]) -> NDArray[Any]:
    if _ints(next(records), 12, len(shape)) != shape:
        raise ValueError("its two records of the shape differ")
    blocks = [(_ints(bounds, 8, 2 * len(shape)), next(records)[8:]) for bounds in records]
    return _assembled(blocks, shape, "<f4")


def _read_sparse(records: Iterator[memoryview], shape: tuple[int, ...]) -> NDArray[Any]:
    (expected,) = _ints(next(records), 4, 1)
    flat = np.zeros(math.prod(shape), "<f4")
    written = np.zeros(flat.size, bool)
    filled = 0
    for record in records:
        (count,) = _ints(record, 12, 1)
        if len(record) < 16 + 8 * count or count < 0:
            raise ValueError("a block of values has the wrong length")
        positions = np.frombuffer(record, "<i4", count, 16)
        if count and (positions.min() < 1 or positions.max() > flat.size):
            raise ValueError("a value lies outside the array")
        flat[positions - 1] = np.frombuffer(record, "<f4", count, 16 + 4 * count)
        if written[positions - 1].any() or np.unique(positions).size < count:
            raise ValueError("two values share a position")
        written[positions - 1] = True
        filled += count
    _require_all(filled, expected)
    return flat.reshape(shape, order="F")


def write_har(headers: Mapping[str, Header], path: PathLike) -> None:
    """Write text, integer and labelled real headers. Reals are stored in single precision."""
    with atomic(path) as draft, draft.open("wb") as file:
        for name, header in headers.items():
            try:
                for record in _encode(name, header):
                    frame = struct.pack("<i", len(record))
                    file.write(frame + record + frame)
            except ValueError as error:
                raise InputError(f"{path}, header {name}: {error}. Rename it.") from None


def _fixed(text: str, width: int) -> bytes:
    if len(text) > width or max(map(ord, text), default=0) > 255:
        raise ValueError(f"'{text}' is not {width} or fewer Latin-1 characters")
    return text.encode("latin-1").ljust(width)


def _pack(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}i", *values)


def _strings_record(strings: tuple[str, ...], width: int) -> bytes:
    count = len(strings)
    return _PAD + _pack(1, count, count) + b"".join(_fixed(text, width) for text in strings)


def _encode(name: str, header: Header) -> Iterator[bytes]:
    values = header.values

    def opening(kind: bytes, shape: tuple[int, ...]) -> bytes:
        return _PAD + kind + _fixed(header.description[:70], 70) + _pack(len(shape), *shape)

    yield _fixed(name, 4)
    if values.dtype.kind == "U":
        width = max([_LABEL, *map(len, values)])
        yield opening(b"1CFULL", (len(values), width))
        yield _strings_record(tuple(values), width)
    elif values.dtype.kind == "i":
        rows, columns = (*values.shape, 1, 1)[:2]
        yield opening(b"2IFULL", (rows, columns))
        yield (
            _PAD + _pack(1, rows, columns, 1, rows, 1, columns) + values.astype("<i4").tobytes("F")
        )
    else:
        shape = values.shape + (1,) * (7 - values.ndim)
        yield opening(b"REFULL", shape)
        yield from _encode_sets(name, header)
        yield from _encode_reals(values.reshape(shape))


def _encode_sets(name: str, header: Header) -> Iterator[bytes]:
    distinct, rank = dict(header.sets), len(header.sets)
    yield (
        _PAD
        + _pack(len(distinct), 1, rank)
        + _fixed(name, _LABEL)
        + _pack(1)
        + b"".join(_fixed(set_name, _LABEL) for set_name, _ in header.sets)
        + b"k" * rank
        + _pack(*[0] * (rank + 1))
    )
    for elements in distinct.values():
        yield _strings_record(elements, _LABEL)


def _encode_reals(values: NDArray[Any]) -> Iterator[bytes]:
    """Write blocks of whole leading dimensions and a part of the next, as GEMPACK does."""
    shape = values.shape
    split = min(int((np.cumprod(shape) <= _CELLS_PER_RECORD).sum()), len(shape) - 1)
    widths = [*shape[:split], _CELLS_PER_RECORD // math.prod(shape[:split])]
    widths += [1] * (len(shape) - len(widths))
    spans = [
        [(low, min(low + width, size)) for low in range(0, size, width)]
        for size, width in zip(shape, widths, strict=True)
    ]
    remaining = 2 * math.prod(map(len, spans)) + 1
    yield _PAD + _pack(remaining, 7, *shape)
    for backwards in product(*reversed(spans)):
        bounds = backwards[::-1]
        block = values[tuple(slice(low, high) for low, high in bounds)]
        yield _PAD + _pack(remaining - 1, *(n for low, high in bounds for n in (low + 1, high)))
        yield _PAD + _pack(remaining - 2) + block.astype("<f4").tobytes("F")
        remaining -= 2
