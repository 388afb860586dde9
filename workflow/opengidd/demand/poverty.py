"""Poverty at a fixed level of utility (Cranfield et al., equation 4)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from opengidd.demand.aidads import Aidads
from opengidd.measures.distribution import Distribution


class Poverty(NamedTuple):
    utility: float
    """The poverty level of utility; minus infinity for a line below subsistence."""
    line: float
    """What that utility costs at the new prices."""
    headcount: float
    poverty_gap: float
    poverty_severity: float


def modified_fgt(
    preferences: Aidads, people: Distribution, line: float, old: ArrayLike, new: ArrayLike
) -> Poverty:
    """Measure those whose spending, at new prices, buys less utility than `line` did at the old."""
    cost = line * float(preferences.cost_of_living(old, new, np.asarray(line)))
    return Poverty(
        float(preferences.utility(old, line)),
        cost,
        people.headcount(cost),
        people.poverty_gap(cost),
        people.poverty_severity(cost),
    )
