"""Write a figure with the digits that its range supports. The report's numbers.js agrees."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import pandas as pd

from opengidd.cube.reading import WORLD


class Draws(NamedTuple):
    """The ends of the 80 percent range, and the median."""

    low: float
    high: float
    median: float = math.nan


class Form(NamedTuple):
    """How one kind of figure is written."""

    decimals: int
    """The most that a narrow range earns."""
    scale: float = 1
    unit: str = ""
    sign: str = ""
    finest: int = 0
    """A small figure may take this many decimals, to keep two digits."""


PERCENT = Form(2, 100, "%")
MILLIONS = Form(1, 1e-6, finest=6)
MORE_MILLIONS = MILLIONS._replace(sign="+")
INDEX = Form(3)
DOLLARS = Form(2)
WorldRanges = dict[tuple[Any, ...], Draws]


def world_ranges(uncertainty: pd.DataFrame | None) -> WorldRanges:
    """Return the world's draws, by scenario, year, measure and line (or None)."""
    if uncertainty is None or uncertainty.empty:
        return {}
    found: dict[tuple[Any, ...], dict[float, float]] = {}
    for row in uncertainty[uncertainty["area"] == WORLD].dropna(subset="value").to_dict("records"):
        line = None if pd.isna(row["line"]) else row["line"]
        key = row["scenario"], row["year"], row["measure"], line
        found.setdefault(key, {})[row["quantile"]] = row["value"]
    return {key: Draws(own[0.1], own[0.9], own[0.5]) for key, own in found.items()}


def with_range(
    value: float,
    draws: Draws | None,
    form: Form,
    beside: Sequence[float] = (),
    median: bool = False,
) -> str:
    """Round to the power of ten at or below a quarter of the range, but keep two digits.

    The figure itself also keeps the digits that tell apart those `beside` it.
    """
    if not math.isfinite(value):
        return "n/a"
    width = form.scale * (draws.high - draws.low) if draws else 0
    supported = min(_place(width / 4), form.decimals) if width > 0 else form.decimals
    gaps = [form.scale * (high - low) for low, high in pairwise(sorted(beside)) if high > low]
    apart = min(_place(min(gaps) / 2), form.decimals) if gaps else supported

    def write(figure: float, least: int = supported) -> str:
        figure *= form.scale
        two_digits = min(_place(figure) + 1, max(form.decimals, form.finest)) if figure else 0
        places = max(supported, two_digits, least)
        return f"{round(figure, places):{form.sign}z,.{max(places, 0)}f}"  # z: never -0

    own = write(value, apart) + form.unit
    if not draws or write(draws.low) == write(draws.high) == write(value):
        return own
    middle = f"; median {write(draws.median)}" if median else ""
    return f"{own} ({write(draws.low)} to {write(draws.high)}{middle})"


def _place(figure: float) -> int:
    """Return the decimal place of the first digit: 0 for units, 1 for tenths and -1 for tens."""
    return -math.floor(math.log10(abs(figure)))
