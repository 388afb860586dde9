"""Read a paper's printed figures, and work out how closely its rounding lets them be met."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import NamedTuple

import pandas as pd

from opengidd.files.project import PROJECT
from opengidd.files.reader.read import read_table

FOLDER = PROJECT / "resources" / "papers"


class Figure(NamedTuple):
    """A figure is reproduced when `computed` is within `tolerance` of `published`."""

    paper: str
    table: str
    item: str
    published: float
    computed: float
    tolerance: float
    reproduced: bool = True
    """Otherwise docs/replication.md lists it among those that are not."""


def read_printed(name: str) -> pd.DataFrame:
    """Read one of our tables as text, so that each number keeps the digits that were printed."""
    return read_table(FOLDER / name)


def half_unit(printed: str) -> float:
    """Return half a unit of the last printed digit."""
    return 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)


def with_rounding(
    compute: Callable[[Mapping[str, float]], Mapping[str, float]], inputs: Mapping[str, str]
) -> tuple[pd.Series, pd.Series]:
    """Return results at the printed inputs, and how far the inputs' rounding can move each.

    Each input moves up and down by half a unit of its last digit; the larger effects are added.
    """
    printed = {key: float(text) for key, text in inputs.items()}
    results = pd.Series(compute(printed))
    reach = 0.0 * results
    for key, text in inputs.items():
        moved = [
            pd.Series(compute(printed | {key: printed[key] + sign * half_unit(text)}))
            for sign in (1, -1)
        ]
        reach += pd.concat([(other - results).abs() for other in moved], axis=1).max(axis=1)
    return results, reach
