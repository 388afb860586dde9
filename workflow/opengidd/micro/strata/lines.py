"""Poverty lines, in dollars or from an official headcount (Hertel et al. 2015, section 3.1)."""

from collections.abc import Sequence

import numpy as np

from opengidd.core.arrays import Floats, totals_by
from opengidd.core.errors import InputError
from opengidd.micro.strata.households import Stratified
from opengidd.micro.strata.settings import DOLLAR_LINE, StrataSettings

_CLOSE = 0.001
"""An official headcount that whole households miss by more than this is noted."""


def find_lines(
    country: str, homes: Stratified, dollars: Sequence[float], settings: StrataSettings
) -> tuple[dict[str, float], list[str]]:
    """Return each line's dollars a day, by a name that a HAR file can hold."""
    lines = {f"{DOLLAR_LINE}{line:g}".replace(".", "_"): line for line in dollars}
    remarks = []
    for name, official in settings.headcounts.items():
        if (wanted := official.get(country)) is None:
            continue
        line = line_from_headcount(homes.welfare, homes.people, wanted)
        if not line > 0:
            raise InputError(
                f"strata.headcounts.{name}.{country}: no line above zero divides the survey at "
                f"{wanted:g}. Give a share above that of the people who have no welfare."
            )
        lines[name] = line
        reached = np.average(homes.welfare < line, weights=homes.people)
        if abs(reached - wanted) > _CLOSE:
            remarks.append(
                f"Line {name}: whole households come no nearer to a headcount of {wanted:.4f} "
                f"than {reached:.4f}."
            )
    return lines, remarks


def line_from_headcount(welfare: Floats, people: Floats, headcount: float) -> float:
    """Return the line whose headcount is nearest, or zero if all have the same welfare.

    It lies midway between two households, so that rounding cannot move either across it.
    """
    levels, level = np.unique(welfare.round(9), return_inverse=True)
    if levels.size < 2:
        return 0.0
    below = totals_by(level, people, levels.size).cumsum()[:-1] / people.sum()
    last = np.abs(below - headcount).argmin()
    return float(levels[last : last + 2].mean())
