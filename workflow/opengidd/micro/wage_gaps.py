"""Give the survey the macro model's change in wage gaps (Bussolo et al. 2008, section 3.4)."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from opengidd.core.arrays import Flags, Floats, ratio
from opengidd.micro.population import Population

SMALLEST_GAP = 0.1
MOST_AMPLIFIED = 2.0
"""Equation 6.2 is not used where the survey's wage ratio would move this many times as far as the
macro model's."""


class WageRatios(NamedTuple):
    values: Floats
    """Each segment's earnings per worker over the reference's; zero for a segment with none."""
    reference: int
    """Unskilled farm workers or, if the survey has none, the next segment that it has."""
    by_ratio: Flags
    """Where the wage ratio moved, because equation 6.2 would have exploded."""


def target_ratios(
    surveyed: Floats, macro_base: Floats, macro_now: Floats, in_proportion: bool = False
) -> WageRatios:
    """Apply 6.2: each gap in earnings (6.1) changes by the same percent in both models.

    If `in_proportion`, each ratio of earnings does instead.
    """
    reference = int((surveyed > 0).argmax())
    own = ratio(surveyed, surveyed[reference])
    then, now = macro_base / macro_base[reference], macro_now / macro_now[reference]
    if in_proportion:
        return WageRatios(own * now / then, reference, np.zeros(len(own), bool))
    by_gap = 1 + (own - 1) * ratio(now - 1, then - 1, 1.0)
    amplified = ratio((own - 1) * then, own * (then - 1))
    safe = (
        (np.abs(then - 1) >= SMALLEST_GAP)
        & (amplified > 0)  # the two gaps have the same sign
        & (amplified <= MOST_AMPLIFIED)
        & (by_gap > own * now / then / MOST_AMPLIFIED)
    )
    by_ratio = ~safe & (own > 0)
    by_ratio[reference] = False
    return WageRatios(np.where(safe, by_gap, own * now / then), reference, by_ratio)


def assign_wages(population: Population, target: WageRatios) -> Population:
    """Scale each segment's earnings to the target ratios, net of what earlier steps did to them."""
    workers = population.workers
    current = workers.mean_earnings
    present = (current > 0) & (target.values > 0)
    anchor = int(present.argmax())
    wanted = target.values * ratio(current[anchor], target.values[anchor])
    scale = np.where(present, ratio(wanted, current), 1.0)
    return replace(population, workers=workers.earning(workers.earnings * scale[workers.segment]))
