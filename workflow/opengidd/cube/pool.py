"""Countries taken together as one population, from their bins and their exact statistics."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from opengidd.core.arrays import Floats, Ints, ratio
from opengidd.measures.distribution import Distribution


@dataclass(frozen=True)
class Pool:
    """Every array has a row for each country."""

    people: Floats
    bins: Floats
    means: Floats
    positive_means: Floats
    """With losses counted as zero, as in Theil's index."""
    floored_means: Floats
    """With welfare raised to the floor, as in the mean log deviation."""
    ginis: Floats
    theils: Floats
    mlds: Floats
    end_spreads: Floats
    """The Theil index within the poorest bin above the floor, and within the richest."""

    def take(self, rows: Ints) -> Self:
        """Return the pool of some countries. `rows` are distinct and ascending."""
        if len(rows) == len(self.people):
            return self
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def at_levels_of(self, other: Self) -> Self:
        """Keep each country's shape, and give it the other pool's mean and population."""
        if other is self:
            return self
        return replace(self.scaled(other.means / self.means), people=other.people)

    def scaled(self, factor: Floats) -> Self:
        """Multiply each country's welfare."""
        return replace(
            self,
            bins=self.bins * factor[:, None],
            means=self.means * factor,
            positive_means=self.positive_means * factor,
            floored_means=self.floored_means * factor,
        )

    @cached_property
    def population(self) -> float:
        return float(self.people.sum())

    @cached_property
    def weights(self) -> Floats:
        return self.people / self.population

    @cached_property
    def mean(self) -> float:
        return float(self.weights @ self.means)

    @cached_property
    def distribution(self) -> Distribution:
        return _pooled(self.people, self.bins)

    @cached_property
    def gini(self) -> float:
        if len(self.people) == 1:
            return float(self.ginis[0])
        return self.distribution.gini() + _hidden_gini(self.people, self.bins, self.ginis)

    @cached_property
    def theil(self) -> float:
        return pooled_theil(self.people, self.positive_means, self.theils)

    @cached_property
    def mld(self) -> float:
        return pooled_mld(self.people, self.floored_means, self.mlds)

    @cached_property
    def palma(self) -> float:
        bottom, below_top = self.distribution.lorenz(np.array([0.4, 0.9]))
        return float((1 - below_top) / bottom) if bottom > 0 else np.nan


def measured_pool(
    people: Floats, bins: Floats, means: Floats, indices: list[Floats], floor: float
) -> Pool:
    """Build a pool from the cube's values. `indices` are the Gini, Theil and MLD of each country.

    Bins hide the inequality within them, nearly all of it at the two ends. If each end is
    lognormal, one Theil index for each makes up what the bins lack of the exact Theil and MLD.
    """
    ginis, theils, mlds = indices
    positive, raised = np.maximum(bins, 0), np.maximum(bins, floor)
    positive_means, floored_means = (means + (each - bins).mean(1) for each in (positive, raised))
    count, relative = bins.shape[1], ratio(positive, positive_means[:, None])
    both = np.maximum(count * (mlds - np.log(floored_means) + np.log(raised).mean(1)), 0)
    top = np.clip(ratio(count * (theils - _entropy(relative).mean(1)), relative[:, -1]), 0, both)
    spreads = np.column_stack([both - top, top])
    return Pool(people, bins, means, positive_means, floored_means, ginis, theils, mlds, spreads)


def pooled_theil(people: Floats, means: Floats, theils: Floats | float = 0.0) -> float:
    """Bussolo's equation 2.2. Without `theils`, it gives the part between the groups."""
    weights = people / people.sum()
    relative = means / (weights @ means)
    within = np.where(relative > 0, relative * theils, 0)
    return float(weights @ (within + _entropy(relative)))


def pooled_mld(people: Floats, means: Floats, mlds: Floats | float = 0.0) -> float:
    """The like of equation 2.2 for the mean log deviation."""
    weights = people / people.sum()
    return float(weights @ (mlds - np.log(means / (weights @ means))))


def pooled_gini(people: Floats, bins: Floats, ginis: Floats) -> float:
    """Return the Gini of groups together, given each one's bins and exact Gini."""
    return _pooled(people, bins).gini() + _hidden_gini(people, bins, ginis)


def _entropy(relative: Floats) -> Floats:
    return relative * np.log(np.where(relative > 0, relative, 1))


def _pooled(people: Floats, bins: Floats) -> Distribution:
    count = bins.shape[1]
    return Distribution(bins.ravel(), np.repeat(people / count, count))


def _hidden_gini(people: Floats, bins: Floats, ginis: Floats) -> float:
    """What the differences between people of the same bin add to the pooled Gini."""
    count, weights, means = bins.shape[1], people / people.sum(), bins.mean(1)
    binned = ratio(bins @ ((2 * np.arange(count) + 1) / count - 1) / count, means)
    hidden = np.where(means > 0, means * (ginis - binned), 0)
    return float(weights**2 @ hidden / (weights @ means))
