"""The indicators that the World Bank reports, for countries and for any group of them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats, Ints, ratio
from opengidd.cube.reading import Slice

PROSPERITY, PROSPERITY_FLOOR = 28.0, 0.28
HIGH_GINI = 0.40


class ByCountry(NamedTuple):
    measure: str
    line: float
    values: Floats
    weights: Floats | None
    """Without them, countries are added up."""


def societal_line(median: Floats) -> Floats:
    return np.maximum(3.0, 1.3 + median / 2)


def prosperity_gaps(welfare: Floats) -> Floats:
    """Return the factor by which each level of welfare must grow to reach the standard."""
    return PROSPERITY / np.maximum(welfare, PROSPERITY_FLOOR)


def by_country(now: Slice) -> list[ByCountry]:
    reader, people, bins = now.reader, now.read("population"), now.read("welfare", "bin")
    counted = [("headcount", "poor", "headcount", people)]
    if {"children", "child_headcount"} <= set(reader.cube):
        counted.append(("child_poverty", "poor_children", "child_headcount", now.read("children")))
    found = []
    for rate, count, variable, persons in counted:
        for line, rates in zip(reader.labels("line"), now.read(variable, "line").T, strict=True):
            found += [
                ByCountry(rate, line, rates, persons),
                ByCountry(count, line, rates * persons, None),
            ]
    ranks = (np.arange(bins.shape[1]) + 0.5) / bins.shape[1]
    lines = societal_line(np.median(bins, 1))
    societal = np.array(
        [np.interp(z, own, ranks, 0, 1) for z, own in zip(lines, bins, strict=True)]
    )
    unequal = (now.read("gini") > HIGH_GINI).astype(float)
    return [
        *found,
        ByCountry("societal_poverty", np.nan, societal, people),
        ByCountry("prosperity_gap", np.nan, prosperity_gaps(bins).mean(1), people),
        ByCountry("shared_prosperity_premium", np.nan, _premium(now), people),
        ByCountry("highly_unequal_economies", np.nan, unequal, None),
    ]


def _premium(now: Slice) -> Floats:
    """The poorest 40 percent's yearly growth less everyone's, since the cube's previous year."""
    earlier = [year for year in now.reader.years if year < now.year]
    if not earlier:
        return np.full(len(now.rows), np.nan)
    after, before = (each.read("welfare", "bin") for each in (now, now.reference(max(earlier))))

    def growth(poorest: int) -> Floats:
        times = ratio(after[:, :poorest].mean(1), before[:, :poorest].mean(1))
        return np.where(times > 0, np.abs(times) ** (1 / (now.year - max(earlier))), np.nan)

    return growth(int(0.4 * after.shape[1])) - growth(after.shape[1])


def indicator_table(world: Slice, areas: Mapping[str, Ints]) -> pd.DataFrame:
    """Return `area`, `measure`, `line` and `value`. `areas` hold positions among all the
    countries."""
    members = np.zeros((len(areas), len(world.rows)))
    for inside, rows in zip(members, areas.values(), strict=True):
        inside[rows] = 1
    found, values = by_country(world), []
    for each in found:
        known = members * np.isfinite(each.values) * (1 if each.weights is None else each.weights)
        total = known @ np.nan_to_num(each.values)
        values.append(total if each.weights is None else ratio(total, known.sum(1), np.nan))
    return pd.DataFrame(
        {
            "area": np.repeat(np.array(list(areas), object), len(found)),
            "measure": [each.measure for each in found] * len(areas),
            "line": [each.line for each in found] * len(areas),
            "value": np.transpose(values).ravel(),
        }
    )
