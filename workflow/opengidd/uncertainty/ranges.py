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
    members: Floats,
) -> dict[str, Floats]:
    """Return the cube's variables by area: the world, the regions in order, then the countries.

    `shocks` move the scenario and its baseline alike, and `own` the scenario alone.
    Totals are added up draw by draw, since quantiles cannot be added. `indicators` has the 80
    percent ranges of the groups in `members` (area, country), and then of the countries.
    """
    count = np.shape(shocks["growth"][0])[1]
    sources = [name for name in SOURCES if name in {*shocks, *own}]
    drawn = _draws(now, baseline, shocks, own, sources, count)
    region = np.unique(regions, return_inverse=True)[1]
    ginis, gaps = now.by_groups(region, drawn.pop("power"), drawn.pop("factor"))
    inside = np.vstack([np.ones(len(region)), np.eye(region.max() + 1)[region].T]) * now.people
    people = np.append(inside.sum(1), now.people)[:, None, None]

    def by_area(name: str) -> Floats:
        pooled = area_ginis[:, None] * ginis if name == "gini" else _mean(inside, drawn[name])
        return np.concatenate([pooled, drawn[name]])

    def spread(rates: Floats) -> Floats:
        alone = rates[..., count:].reshape(*rates.shape[:2], len(sources), -1)
        variances = np.zeros((*rates.shape[:2], len(SOURCES)))
        variances[..., np.isin(SOURCES, sources)] = people**2 * alone.var(-1)
        return shares(variances.round(6))

    headcount, pushed = by_area("headcount"), by_area("pushed_into_poverty")
    found = {f"{name}_range": _quantiles(by_area(name)) for name in _others_ranged()}
    found["headcount_range"] = _quantiles(headcount[..., :count])
    found |= {
        "poor_range": people * found["headcount_range"],
        "pushed_into_poverty_range": people * _quantiles(pushed[..., :count]),
        "share_of_spread": spread(headcount),
        "share_of_effect_spread": spread(pushed),
        "chance": (headcount[:, :, None, :count] <= np.array(targets)[:, None]).mean(-1),
    }
    each = [
        (now.people, drawn["headcount"][..., :count]),
        (now.measures["children"], drawn["children"]),
        (now.people, np.stack([drawn["societal"], gaps], 1)),
    ]
    found["indicators"] = np.hstack([_ends(members * held, rates) for held, rates in each])
    return found


def _others_ranged() -> list[str]:
    return [name for name, measure in MEASURES.items() if measure.ranged and name != "headcount"]


def _draws(
    now: Distributions,
    baseline: Distributions | None,
    shocks: Mapping[str, Shock],
    own: Mapping[str, Shock],
    sources: list[str],
    count: int,
) -> dict[str, Floats]:
    """Return each measure by country, with the draws on its last axis. The headcount and its gap
    from the baseline's have more after those, in which each source acts alone."""
    alone = min(count, _ALONE)

    def with_each_alone(row: int, parts: Mapping[str, Shock]) -> Floats:
        draws = np.zeros((2, count + len(sources) * alone))
        for name, shock in parts.items():
            for moved, part in zip(draws, shock, strict=True):
                if isinstance(part, np.ndarray):
                    moved[:count] += part[row]
                    if name in sources:
                        moved[count + sources.index(name) * alone :][:alone] = part[row, :alone]
        return draws

    def country(row: int) -> dict[str, Floats]:
        shared = with_each_alone(row, shocks)
        moved = now.move(row, *(shared + with_each_alone(row, own) if own else shared))
        scores, together = now.line_scores(row, moved), Moved(*(each[:count] for each in moved))
        headcount = usual = ndtr(scores)
        if baseline:
            usual = baseline.headcount(row, baseline.move(row, *shared))
            usual *= baseline.people[row] / now.people[row]
        return {name: now.drawn(name, row, together) for name in _others_ranged()} | {
            "headcount": headcount,
            "pushed_into_poverty": headcount - usual,
            "children": now.child_poverty(row, scores[:, :count]),
            "societal": now.societal_poverty(row, together),
            "power": together.power,
            "factor": together.factor,
        }

    found = [country(row) for row in range(len(now.people))]
    return {name: np.array([each.pop(name) for each in found]) for name in list(found[0])}


def _mean(weights: Floats, draws: Floats) -> Floats:
    """Take countries together, given each one's people in each area (area, country)."""
    return np.tensordot(shares(weights), draws, 1)


def _ends(weights: Floats, draws: Floats) -> Floats:
    """Return the 80 percent ranges of these areas, and then of the countries."""
    pooled = _mean(weights, np.where(np.isnan(draws), 0, draws))
    ends = np.concatenate([_quantiles(pooled), _quantiles(draws)])
    return ends[..., [QUANTILES.index(0.1), QUANTILES.index(0.9)]]


def _quantiles(draws: Floats) -> Floats:
    """As NumPy's own, along the last axis, but several times as quick on short rows."""
    ordered, at = np.sort(draws), np.array(QUANTILES) * (draws.shape[-1] - 1)
    low = at.astype(int)
    below = ordered[..., low]
    return below + (at - low) * (ordered[..., low + 1] - below)
