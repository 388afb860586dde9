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


def ces(prices: Floats, shares: Floats, elasticity: ArrayLike, axis: int = 1) -> Nest:
    """Aggregate along an axis with constant elasticity. A negative elasticity gives a CET.

    `elasticity` has the shape of the result.
    """
    power = nonzero(1 - np.asarray(elasticity, float))
    centre = (shares * prices).sum(axis)
    exponent = prices - np.expand_dims(centre, axis)
    exponent *= np.expand_dims(np.broadcast_to(power, centre.shape), axis)
    np.minimum(exponent, _LARGEST_EXPONENT, out=exponent)
    weights = shares * np.exp(exponent)
    total = weights.sum(axis)
    if np.abs(power).min(initial=1) < _NEAR_ZERO:  # near Cobb-Douglas, log(total) loses its digits
        log_total = np.log1p((shares * np.expm1(exponent)).sum(axis))
    else:
        log_total = np.log(total)
    weights /= np.expand_dims(total, axis)
    return Nest(centre + log_total / power, weights)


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
    return Blend(first + log_total / power, shares[0] / total, weight / total)


def log_ratio(values: Floats, benchmark: Floats) -> Floats:
    """Return the log index of a flow; zero where the benchmark has none."""
    return np.log(ratio(values, benchmark, 1.0))
