"""Lift columns of codes out of a large .rds file, since rdata parses text one cell at a time.

Codes of one length, such as countries', lie at even steps in the file and can be read all at once.
"""

import struct

import numpy as np
import pandas as pd

_INTEGER, _REAL, _TEXT, _LIST = 13, 14, 16, 19
"""R's numbers for its kinds of vector."""
_ASCII_STRING = 0x40009


def without_codes(content: bytes) -> tuple[bytes, dict[int, pd.Categorical]]:
    """Return the unpacked file with those columns left empty, and each of them by its position."""

    def whole(at: int) -> int:
        return int(struct.unpack_from(">i", content, at)[0])

    if not content.startswith(b"X\n"):
        return content, {}
    at = 14 if whole(2) == 2 else 18 + whole(14)  # version 3 names its encoding
    if whole(at) & 0xFF != _LIST:
        return content, {}
    kept, found, columns, start, at = [], {}, whole(at + 4), 0, at + 8
    for column in range(columns):
        kind, rows = whole(at), whole(at + 4)
        if kind in (_INTEGER, _REAL):
            at += 8 + rows * (4 if kind == _INTEGER else 8)
            continue
        width = whole(at + 12) if kind == _TEXT and rows else 0
        end = at + 8 + rows * (8 + width)
        if width <= 0 or end > len(content):
            break
        cells = np.frombuffer(content, [("head", ">i4", 2), ("text", f"S{width}")], rows, at + 8)
        if (cells["head"] != (_ASCII_STRING, width)).any():
            break
        texts, codes = np.unique(cells["text"], return_inverse=True)
        found[column] = pd.Categorical.from_codes(codes, texts.astype(str))
        kept.append(content[start : at + 4] + bytes(4))
        start = at = end
    return b"".join([*kept, content[start:]]), found
