"""Move a country's loss from climate damage towards its poor, and keep its total.

Farm incomes and food prices already make the loss uneven. So what is added is only the gap between
the loss that they give each rank, and one that rises with welfare to the given power.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from opengidd.core.arrays import Floats
from opengidd.measures.distribution import Distribution

_MOST_LOST = 0.9


class UnequalDamages(NamedTuple):
    elasticity: float
    usual: Mapping[int, Floats]
    """By projected year, the baseline's welfare in equal bins."""
    damaged: Mapping[int, Floats] | None
    """The same under the damages alone, if the scenario has more than those."""


def towards_the_poor(people: Distribution, damages: UnequalDamages, year: int) -> Floats:
    """A gain stays as it is. So does a loss that already leans further, in its direction."""
    usual, elasticity = damages.usual[year], damages.elasticity
    lost = usual - (damages.damaged[year] if damages.damaged else people.bin_means(len(usual)))
    if lost.sum() <= 0:
        return people.welfare
    welfare = np.maximum(usual, 0)
    wanted = welfare**elasticity
    for _ in range(20):
        wanted = np.minimum(wanted * lost.sum() / wanted.sum(), _MOST_LOST * welfare)
    poorer = slice(int(0.4 * len(usual)))
    if (wanted - lost)[poorer].sum() * (1 - elasticity) <= 0:
        return people.welfare
    ranks = (np.arange(len(usual)) + 0.5) / len(usual)
    # In proportion where it can be, since the end bins hold people who are far apart.
    before, change = usual - lost, lost - wanted
    factor = 1 + np.divide(change, before, out=np.zeros_like(change), where=before > 0)
    moved = np.maximum.accumulate(people.welfare * np.interp(people.midranks, ranks, factor))
    return moved * people.mean / (people.share @ moved)
