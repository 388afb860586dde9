"""Let each source of a household's income follow its own income in the macro model."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from opengidd.core.arrays import Floats, Ints, ratio, shares, totals_by
from opengidd.micro.by_rank import Receipts
from opengidd.micro.mixes import ON_FARMS
from opengidd.micro.population import Population
from opengidd.micro.prepare import Prepared
from opengidd.micro.sources import LABOUR, OTHER, TRANSFERS, labour_by_segment


class _Parts(NamedTuple):
    """Each household's gains by source. Of its `size`, a share is `received` as transfers, and the
    rest is split as in the row of `mixes` that is its `mix`."""

    size: Floats | float
    mix: Ints
    mixes: Floats
    received: Floats | None = None

    def receiving(self, share: Floats) -> "_Parts":
        """Give each household its own share of transfers, in place of its mix's."""
        return self._replace(mixes=shares(self.mixes * (1 - TRANSFERS)), received=share)

    def mean(self, population: Population) -> Floats:
        """Return each source per head, by the mixes alone."""
        people = population.households.people
        return totals_by(self.mix, people * self.size, len(self.mixes)) @ self.mixes / people.sum()

    def weighed(self, values: Floats) -> Floats:
        """Return each household's mean of a value for each source. A loss is no part, and so moves
        with the household's gains."""
        by_mix = ratio(self.mixes @ values, self.mixes @ np.ones_like(values), values[-1])
        if self.received is None:
            return by_mix[self.mix]
        return by_mix[self.mix] * (1 - self.received) + self.received * values[-1]


class Growth(NamedTuple):
    """Multiples of the base year's."""

    wages: Floats
    """Each segment's pay per worker."""
    others: Floats
    """Each of the other sources, per head."""
    remitted: float = 1.0
    """Remittances, over the other transfers."""
    from_abroad: float = 0.0
    """More of them, as a share of all welfare."""
    gaps: Floats | float = 1.0
    """The part of `wages` and `others` that is a scenario's gap from its baseline."""


def sources_of(survey: Prepared, base: Population, population: Population) -> tuple[Floats, _Parts]:
    find = _reported if survey.by_person else _typical
    return find(survey, base, population)


@lru_cache(1)  # each year of a country asks for the same
def _base_means(survey: Prepared, base: Population) -> Floats:
    """Return each source's income per head."""
    return sources_of(survey, base, base)[1].mean(base)


def farm_share_of(survey: Prepared, base: Population) -> float:
    """Return farming's share of the households' income from work and property."""
    earned = _base_means(survey, base) * (1 - TRANSFERS)
    return float(shares(earned) @ ON_FARMS)


def grown(
    survey: Prepared, base: Population, moved: Population, growth: Growth, receipts: Receipts | None
) -> tuple[Floats, Floats]:
    """Return welfare, and the share of transfers in it. Each source grows as asked, net of what
    reweighting and migration did."""
    welfare, parts = sources_of(survey, base, moved)
    undone = ratio(_base_means(survey, base), parts.mean(moved), 1.0)[OTHER]
    rates = np.concatenate([growth.wages, growth.others * undone])
    trend: Floats | float = 1.0
    if receipts and receipts.share is not None:
        # Transfers by rank decide who feels a shock. On the trend, they made the backcast worse.
        trend, rates = parts.weighed(rates / growth.gaps), growth.gaps * np.ones_like(rates)
        parts = parts.receiving(receipts.share[moved.households.origin])
    factor, transfers = trend * parts.weighed(rates), trend * parts.weighed(TRANSFERS) * rates[-1]
    if receipts and (growth.remitted != 1 or growth.from_abroad):
        remitted = transfers * receipts.remitted[moved.households.origin]
        spent = moved.households.people * np.abs(welfare)
        more = growth.from_abroad * ratio(spent @ factor, spent @ remitted)
        added = remitted * max(growth.remitted - 1 + float(more), -1)
        factor, transfers = factor + added, transfers + added
    return welfare * factor, ratio(transfers, factor)


def assign_by_source(
    survey: Prepared,
    base: Population,
    moved: Population,
    growth: Growth,
    kept: float = 1.0,
    receipts: Receipts | None = None,
) -> Population:
    """Pay `moved` as the macro model has changed since `base`, keeping its mean.

    Farm households then have only `kept` of their income.
    """
    homes, workers, wages = moved.households, moved.workers, growth.wages
    welfare = grown(survey, base, moved, growth, receipts)[0] * np.where(homes.farm, kept, 1)
    scale = (homes.people @ moved.welfare) / (homes.people @ welfare)
    earnings = scale * _at_base_pay(base, moved) * wages[workers.segment]
    earned = totals_by(workers.household, earnings * workers.per_person, len(welfare))
    return Population(
        replace(homes, other_income=scale * welfare - earned), workers.earning(earnings)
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
