"""The growth that brings poverty down to a target."""

import numpy as np

from opengidd.core.arrays import Floats
from opengidd.cube.reading import Slice
from opengidd.measures.distribution import Distribution
from opengidd.measures.reshape import flat_tax, stretched


def growth_needed(
    start: Slice, people: Floats, line: float, headcount: float, years: int, gini_change: float
) -> float:
    """Return the yearly growth of everyone's welfare, with each country's `people` at the end."""
    reshape, factor = flat_tax if gini_change < 0 else stretched, (1 + gini_change) ** years
    bins = start.read("welfare", "bin")
    equal = np.ones(bins.shape[1])
    bins = np.array([reshape(Distribution(own, equal), factor) for own in bins])
    pooled = Distribution(bins.ravel(), np.repeat(people, bins.shape[1]))
    level = float(np.interp(headcount, pooled.midranks, pooled.welfare))
    return (line / level) ** (1 / years) - 1 if level > 0 else np.inf
