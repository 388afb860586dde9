"""The coordinates of the brief's chart of poverty over time."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from opengidd.cube.digits import Draws

_LEFT, _RIGHT, _TOP, _BOTTOM = 42, 400, 8, 190
_LOOK_BACK = 20


def path_chart(
    rates: Mapping[int, float], ends: Mapping[int, Draws], past: Sequence[Mapping[str, Any]]
) -> dict[str, Any]:
    """`past` holds the World Bank's series, as in `History`."""
    points = [
        (year, value)
        for series in past
        if series["kind"] != "path"
        for year, value in zip(series["x"], series["values"], strict=True)
        if min(rates) - _LOOK_BACK <= year <= max(rates)
    ]
    first, last = min([*rates, *(year for year, _ in points)]), max(rates)
    highs = [each.high for each in ends.values()]
    highest = max(0.001, *rates.values(), *highs, *(value for _, value in points))
    levels = _ticks(0, 100 * highest)

    def x(year: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * (year - first) / (last - first), 1)

    def y(rate: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * 100 * rate / levels[-1], 1)

    def joined(path: Iterable[tuple[float, float]]) -> str:
        return " ".join(f"{x(year)},{y(rate)}" for year, rate in path)

    band = [(year, each.high) for year, each in ends.items()]
    band += [(year, each.low) for year, each in reversed(list(ends.items()))]
    return {
        "line": joined(rates.items()),
        "band": joined(band),
        "points": [(x(year), y(value)) for year, value in points],
        "levels": [(y(level / 100), f"{level:g}%") for level in levels],
        "years": [
            (x(year), f"{year:.0f}")
            for year in _ticks(first, last)
            if first <= year <= last and year % 1 == 0
        ],
    }


def _ticks(low: float, high: float) -> list[float]:
    """Return round values that cover a span."""
    power = 10 ** np.floor(np.log10((high - low) / 6))
    step = next(times * power for times in (1, 2, 5, 10) if (high - low) / (times * power) <= 6)
    return (step * np.arange(np.floor(low / step), np.ceil(high / step) + 1)).round(6).tolist()
