"""Turn one scenario and year's draws into quantiles, shares of the spread, and chances."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import ndtr

from opengidd.core.arrays import Floats, shares
from opengidd.cube.measures import MEASURES
from opengidd.cube.ranges import QUANTILES, SOURCES
from opengidd.uncertainty.draws import Shock
from opengidd.uncertainty.response import Distributions, Moved

_ALONE = 200
"""The draws in which each source acts alone, to measure its share of the variance."""


def year_ranges(
    now: Distributions,
    baseline: Distributions | None,
    regions: Sequence[str],
    shocks: Mapping[str, Shock],
    own: Mapping[str, Shock],
    area_ginis: Floats,
    targets: Sequence[float],
    members: Floats | None = None,
) -> dict[str, Floats]:
    """Return the cube's variables by area: the world, the regions in order, then the countries.

    `shocks` move the scenario and its baseline alike, and `own` the scenario alone.
    Totals are added up draw by draw, since quantiles cannot be added. With the `members`
    (area, country) of some groups, `indicators` has their 80 percent ranges, and the countries'.
    """
    count = np.shape(shocks["growth"][0])[1]
    alone, sources = min(count, _ALONE), [name for name in SOURCES if name in {*shocks, *own}]
    region, acting = np.unique(regions, return_inverse=True)[1], np.isin(SOURCES, sources)
    ranged = [name for name, measure in MEASURES.items() if measure.ranged and name != "headcount"]

    def with_each_alone(row: int, parts: Mapping[str, Shock]) -> Floats:
        draws = np.zeros((2, count + len(sources) * alone))
        for name, shock in parts.items():
            for moved, part in zip(draws, shock, strict=True):
                if isinstance(part, np.ndarray):
                    moved[:count] += part[row]
                    if name in sources:
                        moved[count + sources.index(name) * alone :][:alone] = part[row, :alone]
        return draws

    def spread(people: Floats) -> Floats:
        variances = np.zeros((len(people), len(SOURCES)))
        variances[:, acting] = people[:, count:].reshape(len(people), -1, alone).var(-1)
        return shares(variances.round(6))

    def summary(people: float, drawn: Mapping[str, Floats]) -> dict[str, Floats]:
        found = {f"{name}_range": _quantiles(drawn[name][..., :count]) for name in drawn}
        headcount = drawn["headcount"]
        return found | {
            "poor_range": people * found["headcount_range"],
            "pushed_into_poverty_range": people * found["pushed_into_poverty_range"],
            "share_of_spread": spread(people * headcount),
            "share_of_effect_spread": spread(people * drawn["pushed_into_poverty"]),
            "chance": (headcount[:, None, :count] <= np.array(targets)[:, None]).mean(-1),
        }

    indicators: list[Floats] = []
    totals: list[dict[str, Floats]] = [{} for _ in range(region.max() + 2)]
    (powers, factors), countries = np.empty((2, len(region), count)), []
    for row, people in enumerate(now.people):
        shared = with_each_alone(row, shocks)
        moved = now.move(row, *(shared + with_each_alone(row, own) if own else shared))
        powers[row], factors[row] = moved.power[:count], moved.factor[:count]
        scores = now.line_scores(row, moved)
        drawn = {name: now.drawn(name, row, moved) for name in ranged}
        drawn["headcount"] = usual = ndtr(scores)
        if members is not None:
            others = now.indicators(
                row, Moved(*(each[:count] for each in moved)), scores[:, :count]
            )
            indicators.append(np.vstack([usual[:, :count], others]))
        if baseline:
            usual = baseline.headcount(row, baseline.move(row, *shared)) * (
                baseline.people[row] / people
            )
        drawn["pushed_into_poverty"] = drawn["headcount"] - usual
        for name, values in drawn.items():
            held = people * values
            for total in (totals[0], totals[region[row] + 1]):
                total[name] = total.get(name, 0) + held
        countries.append(summary(people, drawn))

    sizes = np.r_[now.people.sum(), np.bincount(region, now.people)]
    ginis = area_ginis[:, None] * now.pooled_ginis(region, powers, factors)
    areas = [
        summary(people, {name: held / people for name, held in total.items()} | {"gini": gini})
        for people, total, gini in zip(sizes, totals, ginis, strict=True)
    ]
    found = {name: np.array([each[name] for each in areas + countries]) for name in areas[0]}
    if members is not None:
        found["indicators"] = _indicator_ranges(now, np.array(indicators), members)
    return found


def _indicator_ranges(now: Distributions, draws: Floats, members: Floats) -> Floats:
    """Return (area, indicator, low and high), from draws (country, indicator, draw)."""
    persons, lines = np.tile(now.people, (draws.shape[1], 1)), len(now.lines)
    persons[lines : 2 * lines] = now.measures["children"]
    pooled = shares(members * persons[:, None]) @ np.nan_to_num(draws).swapaxes(0, 1)
    ends = _quantiles(np.concatenate([pooled.swapaxes(0, 1), draws]))
    return ends[..., [QUANTILES.index(0.1), QUANTILES.index(0.9)]]


def _quantiles(draws: Floats) -> Floats:
    """As NumPy's own, along the last axis, but several times as quick on short rows."""
    ordered, at = np.sort(draws), np.array(QUANTILES) * (draws.shape[-1] - 1)
    low = at.astype(int)
    below = ordered[..., low]
    return below + (at - low) * (ordered[..., low + 1] - below)
