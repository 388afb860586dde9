"""Pay households as a forecast by sector says, with the jobs that it adds or takes away."""

from dataclasses import replace

import numpy as np

from opengidd.core.arrays import Floats, ratio, totals_by
from opengidd.micro.by_rank import Receipts
from opengidd.micro.by_source import sources_of
from opengidd.micro.members import Adults
from opengidd.micro.mixes import ON_FARMS
from opengidd.micro.population import Population
from opengidd.micro.prepare import Prepared
from opengidd.micro.sources import LABOUR, TRANSFERS

_GOLDEN = (5**0.5 - 1) / 2


def assign_by_sector(
    survey: Prepared, base: Population, growth: Floats, overall: float, receipts: Receipts | None
) -> tuple[Population, Floats]:
    """Return the households, and the share of transfers in each one's welfare.

    `growth` holds the indices of `FORECAST`, and `overall` that of GDP per head.
    """
    farm, industry, services, employment, remittances = growth
    welfare, parts = sources_of(survey, base, base)
    adults, homes = survey.members.adults, base.households
    if receipts and receipts.share is not None:
        parts = parts.receiving(receipts.share[homes.origin])
    labour = np.zeros(len(ON_FARMS))
    labour[LABOUR] = 1
    transfers, on_farms = parts.weighed(TRANSFERS), parts.weighed(ON_FARMS.astype(float))
    in_industry = _in_industry(adults, homes.people * np.abs(welfare))
    nonfarm = services + (industry - services) * in_industry
    received = np.full(len(welfare), overall)
    if receipts and np.isfinite(remittances):
        received += (remittances - overall) * receipts.remitted
    factor = farm * on_farms + nonfarm * (1 - on_farms - transfers) + received * transfers
    paid = welfare * factor
    if np.isfinite(employment):
        earned = farm * parts.weighed(labour * ON_FARMS)
        earned += nonfarm * parts.weighed(labour * ~ON_FARMS)
        paid += _from_jobs(
            adults, np.maximum(welfare, 0) * earned, homes.people, survey.members.size, employment
        )
    result = replace(homes, other_income=homes.other_income + paid - base.welfare)
    return Population(result, base.workers), ratio(welfare * received * transfers, paid).clip(0, 1)


def _in_industry(adults: Adults, held: Floats) -> Floats:
    """Return industry's part of each household's non-farm work: its own, or else the country's."""
    known = adults.part * np.isfinite(adults.industrial)
    own, whole = (
        totals_by(adults.household, known * each, len(held))
        for each in (np.nan_to_num(adults.industrial), 1)
    )
    return ratio(own, whole, float(ratio(held @ own, held @ whole, 1 / 3)))


def _from_jobs(
    adults: Adults, earned: Floats, people: Floats, size: Floats, employment: float
) -> Floats:
    """Return the change in each household's income per person. All earnings add up as before.

    Those who lose or find a job are spread evenly over the survey. A new job pays what one of the
    same skill does.
    """
    home, employed = adults.household, adults.employed
    weight, pay = (people / size)[home], (earned * size)[home] * adults.part
    for skilled in (False, True):
        held = np.flatnonzero(employed & (adults.skilled == skilled))
        idle = np.flatnonzero(~employed & (adults.skilled == skilled))
        held = held if held.size else np.flatnonzero(employed)
        ranks = np.arange(idle.size) * 2**0.5 % 1 * weight[held].sum()
        pay[idle] = pay[held[weight[held].cumsum().searchsorted(ranks)]]
    queue = np.flatnonzero(employed if employment < 1 else ~employed)
    queue = queue[np.argsort(np.arange(queue.size) * _GOLDEN % 1)]
    wanted = abs(employment - 1) * (weight @ employed)
    ahead = weight[queue].cumsum() - weight[queue]
    part = np.clip(ratio(wanted - ahead, weight[queue]), 0, 1)
    change = np.sign(employment - 1) * totals_by(home[queue], part * pay[queue], len(size)) / size
    return (earned + change) * ratio(people @ earned, people @ (earned + change), 1.0) - earned
