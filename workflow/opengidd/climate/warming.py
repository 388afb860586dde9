"""Emissions and warming, year by year from the base year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from opengidd.core.arrays import Floats


def along(years: Sequence[int], start: float, points: Mapping[int, float]) -> Floats:
    """Join the points by straight lines, from `start` in the first year unless they cover it."""
    known = dict(points) if min(points) <= years[0] else {years[0]: start, **points}
    return np.interp(years, sorted(known), [known[year] for year in sorted(known)])


def cumulative_warming(emissions: Floats, start: float, response: float) -> Floats:
    """A year's warming follows from the emissions, in Gt, of the years before it."""
    return start + response / 1000 * (np.cumsum(emissions) - emissions)


@dataclass(frozen=True)
class Atmosphere:
    base_emissions: Floats
    """Gt of CO2 by model region."""
    intensity: Floats
    """By year: CO2 per unit of output, 1 in the base year."""
    start: float
    response: float
    given: Floats | None
    """Warming by year, where it does not follow the model's emissions."""

    def emissions(self, output: Floats) -> Floats:
        """Return the world's emissions in the first years, from output indices (year, region)."""
        return output @ self.base_emissions * self.intensity[: len(output)]

    def warming(self, output: Floats) -> Floats:
        """Return warming in the years of `output`, and in the year after."""
        if self.given is not None:
            return self.given[: len(output) + 1]
        return cumulative_warming(np.r_[self.emissions(output), 0], self.start, self.response)
