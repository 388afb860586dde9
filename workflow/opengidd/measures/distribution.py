"""A weighted distribution of welfare, and the measures taken on it."""

from functools import cache, cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from opengidd.core.arrays import Floats, Ints, order_of
from opengidd.core.errors import InputError


def _running(values: Floats) -> Floats:
    totals = np.empty(values.size + 1)
    totals[0] = 0
    values.cumsum(out=totals[1:])
    return totals


@cache
def _edges(bins: int) -> Floats:
    return np.arange(bins + 1) / bins


class Distribution:
    """Welfare per person, with weights that count persons."""

    def __init__(self, welfare: ArrayLike, weights: ArrayLike) -> None:
        levels, people = np.array(welfare, float), np.asarray(weights, float)
        if not people.all():
            levels, people = levels[people != 0], people[people != 0]
        if not (levels[1:] >= levels[:-1]).all():
            order = order_of(levels)
            levels, people = levels[order], people[order]
        self._hold(levels, people)

    @classmethod
    def in_order(cls, welfare: Floats, weights: Floats) -> Self:
        """Spare the checks, for records that are known to be in order and to have weight."""
        return object.__new__(cls)._hold(welfare, weights)

    def _hold(self, welfare: Floats, weights: Floats) -> Self:
        self.welfare, self.population = welfare, float(weights.sum())
        self.share: Floats = weights / self.population
        self.mean = float(self.share @ welfare)
        return self

    def __getstate__(self) -> dict[str, object]:
        return {name: vars(self)[name] for name in ("welfare", "population", "share", "mean")}

    @cached_property
    def _rank(self) -> Floats:
        """The share of people below each record, and then 1."""
        return _running(self.share)

    @cached_property
    def midranks(self) -> Floats:
        return self._rank[1:] - 0.5 * self.share

    @cached_property
    def _parts(self) -> Floats:
        """Each record's part of the mean."""
        return self.share * self.welfare

    @cached_property
    def _held(self) -> Floats:
        """The part of the mean that is held below each record, and then the mean."""
        return _running(self._parts)

    @cached_property
    def logs(self) -> Floats:
        """Log welfare, which is zero where welfare is not positive."""
        logs, first = np.zeros(self.welfare.size), self.welfare.searchsorted(0, "right")
        np.log(self.welfare[first:], out=logs[first:])
        return logs

    def scaled(self, factor: float) -> Self:
        """Return the distribution with everyone's welfare multiplied by a positive factor."""
        return self.with_welfare(self.welfare * factor)

    def with_welfare(self, welfare: Floats) -> Self:
        """Return the same people, in the same order, with other welfare."""
        other = object.__new__(type(self))
        other.population, other.share = self.population, self.share
        other._rank, other.midranks = self._rank, self.midranks
        other.welfare, other.mean = welfare, float(self.share @ welfare)
        return other

    def of(self, records: Ints) -> Self:
        """Return the distribution among some of the records, given in ascending order."""
        return self.in_order(self.welfare[records], self.share[records] * self.population)

    def headcount(self, line: float) -> float:
        """Return the share of people strictly below the line."""
        return min(1.0, float(self._rank[self.welfare.searchsorted(line)]))

    def poverty_gap(self, line: float) -> float:
        """Return Foster, Greer and Thorbecke's P1."""
        poor = self.welfare.searchsorted(line)
        return max(0.0, float(self._rank[poor] - self._held[poor] / line))

    def poverty_severity(self, line: float) -> float:
        """Return Foster, Greer and Thorbecke's P2."""
        poor = self.welfare.searchsorted(line)
        squares = self._parts[:poor].dot(self.welfare[:poor])
        return max(0.0, float(self._rank[poor] - 2 * self._held[poor] / line + squares / line**2))

    def gini(self) -> float:
        """Return the Gini coefficient, from 0 to 1. Zero incomes count."""
        return float(2 * (self.midranks @ self._parts) / self.mean - 1)

    def extended_gini(self, aversion: float) -> float:
        """Return Yitzhaki's extended Gini: 0 at an aversion of 1, and the Gini at 2.

        A person at rank p counts by aversion * (1 - p)^(aversion - 1).
        """
        if not 1 <= aversion < np.inf:
            raise InputError(f"The extended Gini needs an aversion of 1 or more, not {aversion}.")
        above = np.append(np.cumsum(self.share[::-1])[::-1], 0.0)
        return float(np.diff(above**aversion - above) @ self.welfare / self.mean)

    def theil(self) -> float:
        """Return Theil's T. It is defined at zero, so needs no floor; a loss counts as zero."""
        first = self.welfare.searchsorted(0, "right")
        mean = self._held[-1] - self._held[first]
        return float(self._parts @ self.logs / mean - np.log(mean))

    def mld(self, floor: float = 0.0) -> float:
        """Return the mean log deviation, with welfare raised to at least `floor`."""
        first = self.welfare.searchsorted(floor, "right")
        raised = self._rank[first]
        mean = self._held[-1] - self._held[first] + raised * floor
        logs = self.share[first:] @ self.logs[first:] + (raised * np.log(floor) if first else 0)
        return float(np.log(mean) - logs)

    def equivalent(self, aversion: float, floor: float) -> float:
        """Return Atkinson's equally distributed equivalent, for any aversion but 1."""
        power = aversion - 1  # NumPy is far quicker at the powers 0.5, 1 and 2 than their negatives
        return float(self.share @ (1 / np.maximum(self.welfare, floor)) ** power) ** (-1 / power)

    def quantiles(self, ranks: Floats) -> Floats:
        """Return the lowest welfare that at least each share of people do not exceed."""
        return self.welfare[np.searchsorted(self._rank[1:-1], ranks - 1e-12)]

    def lorenz(self, ranks: Floats) -> Floats:
        """Return the share of all welfare that each poorest share of people holds."""
        return np.interp(ranks, self._rank, self._held) / self._held[-1]

    def bin_means(self, bins: int) -> Floats:
        """Return the mean of equal-population bins, splitting records across their edges."""
        means = self.slice_means(_edges(bins))
        return np.maximum.accumulate(means)  # bins inside one record differ by rounding

    def slice_means(self, ranks: Floats) -> Floats:
        """Return mean welfare between each rank and the next."""
        held = np.interp(ranks, self._rank, self._held)
        return (held[1:] - held[:-1]) / (ranks[1:] - ranks[:-1])


class SmoothDistribution(Distribution):
    """Fine slices of a continuous distribution. Headcounts respond to the smallest change."""

    def headcount(self, line: float) -> float:
        return float(np.interp(line, self.welfare, self.midranks, 0.0, 1.0))

    def ranks_at(self, welfare: ArrayLike) -> Floats:
        """Return the distribution function at each level of welfare."""
        return np.interp(np.asarray(welfare, float), self.welfare, self.midranks, 0.0, 1.0)
