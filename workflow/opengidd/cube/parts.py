"""One scenario's part of the cube, as plain arrays."""

from collections.abc import Iterable, Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats


class Part(NamedTuple):
    countries: pd.DataFrame
    """By code: `evidence`, `region`, `country_name`, `welfare_type` and `survey_year`."""
    steps: list[str]
    values: dict[str, Floats]
    """What `measure_country` gives, by year and country."""

    @property
    def years(self) -> int:
        return len(self.values["population"])

    def final(self, measure: str) -> Floats:
        return self.values[f"{measure}_by_step"][:, :, -1]

    def with_steps(self, steps: list[str]) -> "Part":
        """A step that the scenario lacks changes nothing."""
        if steps == self.steps:
            return self
        done = np.isin(steps, self.steps).cumsum() - 1
        moved = {n: each[:, :, done] for n, each in self.values.items() if n.endswith("_by_step")}
        return Part(self.countries, steps, self.values | moved)

    def shared_with(self, baseline: "Part") -> "Part":
        """Return the first years of its baseline, which a scenario does not repeat."""
        count = baseline.years - self.years
        first = baseline._replace(values={n: own[:count] for n, own in baseline.values.items()})
        return first.with_steps(self.steps)

    def after(self, baseline: "Part | None") -> "Part":
        """Put those years in front of its own."""
        if baseline is None:
            return self
        first = self.shared_with(baseline)
        joined = {n: np.concatenate([first.values[n], v]) for n, v in self.values.items()}
        return self._replace(values=joined)


def by_year_and_country(countries: Sequence[Mapping[str, Floats]]) -> dict[str, Floats]:
    return {name: np.stack([each[name] for each in countries], axis=1) for name in countries[0]}


def all_steps(scenarios: Iterable[Sequence[str]]) -> list[str]:
    """Merge the scenarios' steps, keeping the order of each."""
    order = TopologicalSorter[str]()
    for steps in scenarios:
        for before, step in pairwise(steps):
            order.add(step, before)
    return list(order.static_order())
