"""The poor, the middle class and the rich (Bussolo's Table 2 and Figure 3)."""

from typing import NamedTuple

import numpy as np

from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError
from opengidd.cube.poverty import country_poverty
from opengidd.cube.reading import Reader, Slice

CLASSES = ("poor", "middle", "rich")
MEASURES = ("population", "population_share", "welfare_share")
LOWER, UPPER = "BRA", "ITA"


class Bounds(NamedTuple):
    lower: float
    upper: float
    basis: str


def middle_class(reader: Reader) -> Bounds:
    """Follow Bussolo where the cube has Brazil and Italy. `basis` says which rule was used."""
    year = reader.base_year
    if {LOWER, UPPER} <= set(reader.countries):
        lower, upper = sorted(country_mean(reader, code) for code in (LOWER, UPPER))
        return Bounds(lower, upper, f"the means of Brazil and Italy in {year}")
    world = reader.slice(reader.scenarios[0], year).pool.distribution
    lower, upper = world.quantiles(np.array([0.5, 0.9]))
    return Bounds(float(lower), float(upper), f"the run's median and 90th percentile in {year}")


def country_mean(reader: Reader, given: str) -> float:
    """Return the mean in the base year, given a country's code."""
    if given not in reader.countries:
        raise InputError(
            f"The middle class is bounded by the mean of '{given}', which is not in the cube. Give "
            f"lower and upper as dollars a day or as country codes. {reader.nearest(given)}"
        )
    steps = reader.labels("step")
    if "base_year" not in steps:
        raise InputError("This needs the step 'base_year'. Do not select by step first.")
    means = reader.slice(reader.scenarios[0], reader.years[0]).read("mean_welfare_by_step", "step")
    return float(means[reader.countries.index(given), steps.index("base_year")])


def country_classes(part: Slice, lower: float, upper: float) -> Floats:
    """Return, by country and for each of `CLASSES`, its people and their total welfare."""
    bounds = np.array([lower, upper])
    below, gaps = (
        np.column_stack([country_poverty(part, bound, measure) for bound in bounds])
        for measure in ("headcount", "poverty_gap")
    )
    people = np.diff(below, prepend=0, append=1)
    welfare = np.diff(bounds * (below - gaps), prepend=0, append=part.pool.means[:, None])
    return np.stack([people, welfare], axis=-1) * part.pool.people[:, None, None]


def class_shares(countries: Floats) -> Floats:
    """Add up `country_classes` to `MEASURES` for each of `CLASSES`."""
    totals = countries.sum(0)
    return np.column_stack([totals[:, 0], totals / totals.sum(0)])
