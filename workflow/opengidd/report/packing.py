"""Arrays as short text, which assets/data.js reads. As JSON they would take twice the room."""

from string import ascii_letters, digits
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

_LETTERS = np.frombuffer(f"{digits}{ascii_letters}+/".encode(), np.uint8)
Packed = dict[str, Any]


def pack(values: ArrayLike, decimals: int) -> Packed:
    """Write each number in base 32, lowest digit first, adding 32 to all digits but its last.

    0 stands for NaN, and 1, 2, 3, 4 and so on for 0, -1, 1, -2 in units of the last decimal.
    """
    numbers = np.asarray(values, float)
    known = np.isfinite(numbers)
    whole = np.round(np.where(known, numbers, 0) * 10.0**decimals).astype(np.int64)
    codes = np.where(known, 2 * np.abs(whole) + (whole >= 0), 0).reshape(-1, 1)
    rests = codes >> np.arange(0, int(codes.max(initial=1)).bit_length(), 5)
    needed = (rests > 0) | (np.arange(rests.shape[1]) == 0)
    kept = rests[needed]
    text = _LETTERS[kept % 32 + 32 * (kept >= 32)].tobytes().decode()
    return {"shape": numbers.shape, "decimals": decimals, "text": text}
