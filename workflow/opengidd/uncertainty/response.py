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
    """As `np.interp`, which takes half the time if it is asked in ascending order."""
    order, found = draws.argsort(), np.empty(draws.size)
    found[order] = np.interp(draws[order], known, values)
    return found


class Moved(NamedTuple):
    """One country in each draw. Welfare over its mean is raised to a power, and then multiplied."""

    power: Floats
    factor: Floats
    """In logs."""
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
        reached = self.ginis[row] * np.exp(np.clip(gini, ginis[0], ginis[-1]))
        return Moved(
            np.interp(gini, ginis, _POWERS), factor, self.means[row] * np.exp(mean), reached
        )

    def drawn(self, name: str, row: int, moved: Moved) -> Floats:
        """Return one of `MEASURES` but the headcount, with the draws on its last axis."""
        measure = MEASURES[name]
        if measure.per_person is None:
            return getattr(moved, name)
        usual = self.means[row] * np.exp(self._groups[row])
        welfare = self._welfare(row, moved).T
        changes = [
            (measure.per_person(welfare, at) - measure.per_person(usual, at)) @ _PEOPLE
            for at in (self.lines if measure.at_lines else [self.floor])
        ]
        return self.measures[name][row][..., None] + (changes if measure.at_lines else changes[0])

    def _welfare(self, row: int, moved: Moved) -> Floats:
        """Return each group's (group, draw)."""
        return np.exp(self._groups[row][:, None] * moved.power + moved.factor)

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
        return np.array([_interpolated(each, logs, scores) for each in reaching]) + offset[:, None]

    def indicators(self, row: int, moved: Moved, line_scores: Floats) -> Floats:
        """Return (indicator, draw): child poverty at each line, societal poverty, the prosperity
        gap.

        Children keep their distance from everyone, in the normal score of the rank.
        """
        logs, scores = self._curves[row]
        children, everyone = self.measures["child_headcount"][row], self.measures["headcount"][row]
        apart = _score(children) - _score(everyone)
        median = np.exp(moved.power * np.interp(0, scores, logs) + moved.factor)
        reaching = (np.log(societal_line(median)) - moved.factor) / moved.power
        usual = prosperity_gaps(self.means[row] * np.exp(self._groups[row])) @ _PEOPLE
        gaps = prosperity_gaps(self._welfare(row, moved))
        return np.vstack(
            [
                ndtr(line_scores + apart[:, None]),
                ndtr(_interpolated(reaching, logs, scores)),
                _PEOPLE @ gaps * prosperity_gaps(self.bins[row]).mean() / usual,
            ]
        )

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

    def pooled_ginis(self, region: Ints, powers: Floats, factors: Floats) -> Floats:
        """Return the Gini of the world and each region (area, draw), over the undrawn one."""
        powers = np.column_stack([np.ones(len(region)), powers]).T.copy()
        factors = np.column_stack([np.log(self.means), factors]).T.copy()
        shape, groups = (region.max() + 1, _CELLS), self._groups.T.copy()
        persons = np.outer(_PEOPLE, self.people).ravel()
        first_cell = np.tile(_CELLS * region, len(_PEOPLE))
        people, held = np.empty((2, len(powers), np.prod(shape)))
        for draw, (power, factor) in enumerate(zip(powers, factors, strict=True)):
            logs = (groups * power + factor).ravel()  # one draw fits the cache
            cell = ((logs - _LOWEST) * (1 / _CELL)).clip(0, _CELLS - 1).astype(np.intp)
            cell += first_cell
            people[draw] = np.bincount(cell, persons, people.shape[1])
            held[draw] = np.bincount(cell, persons * np.exp(logs), people.shape[1])
        people, held = (each.reshape(-1, *shape).swapaxes(0, 1) for each in (people, held))
        people, held = (np.concatenate([each.sum(0)[None], each]) for each in (people, held))
        ranks = (people.cumsum(-1) - people / 2) / people.sum(-1, keepdims=True)
        ginis = (held * (2 * ranks - 1)).sum(-1) / held.sum(-1)
        return ginis[:, 1:] / ginis[:, :1]
