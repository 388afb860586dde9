"""Households and their workers, as the simulation sees them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from opengidd.core.arrays import Flags, Floats, Ints, ratio, shares, totals_by
from opengidd.drivers.segments import SEGMENTS, segment_of


@dataclass(frozen=True)
class Households:
    people: Floats
    other_income: Floats
    """Welfare per person that does not come from the workers' earnings."""
    farm: Flags
    skilled: Flags
    """Those of the decision maker: the head or, if the head has no work, the oldest worker."""
    nonfarm_score: Floats
    """The decision maker's probit index."""
    origin: Ints
    """Its row in the survey. Migration splits a household in two."""


@dataclass(frozen=True)
class Workers:
    """Employed persons. Without earnings by person, each household is one worker, who earns its
    welfare per person and counts for all its members."""

    household: Ints
    weight: Floats
    farm: Flags
    skilled: Flags
    earnings: Floats
    earnings_elsewhere: Floats
    farm_part: Floats
    """The part of the earnings that comes from farming, second jobs included."""
    per_person: Floats
    """Turns earnings into the household's welfare per person."""

    @cached_property
    def segment(self) -> Ints:
        return segment_of(self.farm, self.skilled)

    @cached_property
    def counts(self) -> Floats:
        """Return the workers in each of `SEGMENTS`."""
        return totals_by(self.segment, self.weight, len(SEGMENTS))

    @cached_property
    def mean_earnings(self) -> Floats:
        """Return earnings per worker in each of `SEGMENTS`; zero where there is none."""
        return ratio(
            totals_by(self.segment, self.weight * self.earnings, len(SEGMENTS)), self.counts
        )

    def earning(self, earnings: Floats) -> "Workers":
        """Return the same workers with other earnings, and without counting them again."""
        paid = replace(self, earnings=earnings)
        vars(paid).update(segment=self.segment, counts=self.counts)
        return paid

    def farm_shares(self) -> Floats:
        """Return the shares of the unskilled and of the skilled who work in farming."""
        return shares(self.counts.reshape(2, 2))[:, 0]

    def farm_share(self) -> float:
        return float(self.counts[::2].sum() / self.counts.sum())


@dataclass(frozen=True, eq=False)
class Population:
    households: Households
    workers: Workers

    @cached_property
    def welfare(self) -> Floats:
        workers, other = self.workers, self.households.other_income
        return other + totals_by(
            workers.household, workers.earnings * workers.per_person, len(other)
        )

    @cached_property
    def by_group(self) -> tuple[Ints, Floats]:
        """Each household's group (its segment, or no work), and each group's mean welfare."""
        people, groups = self.households.people, len(SEGMENTS) + 1
        group = np.full(len(people), len(SEGMENTS))
        group[self.workers.household] = self.workers.segment
        held = totals_by(group, people * self.welfare, groups)
        return group, ratio(held, totals_by(group, people, groups))

    def mean(self) -> float:
        return float(self.households.people @ self.welfare / self.households.people.sum())
