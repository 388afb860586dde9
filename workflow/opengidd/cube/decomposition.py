"""Inequality between and within groups, and Bussolo's convergence and dispersion (Table 1)."""

import numpy as np

from opengidd.core.arrays import Floats, ratio, shares
from opengidd.cube.pool import pooled_mld, pooled_theil
from opengidd.cube.reading import Slice
from opengidd.measures.distribution import Distribution

INDICES = ("gini", "theil", "mld")
GROUPINGS = ("country", "region", "segment")
CASES = ("base_year", "projected", "dispersion_only", "convergence_only")
_MEANS = {"gini": "means", "theil": "positive_means", "mld": "floored_means"}


def parts_of(measure: str) -> tuple[str, ...]:
    return ("total", "between", "within", *(["overlap"] if measure == "gini" else []))


def decompose(part: Slice, measure: str, between: str) -> list[float]:
    """Return `parts_of(measure)`. Between is what is left if all have their group's mean."""
    total = getattr(part.pool, measure)
    people, means = _groups(part, between, getattr(part.pool, _MEANS[measure]))
    held = people > 0
    people, means = people[held], means[held]
    if measure != "gini":
        across = (pooled_theil if measure == "theil" else pooled_mld)(people, means)
        return [total, across, total - across]
    if between == "country":
        ginis = part.pool.ginis
    elif between == "region":
        ginis = np.array([region.pool.gini for region in part.split("region").values()])
    else:
        members = part.read("population_by_segment", "segment")
        segments = np.flatnonzero(held).tolist()
        ginis = np.array([part.gini_of("segment", s, members[:, s]) for s in segments])
    across = Distribution(means, people).gini()
    within = float(shares(people) * shares(people * means) @ np.where(means != 0, ginis, 0))
    return [total, across, within, total - across - within]


def _groups(part: Slice, between: str, means: Floats) -> tuple[Floats, Floats]:
    """Return each group's people and mean, given each country's mean as the index counts it."""
    pool = part.pool
    if between == "country":
        return pool.people, means
    if between == "region":
        regions = part.reader.regions[part.rows]
        people = pool.people[:, None] * (regions[:, None] == np.unique(regions))
        held = people * means[:, None]
    else:
        people, held = _segments(part, means)
    return people.sum(0), ratio(held.sum(0), people.sum(0))


def _segments(part: Slice, means: Floats) -> tuple[Floats, Floats]:
    """Return people and their total welfare, by country and segment."""
    people = part.read("population_by_segment", "segment")
    held, floored = (
        np.where(people > 0, people * part.read(f"{name}_by_segment", "segment"), 0)
        for name in ("mean_welfare", "floored")
    )
    # What the floor adds to a country's welfare goes to its segments by their people below it.
    added = part.pool.people * (means - part.pool.means)
    return people, held + shares(floored) * added[:, None]


def theil_between_segments(part: Slice) -> Floats:
    """Return the Theil index between the segments of each country."""
    people, held = map(shares, _segments(part, part.pool.positive_means))
    return (held * np.log(np.where(held > 0, ratio(held, people), 1))).sum(1)


def convergence(part: Slice) -> list[list[float]]:
    """Return `INDICES` for each of `CASES`. Countries' populations move with their means."""
    then, now = part.reference(part.reader.base_year).pool, part.pool
    pools = (then, now, now.at_levels_of(then), then.at_levels_of(now))
    return [[getattr(pool, name) for name in INDICES] for pool in pools]
