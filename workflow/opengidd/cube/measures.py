"""Every measure that the cube holds. The tables, the ranges and the report follow this list."""

from collections.abc import Callable
from dataclasses import dataclass
from math import nan
from typing import Any, Literal

from opengidd.core.arrays import Floats
from opengidd.cube.pool import Pool
from opengidd.measures.distribution import Distribution

Unit = Literal["rate", "dollars", "index"]


@dataclass(frozen=True)
class Measure:
    label: str
    """For readers."""
    meaning: str
    """Its long name in the cube."""
    unit: Unit
    formula: Callable[[Distribution, float], float]
    """Of one country's people, and of the poverty line or else the floor of the log measures."""
    at_lines: bool = False
    pooled: Callable[[Pool], float] | None = None
    """Of several countries together. By default, the mean of theirs, weighted by people."""
    per_person: Callable[[Floats, float], Floats] | None = None
    """What it is the mean of, if `averaged` made it."""
    ranged: bool = False
    shown: bool = True
    """Whether the tables and the report have it."""

    @property
    def dims(self) -> tuple[str, ...]:
        return ("line",) if self.at_lines else ()

    @property
    def attributes(self) -> dict[str, str]:
        return {"long_name": self.meaning, "units": "day-1" if self.unit == "dollars" else "1"}


def averaged(
    label: str, meaning: str, unit: Unit, each: Callable[[Floats, float], Floats], **more: Any
) -> Measure:
    """Define a measure as the mean of something that `each` gives for any level of welfare."""

    def formula(people: Distribution, line: float) -> float:
        return float(people.share @ each(people.welfare, line))

    return Measure(label, meaning, unit, formula, per_person=each, **more)


MEASURES = {
    "mean_welfare": Measure(
        "Mean welfare a day",
        "mean welfare, in PPP dollars per person per day",
        "dollars",
        lambda people, _: people.mean,
        ranged=True,
    ),
    "gini": Measure(
        "Inequality (Gini)",
        "Gini coefficient",
        "index",
        lambda people, _: people.gini() if people.mean > 0 else nan,
        pooled=lambda pool: pool.gini,
        ranged=True,
    ),
    "theil": Measure(
        "Inequality (Theil)",
        "Theil index",
        "index",
        lambda people, _: people.theil() if people.mean > 0 else nan,
        pooled=lambda pool: pool.theil,
    ),
    "mld": Measure(
        "Mean log deviation",
        "mean log deviation",
        "index",
        Distribution.mld,
        pooled=lambda pool: pool.mld,
    ),
    "floored": Measure(
        "Below the floor",
        "share of people below the floor of the mean log deviation",
        "rate",
        lambda people, floor: people.headcount(floor),
        shown=False,
    ),
    "headcount": Measure(
        "Poverty rate",
        "share of people below the poverty line",
        "rate",
        lambda people, line: people.headcount(line),
        at_lines=True,
        ranged=True,
    ),
    "poverty_gap": Measure(
        "Poverty gap", "poverty gap", "rate", Distribution.poverty_gap, at_lines=True
    ),
    "poverty_severity": Measure(
        "Squared poverty gap",
        "squared poverty gap",
        "rate",
        Distribution.poverty_severity,
        at_lines=True,
    ),
}


def shown(at_lines: bool | None = None) -> list[str]:
    """Name the measures of the tables: all, or those with or without a poverty line."""
    return [n for n, each in MEASURES.items() if each.shown and at_lines in (None, each.at_lines)]
