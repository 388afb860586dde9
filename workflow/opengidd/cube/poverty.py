"""Poverty at any line: exact at the cube's own lines, and from the bins at others."""

from collections.abc import Sequence

import numpy as np

from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError, listing
from opengidd.cube.reading import Slice

FGT = ("headcount", "poverty_gap", "poverty_severity")
FARM = ("farm_unskilled", "farm_skilled")
NONFARM = ("nonfarm_unskilled", "nonfarm_skilled")


def country_poverty(part: Slice, line: float, measure: str = "headcount") -> Floats:
    """Return one of `FGT` for each country."""
    lines, exact = np.array(part.reader.labels("line")), part.read(measure, "line")
    if line in lines:
        return exact[:, lines == line][:, 0]
    bins = part.read("welfare", "bin")
    if measure != "headcount":
        return (np.maximum(1 - bins / line, 0) ** FGT.index(measure)).mean(1)
    binned = (bins < line).mean(1)
    least, most = exact[:, lines < line].max(1, initial=0), exact[:, lines > line].min(1, initial=1)
    return np.clip(binned, least, most)


def poverty(part: Slice, line: float, measure: str = "headcount") -> float:
    """Return one of `FGT` for the countries together."""
    people = part.read("population")
    return float(people @ country_poverty(part, line, measure) / people.sum())


def watts(part: Slice, line: float) -> float:
    """Return Watts's index, with welfare raised to the floor."""
    pool = part.pool
    poor = pool.bins < line
    shortfall = np.log(line / np.maximum(pool.bins[poor], part.floor))
    total = np.repeat(pool.weights, poor.sum(1)) @ np.maximum(shortfall, 0)
    # What bins hide at the bottom lies just above the floor, and counts once that is poor.
    hidden = pool.end_spreads[:, 0] * (poor & (pool.bins > part.floor)).any(1)
    return float((total + pool.weights @ hidden) / pool.bins.shape[1])


def segment_poverty(
    part: Slice, line: float, segments: Sequence[str], measure: str = "headcount"
) -> tuple[float, float]:
    """Return the people in these segments, and one of `FGT` among them; NaN if there are none."""
    lines = part.reader.labels("line")
    if line not in lines:
        raise InputError(
            f"Poverty by segment is kept only at the lines {listing(lines)}. Use one of them, or "
            f"add {line:g} to poverty_lines and run again."
        )
    chosen = np.isin(part.reader.labels("segment"), segments)
    people = part.read("population_by_segment", "segment")[:, chosen]
    rates = part.read(f"{measure}_by_segment", "segment", "line")[:, chosen, lines.index(line)]
    held, total = people > 0, float(people.sum())
    return total, (float(people[held] @ rates[held]) / total if total else np.nan)
