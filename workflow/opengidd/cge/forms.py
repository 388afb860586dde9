"""Functional forms. Prices are logs of indices that are 1 in the benchmark.

Each form returns a price index and the new value shares, so spending is split by multiplication
and always adds up. No form needs a special case for zero shares, or for elasticities of 0 or 1.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from opengidd.core.arrays import Floats, ratio

_LARGEST_EXPONENT = 500.0
_NEAR_ZERO = 1e-2
_TINY = 1e-30


class Nest(NamedTuple):
    price: Floats
    shares: Floats


def benchmark_shares(values: Floats, axis: int) -> Floats:
    """Return value shares. An empty nest takes equal ones, so that it still has a price."""
    return ratio(values, values.sum(axis, keepdims=True), 1 / max(values.shape[axis], 1))


def nonzero(values: Floats) -> Floats:
    """Move zeros aside by a speck, so that dividing `expm1` or `log1p` by them gives the limit."""
    return np.where(values == 0, _TINY, values)


def ces(prices: Floats, shares: Floats, elasticity: ArrayLike) -> Nest:
    """Aggregate along the second axis with constant elasticity. A negative one gives a CET.

    `elasticity` has the shape of the result.
    """
    price, changes = ces_changes(prices, shares, elasticity)
    changes *= shares
    return Nest(price, changes)


def ces_changes(prices: Floats, shares: Floats, elasticity: ArrayLike) -> tuple[Floats, Floats]:
    """As `ces`, but return each share relative to its benchmark, which also holds at zero."""

    def mean(values: Floats) -> Floats:
        return np.einsum("ij...,ij...->i...", shares, values)

    power = nonzero(1 - np.asarray(elasticity, float))
    centre = mean(prices)  # keeps the sum below at 1 or more, however far prices have moved
    exponent = prices - centre[:, None]
    exponent *= power[:, None]
    if exponent.max(initial=0) > _LARGEST_EXPONENT:
        np.minimum(exponent, _LARGEST_EXPONENT, out=exponent)
    changes = np.exp(exponent)
    total = mean(changes)
    near = np.abs(power).min(initial=1) < _NEAR_ZERO  # near Cobb-Douglas, log(total) loses digits
    log_total = np.log1p(mean(np.expm1(exponent))) if near else np.log(total)
    changes /= total[:, None]
    return centre + log_total / power, changes


class Blend(NamedTuple):
    price: Floats
    first: Floats
    second: Floats


def ces_pair(
    first: Floats, second: Floats, shares: tuple[Floats, Floats], elasticity: ArrayLike
) -> Blend:
    """Aggregate two inputs. The prices may be common to many buyers, each with its own shares."""
    power = nonzero(1 - np.asarray(elasticity, float))
    exponent = np.clip(power * (second - first), -_LARGEST_EXPONENT, _LARGEST_EXPONENT)
    weight = shares[1] * np.exp(exponent)
    total = shares[0] + weight
    log_total = np.log(total)
    near = np.abs(power) < _NEAR_ZERO
    if near.any():
        log_total = np.where(near, np.log1p(shares[1] * np.expm1(exponent * near)), log_total)
    log_total /= power
    log_total += first
    weight /= total
    return Blend(log_total, np.divide(shares[0], total, out=total), weight)


def log_ratio(values: Floats, benchmark: Floats) -> Floats:
    """Return the log index of a flow; zero where the benchmark has none."""
    return np.log(ratio(values, benchmark, 1.0))
