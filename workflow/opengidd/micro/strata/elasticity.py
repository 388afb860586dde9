"""One stratum's households near the line, and its poverty elasticity (Hertel, section 3.2)."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from opengidd.core.arrays import Flags, Floats, totals_by
from opengidd.micro.strata.settings import StrataSettings

_EDGE = 1e-12


class Window(NamedTuple):
    members: Flags
    low: float
    high: float
    """Welfare at its ends, which lie between households. Both are the line if nobody can be
    found on one side of it, and the elasticity is then zero."""
    elasticity: float
    """The percent fall in the headcount for a one percent rise in real income (equation 1)."""
    smoothed: bool = False


def find_window(welfare: Floats, people: Floats, line: float, settings: StrataSettings) -> Window:
    """Take whole households, by rank, on either side of the line, and the arc between its ends.

    The arc is the window's people over the poor, divided by the log difference in welfare.
    Households without positive welfare count as poor, but are never in the window (appendix 2).
    """
    positive, poor = welfare > 0, welfare < line
    members = np.zeros(welfare.size, bool)
    if not positive.any():
        return Window(members, line, line, 0.0)
    share = people / people.sum()
    headcount = share @ poor
    logs, level = np.unique(np.log(welfare[positive]).round(9), return_inverse=True)
    mass = totals_by(level, share[positive], logs.size)
    upper = share @ ~positive + mass.cumsum()

    straddled = (poor & positive).any() and not poor.all() and logs.size > 1
    reach = settings.window
    if straddled:
        reach = min(reach / 2, settings.poor_in_window * headcount, 1 - headcount)
    reach *= 1 - 1e-9  # a household that only touches the window stays out, however sums round
    inside = (upper > headcount - reach) & (upper - mass < headcount + reach)
    members[positive] = inside[level]
    if not straddled:
        return Window(members, line, line, 0.0)

    first, last = np.flatnonzero(inside)[[0, -1]]
    padded = np.pad(logs, 1, mode="reflect", reflect_type="odd")
    low, high = (padded[1:] + padded[:-1])[[first, last + 1]] / 2
    held, rise, smoothed = mass[inside].sum(), high - low, False
    if settings.smoothing:
        ends = (upper[last] - held, upper[last])
        start, end = (
            _local_quadratic(upper - mass / 2, logs, mass, rank, settings.smoothing * held)
            for rank in ends
        )
        if smoothed := bool(end > start):
            rise = end - start
    return Window(members, np.exp(low), np.exp(high), held / headcount / rise, smoothed)


def _local_quadratic(
    ranks: Floats, values: Floats, mass: Floats, at: float, bandwidth: float
) -> float:
    """Appendix 2's smoother, with its Gaussian kernel. NaN if too few points carry weight.

    The quadratic is in the normal score of the rank. One in the rank itself cannot follow the
    lower tail, and understates the elasticity there.
    """
    root = np.sqrt(mass * np.exp(-(((ranks - at) / bandwidth) ** 2) / 2))
    scores = ndtri(np.clip(ranks, _EDGE, 1 - _EDGE))
    here = ndtri(np.clip(at, max(ranks[0] / 2, _EDGE), min((1 + ranks[-1]) / 2, 1 - _EDGE)))
    design = np.vander(scores - here, 3) * root[:, None]
    fit, _, rank, _ = np.linalg.lstsq(design, values * root, rcond=1e-8)
    return float(fit[-1]) if rank == 3 else np.nan
