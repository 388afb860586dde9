"""Change a distribution's shape, keeping its mean and everyone's rank."""

import numpy as np
from scipy.special import ndtri

from opengidd.core.arrays import Floats
from opengidd.measures.distribution import Distribution

MOST_UNEQUAL = 0.9
_EDGES = np.array([0, 0.01, 0.04, *np.linspace(0.1, 0.9, 9), 0.95, 0.98, 0.995, 0.999, 1])
"""Groups of people, which are finer where welfare changes quickly."""


def flat_tax(people: Distribution, factor: float) -> Floats:
    """Multiply the Gini by a factor below 1, with a flat tax that is paid out in equal amounts."""
    return people.mean + factor * (people.welfare - people.mean)


def stretched(people: Distribution, factor: float) -> Floats:
    """Multiply the Gini by raising welfare to a power, which keeps it positive. Losses stay."""
    gini, first = people.gini(), people.welfare.searchsorted(0, "right")
    if factor == 1 or gini <= 0:
        return people.welfare
    share, logs = people.share[first:], people.logs[first:] - np.log(people.mean)
    by_rank, held = 2 * people.midranks * people.share / people.mean, share @ people.welfare[first:]
    wanted, power = _spread(min(gini * factor, max(gini, MOST_UNEQUAL))), 1.0
    welfare = people.welfare.copy()
    for _ in range(30):  # exact at once for a lognormal
        power *= wanted / _spread(gini)
        raised = np.exp(power * logs)
        welfare[first:] = raised * (held / (share @ raised))
        gini = float(by_rank @ welfare) - 1
        if abs(_spread(gini) / wanted - 1) < 1e-6:
            break
    return welfare


def _spread(gini: float) -> float:
    return float(ndtri((1 + gini) / 2))


def smoothed(people: Distribution, smooth: Distribution) -> Floats:
    """Return welfare without the lumps that a few thousand records give it.

    `smooth` is any distribution of much the same shape. Each record takes its welfare at the same
    rank, and this is scaled towards the means that `people` have in broad groups.
    """
    wanted, ranks = people.slice_means(_EDGES), people.midranks
    if min(wanted[0], smooth.welfare[0]) <= 0:
        return people.welfare
    welfare = np.interp(ranks, smooth.midranks, smooth.welfare)
    for _ in range(2):
        found = people.with_welfare(welfare).slice_means(_EDGES)
        welfare = welfare * np.interp(ranks, (_EDGES[1:] + _EDGES[:-1]) / 2, wanted / found)
    welfare = np.maximum.accumulate(welfare)
    return welfare * (people.mean / (people.share @ welfare))
