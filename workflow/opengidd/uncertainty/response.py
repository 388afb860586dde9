"""What a draw does to countries' bins, without solving or simulating anything again.

A draw multiplies a country's mean, and its Gini by raising welfare to a power. A draw of zero gives
the cube's own figures.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from opengidd.core.arrays import Floats, Ints
from opengidd.cube.indicators import prosperity_gaps, societal_line
from opengidd.cube.layout import BINS
from opengidd.cube.measures import MEASURES

_EDGES = np.array([0, 15, 50, *range(100, 901, 50), 940, 970, 990, 997, BINS])
"""Groups of bins that stand for a country where only its broad shape matters."""
_PEOPLE = np.diff(_EDGES) / BINS
_POWERS = np.geomspace(1 / 2.5, 2.5, 25)
_SCORES = ndtri((np.arange(BINS) + 0.5) / BINS)
_LEAST = 1e-6  # of the mean; it stands for zero
_CELLS, _CELL = 128, 0.1
"""Pooled welfare is gathered in so many cells, of this width in logs, around $10 a day."""
_LOWEST = np.log(10) - _CELL * _CELLS / 2


def _score(share: Floats) -> Floats:
    return ndtri(share.clip(1e-12, 1 - 1e-12))


def _interpolated(draws: Floats, known: Floats, values: Floats) -> Floats:
    """As `np.interp`, which is ten times as quick when asked in roughly ascending order. NumPy
    finds the order of 16-bit numbers without comparing them."""
    asked, found = draws.ravel(), np.empty(draws.size)
    order = (asked * 1024).astype(np.int16).argsort(kind="stable")
    found[order] = np.interp(asked[order], known, values)
    return found.reshape(draws.shape)


class Moved(NamedTuple):
    """One country in each draw. Welfare over its mean is raised to a power, and then multiplied.
    The factor is in logs, as are the changes in the two measures."""

    power: Floats
    factor: Floats
    mean_welfare: Floats
    gini: Floats


@dataclass(frozen=True)
class Distributions:
    """Every country in one scenario and year."""

    bins: Floats
    people: Floats
    measures: Mapping[str, Floats]
    """The cube's own figures."""
    lines: Floats
    floor: float

    @property
    def means(self) -> Floats:
        return self.measures["mean_welfare"]

    @property
    def ginis(self) -> Floats:
        return self.measures["gini"]

    @cached_property
    def _groups(self) -> Floats:
        """Log welfare over the mean (country, group)."""
        sums = np.add.reduceat(np.maximum(self.bins / self.means[:, None], _LEAST), _EDGES[:-1], 1)
        return np.log(sums / np.diff(_EDGES))

    @cached_property
    def _by_power(self) -> tuple[Floats, Floats]:
        """The change in the log mean and the log Gini that each of `_POWERS` makes."""
        raised = np.exp(self._groups[:, None] * _POWERS[:, None])
        means = raised @ _PEOPLE
        ginis = np.maximum(
            raised @ (_PEOPLE * (2 * _PEOPLE.cumsum() - _PEOPLE - 1)) / means, _LEAST
        )
        one = [len(_POWERS) // 2]
        return np.log(means / means[:, one]), np.log(ginis / ginis[:, one])

    def move(self, row: int, mean: Floats, gini: Floats) -> Moved:
        """Change a country's log mean and log Gini."""
        means, ginis = (each[row] for each in self._by_power)
        factor = np.log(self.means[row]) + mean - np.interp(gini, ginis, means)
        return Moved(np.interp(gini, ginis, _POWERS), factor, mean, gini.clip(ginis[0], ginis[-1]))

    def drawn(self, name: str, row: int, moved: Moved) -> Floats:
        """Return one of `MEASURES` but the headcount, with the draws on its last axis."""
        measure = MEASURES[name]
        if measure.per_person is None:
            return self.measures[name][row] * np.exp(getattr(moved, name))
        usual = self.means[row] * np.exp(self._groups[row])
        welfare = np.exp(np.outer(moved.power, self._groups[row]) + moved.factor[:, None])
        changes = [
            (measure.per_person(welfare, at) - measure.per_person(usual, at)) @ _PEOPLE
            for at in (self.lines if measure.at_lines else [self.floor])
        ]
        return self.measures[name][row][..., None] + (changes if measure.at_lines else changes[0])

    def headcount(self, row: int, moved: Moved) -> Floats:
        """Return the share below each line (line, draw)."""
        return ndtr(self.line_scores(row, moved))

    def line_scores(self, row: int, moved: Moved) -> Floats:
        """Return the normal score of that share."""
        logs, scores = self._curves[row]
        lines = np.log(self.lines)
        offset = _score(self.measures["headcount"][row]) - np.interp(
            lines - np.log(self.means[row]), logs, scores
        )
        reaching = (lines[:, None] - moved.factor) / moved.power
        return _interpolated(reaching, logs, scores) + offset[:, None]

    def child_poverty(self, row: int, line_scores: Floats) -> Floats:
        """Children keep their distance from everyone, in the normal score of the rank."""
        children, everyone = self.measures["child_headcount"][row], self.measures["headcount"][row]
        return ndtr(line_scores + (_score(children) - _score(everyone))[:, None])

    def societal_poverty(self, row: int, moved: Moved) -> Floats:
        logs, scores = self._curves[row]
        median = np.exp(moved.power * np.interp(0, scores, logs) + moved.factor)
        reaching = (np.log(societal_line(median)) - moved.factor) / moved.power
        return ndtr(_interpolated(reaching, logs, scores))

    @cached_property
    def _curves(self) -> list[tuple[Floats, Floats]]:
        return [self._curve(row) for row in range(len(self.bins))]

    def _curve(self, row: int) -> tuple[Floats, Floats]:
        """Return log welfare over the mean, and its normal score. The tails are lognormal."""
        relative = self.bins[row] / self.means[row]
        kept = relative > _LEAST
        logs, scores = np.log(relative[kept]), _SCORES[kept]
        slope = (scores[-1] - scores[0]) / max(logs[-1] - logs[0], _LEAST)
        lowest = scores[0] - 10 * slope if kept.all() else scores[0]
        return (
            np.concatenate([[logs[0] - 10], logs, [logs[-1] + 10]]),
            np.concatenate([[lowest], scores, [scores[-1] + 10 * slope]]),
        )

    def by_groups(self, region: Ints, powers: Floats, factors: Floats) -> tuple[Floats, Floats]:
        """Return the Gini of the world and each region (area, draw) over the undrawn one, and the
        prosperity gaps (country, draw). Both need each group's welfare, which is slow to find."""
        powers = np.column_stack([np.ones(len(region)), powers]).T.copy()
        factors = np.column_stack([np.log(self.means), factors]).T.copy()
        shape, groups = (region.max() + 1, _CELLS), self._groups.T.copy()
        persons = np.outer(_PEOPLE, self.people).ravel()
        first_cell = np.tile(_CELLS * region, len(_PEOPLE))
        (people, held), gaps = np.empty((2, len(powers), np.prod(shape))), np.empty(powers.shape)
        for draw, (power, factor) in enumerate(zip(powers, factors, strict=True)):
            logs = groups * power + factor  # one draw fits the cache
            welfare = np.exp(logs)
            cell = ((logs.ravel() - _LOWEST) * (1 / _CELL)).clip(0, _CELLS - 1).astype(np.intp)
            cell += first_cell
            people[draw] = np.bincount(cell, persons, people.shape[1])
            held[draw] = np.bincount(cell, persons * welfare.ravel(), people.shape[1])
            gaps[draw] = _PEOPLE @ prosperity_gaps(welfare)
        people, held = (each.reshape(-1, *shape).swapaxes(0, 1) for each in (people, held))
        ginis = np.vstack([_gini(people.sum(0), held.sum(0)), *map(_gini, people, held)])
        exact = prosperity_gaps(self.bins).mean(1)
        return ginis[:, 1:] / ginis[:, :1], (gaps[1:] * exact / gaps[0]).T


def _gini(people: Floats, held: Floats) -> Floats:
    """Both are (draw, cell), poorest first."""
    ranks = (people.cumsum(1) - people / 2) / people.sum(1, keepdims=True)
    return 2 * np.vecdot(held, ranks) / held.sum(1) - 1
