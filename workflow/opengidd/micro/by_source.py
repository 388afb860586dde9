"""Let each source of a household's income follow its own income in the macro model."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from opengidd.core.arrays import Floats, Ints, ratio, shares, totals_by
from opengidd.micro.population import Population
from opengidd.micro.prepare import Prepared
from opengidd.micro.sources import LABOUR, OTHER, labour_by_segment


class _Parts(NamedTuple):
    """Each household's gains by source: its `size` times the row of `mixes` that is its `mix`."""

    size: Floats | float
    mix: Ints
    mixes: Floats

    def mean(self, population: Population) -> Floats:
        people = population.households.people
        return totals_by(self.mix, people * self.size, len(self.mixes)) @ self.mixes / people.sum()


def assign_by_source(
    survey: Prepared,
    base: Population,
    moved: Population,
    wages: Floats,
    others: Floats,
    kept: float = 1.0,
) -> Population:
    """Pay `moved` as the macro model has changed since `base`, keeping its mean.

    `wages` is each segment's pay per worker, and `others` each of the other sources per head, as
    multiples of the base year's. Both are met net of what reweighting and migration did.
    Farm households then have only `kept` of their income.
    """
    homes, workers = moved.households, moved.workers
    split = _reported if survey.by_person else _typical
    welfare, parts = split(survey, base, moved)
    held, now = split(survey, base, base)[1].mean(base)[OTHER], parts.mean(moved)[OTHER]
    growth = np.concatenate([wages, others * ratio(held, now, 1.0)])
    # A loss is no part, and so moves with the household's gains.
    by_mix = ratio(parts.mixes @ growth, parts.mixes @ np.ones_like(growth), others[-1])
    welfare = welfare * by_mix[parts.mix] * np.where(homes.farm, kept, 1)
    scale = (homes.people @ moved.welfare) / (homes.people @ welfare)
    earnings = scale * _at_base_pay(base, moved) * wages[workers.segment]
    earned = totals_by(workers.household, earnings * workers.per_person, len(welfare))
    return Population(
        replace(homes, other_income=scale * welfare - earned), replace(workers, earnings=earnings)
    )


def _back_to(then: Floats, now: Floats) -> Floats:
    """Return what takes each group's mean back to the base year's, if it had one."""
    return np.where(then > 0, ratio(then, now, 1.0), 1.0)


def _at_base_pay(base: Population, population: Population) -> Floats:
    workers = population.workers
    scale = _back_to(base.workers.mean_earnings, workers.mean_earnings)
    return workers.earnings * scale[workers.segment]


def _reported(survey: Prepared, base: Population, population: Population) -> tuple[Floats, _Parts]:
    """Return welfare and its gains by source, with each segment's mean pay as in the base year."""
    assert survey.sources is not None
    homes, workers = population.households, population.workers
    parts = np.maximum(survey.sources[homes.origin], 0)
    parts[:, LABOUR] = labour_by_segment(
        workers.household,
        _at_base_pay(base, population) * workers.per_person,
        workers.farm_part,
        workers.skilled,
        len(parts),
    )
    return homes.other_income + parts[:, LABOUR].sum(1), _Parts(1.0, np.arange(len(parts)), parts)


def _typical(survey: Prepared, base: Population, population: Population) -> tuple[Floats, _Parts]:
    """Likewise where welfare is not a sum of sources. It is split by the household's own mix of
    income or, if that is unknown or the household has changed sector, by its segment's."""
    homes = population.households
    (_, then), (group, now) = base.by_group, population.by_group
    welfare = population.welfare * _back_to(then, now)[group]
    mixes = survey.typical_mix
    if survey.sources is not None:
        own = shares(np.maximum(survey.sources, 0))
        stayed = homes.farm == survey.surveyed.households.farm[homes.origin]
        group = np.where(stayed & (own.sum(1) > 0)[homes.origin], len(mixes) + homes.origin, group)
        mixes = np.vstack([mixes, own])
    return welfare, _Parts(np.abs(welfare), group, mixes)
