"""Array types and small helpers."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]


def ratio(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0.0) -> Floats:
    """Divide, giving `otherwise` where the denominator is zero."""
    top, bottom = np.asarray(top), np.asarray(bottom)
    if bottom.ndim and np.count_nonzero(bottom) == bottom.size:  # several times as quick
        return np.divide(top, bottom, dtype=float)
    result = np.full(np.broadcast(top, bottom).shape, float(otherwise))
    return np.divide(top, bottom, out=result, where=bottom != 0)


def shares(values: Floats, axis: int = -1) -> Floats:
    """Scale to sum to one along an axis; an empty slice stays zero."""
    return ratio(values, values.sum(axis, keepdims=True))


def totals_by(group: Ints, values: ArrayLike, groups: int) -> Floats:
    """Sum values by a group number from 0 to `groups - 1`."""
    return np.bincount(group, np.asarray(values, float), groups).astype(float, copy=False)


def order_of(values: Floats) -> Ints:
    """Return a stable argsort. Sorting roughly first makes it several times as quick."""
    if values.size < 500:
        return values.argsort(kind="stable")
    # NumPy sorts numbers much faster than it finds their order. So each number's last binary digits
    # are replaced by its position, which is read back after the sort.
    position = (1 << values.size.bit_length()) - 1
    rough = np.add(values, 0.0, dtype=float).view(np.int64)  # adding zero turns -0.0 into 0.0
    if rough.min() < 0:
        rough[rough < 0] ^= np.iinfo(np.int64).max  # negative numbers count downwards
    rough &= ~position
    rough |= np.arange(values.size)
    rough.sort()
    rough &= position
    nearly = values[rough]
    return rough if (nearly[1:] >= nearly[:-1]).all() else rough[nearly.argsort(kind="stable")]


def trimmed(values: Floats) -> Floats:
    """Round to 11 digits, counted in binary. The rest is noise, and would not compress."""
    fraction, exponent = np.frexp(values)
    return np.ldexp(np.rint(fraction * 2.0**37), exponent - 37)
