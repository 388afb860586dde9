"""Where the report draws the bounds of the middle class."""

from typing import NamedTuple

import numpy as np

from opengidd.cube.classes import LOWER, UPPER, threshold
from opengidd.cube.reading import Reader


class Bounds(NamedTuple):
    lower: float
    upper: float
    basis: str


def middle_class(reader: Reader) -> Bounds:
    """Follow Bussolo where the cube has Brazil and Italy. `basis` says which rule was used."""
    year = reader.base_year
    if {LOWER, UPPER} <= set(reader.countries):
        lower, upper = sorted(threshold(reader, code) for code in (LOWER, UPPER))
        return Bounds(lower, upper, f"the means of Brazil and Italy in {year}")
    world = reader.slice(reader.scenarios[0], year).pool.distribution
    lower, upper = world.quantiles(np.array([0.5, 0.9]))
    return Bounds(float(lower), float(upper), f"the run's median and 90th percentile in {year}")
