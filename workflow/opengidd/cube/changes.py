"""Compare two distributions: incidence curves, and growth against redistribution."""

import numpy as np

from opengidd.core.arrays import Floats, ratio
from opengidd.cube.poverty import poverty
from opengidd.cube.reading import Slice

PARTS = ("total", "growth", "redistribution")


def incidence(before: Floats, after: Floats, years: int = 0) -> Floats:
    """Return the relative change in each group's mean, a year if `years` is not zero.

    It is NaN where the mean starts at zero or below, or ends as a loss.
    """
    factor = np.where((before > 0) & (after >= 0), ratio(after, before), np.nan)
    with np.errstate(divide="ignore"):
        return factor ** (1 / (years or 1)) - 1


def poverty_change(then: Slice, now: Slice, line: float, measure: str) -> list[float]:
    """Return `PARTS`: Datt and Ravallion's, averaged over both orders so that nothing is left."""
    total = poverty(now, line, measure) - poverty(then, line, measure)
    growth = now.pool.mean / then.pool.mean
    grown = _smooth_poverty(then, line / growth, measure)
    reshaped = _smooth_poverty(now, line * growth, measure)
    return [total, (total + grown - reshaped) / 2, (total - grown + reshaped) / 2]


def _smooth_poverty(part: Slice, line: float, measure: str) -> float:
    """Interpolate the headcount between bins, so that it responds to the smallest growth."""
    if measure != "headcount":
        return poverty(part, line, measure)
    bins = part.pool.bins
    count, rows, below = bins.shape[1], np.arange(len(bins)), np.count_nonzero(bins < line, axis=1)
    low, high = bins[rows, np.maximum(below - 1, 0)], bins[rows, np.minimum(below, count - 1)]
    return float(part.pool.weights @ (below - 0.5 + ratio(line - low, high - low, 0.5)) / count)
