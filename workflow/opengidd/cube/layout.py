"""What the cube holds, and how a country's distributions are measured for it."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from opengidd.core.arrays import Floats, trimmed
from opengidd.cube.measures import MEASURES
from opengidd.drivers.segments import SEGMENTS as WORKING_SEGMENTS
from opengidd.measures.distribution import Distribution

FORMAT_VERSION = 1
BINS = 1000
PERCENTILES = 100
"""The coarser bins that are kept for each step and segment."""
AVERSIONS = (1.5, 2.0, 3.0)
"""Atkinson's index above 1 turns on the very poorest, whom bins blur. These are kept exactly."""
BASELINE = "baseline"
BASELINE_INDEX = "baseline_sen_index"
"""The variable by which a scenario's baseline is known, once cubes are joined or renamed."""
START = "base_year"
"""The first of a cube's steps, before any is applied."""
UNCLASSIFIED = "unclassified"
"""The segment of everyone in a country without households."""
SEGMENTS = (*WORKING_SEGMENTS, UNCLASSIFIED)


def sen_index(mean: Floats, gini: Floats) -> Floats:
    """It moves with both the level and the spread of welfare."""
    return mean * (1 - gini)


class Snapshot(NamedTuple):
    """One country in one year."""

    steps: dict[str, Distribution]
    """At `START`, and after each step."""
    segments: dict[str, Distribution]
    children: Distribution | None = None

    @property
    def result(self) -> Distribution:
        return [*self.steps.values()][-1]

    def before(self, step: str) -> Distribution:
        return [*self.steps.values()][list(self.steps).index(step) - 1]


class Measuring(NamedTuple):
    """What a run measures."""

    years: list[int]
    lines: list[float]
    log_floor: float
    observed_until: int


def measure_country(
    snapshots: Sequence[Snapshot], lines: Sequence[float], floor: float
) -> dict[str, Floats]:
    """Return one country's values of the cube's variables, by year.

    What is undefined, as for an empty segment, is NaN.
    """
    asked = [
        (measure.formula, at)
        for measure in MEASURES.values()
        for at in (lines if measure.at_lines else [floor])
    ]

    @cache  # a step that changes nothing gives the very same people
    def measured(people: Distribution | None) -> Floats:
        if people is None:
            return np.full(len(asked) + PERCENTILES, np.nan)
        values = [formula(people, at) for formula, at in asked]
        return np.concatenate([values, people.bin_means(PERCENTILES)])

    results = [snapshot.result for snapshot in snapshots]
    segments = [[snapshot.segments.get(name) for name in SEGMENTS] for snapshot in snapshots]
    found = {
        "welfare": [trimmed(people.bin_means(BINS)) for people in results],
        "population": [people.population for people in results],
        "population_by_segment": [[s.population if s else 0.0 for s in row] for row in segments],
        "equivalent_welfare": [[r.equivalent(a, floor) for a in AVERSIONS] for r in results],
        "child_headcount": [
            [each.children.headcount(line) if each.children else np.nan for line in lines]
            for each in snapshots
        ],
    }
    values = {name: np.array(each) for name, each in found.items()}
    steps: list[list[Distribution | None]] = [[*each.steps.values()] for each in snapshots]
    for by, rows in (("step", steps), ("segment", segments)):
        table, column = np.array([[measured(people) for people in row] for row in rows]), 0
        for name, measure in MEASURES.items():
            own = slice(column, column + len(lines)) if measure.at_lines else column
            values[f"{name}_by_{by}"] = table[..., own]
            column += len(lines) if measure.at_lines else 1
        values[f"welfare_by_{by}"] = table[..., column:].astype("float32")
    return values
