"""Mixes of income that add up to a country's accounts, for households that report no income.

The CGE's non-farm premium compares pay for each kind of work, and is often far from the gap in
welfare between farm and other households. The mixes join the two: where farming pays little, farm
households have much of their income from other work, and a change in farm pay moves only the rest.
"""

from dataclasses import replace

import numpy as np

from opengidd.accounts.ras import ras
from opengidd.core.arrays import Floats, ratio, shares, totals_by
from opengidd.drivers.segments import SEGMENTS
from opengidd.micro.population import Population
from opengidd.micro.prepare import Prepared
from opengidd.micro.sources import NO_WORK, OTHER_SOURCES, USUAL_MIX

SOURCES = (*SEGMENTS, *OTHER_SOURCES)
ON_FARMS = np.array([True, False, True, False, True, True, False, False])
CAPITAL_SEEN = 1 / 3
"""Of capital income outside farming, relative to labour's. The rest is depreciation, retained or
foreign profit, and the incomes of the very rich, which surveys miss."""
_GROUPS = (*SEGMENTS, "no work")
_LEAST = 0.005  # any household may have any source


def with_national_mix(survey: Prepared, value_added: Floats) -> Prepared:
    """Move `USUAL_MIX` as little as will give the country's shares of each source of income.

    `value_added` has the shares of `SOURCES` but transfers, which keep their usual share.
    """
    held = shares(_welfare_by_group(survey.reweighted(min(survey.weights))))
    transfers = held @ USUAL_MIX[:, -1]
    seen = shares(np.append(value_added[:-1], CAPITAL_SEEN * value_added[-1]))
    totals = np.append((1 - transfers) * seen, transfers)
    prior = held[:, None] * np.maximum(USUAL_MIX, _LEAST)
    fitted = ras(prior, held, totals, _GROUPS, SOURCES, f"Incomes of {survey.country}", 1e-6)
    return replace(survey, typical_mix=np.where(held[:, None] > 0, shares(fitted), USUAL_MIX))


def describe_mix(survey: Prepared) -> dict[str, float]:
    """Measure the base year's households as the CGE measures its workers, and by their welfare."""
    base = survey.reweighted(min(survey.weights))
    _, means = base.by_group
    income = _welfare_by_group(base)[:, None] * survey.typical_mix
    pay = ratio(income.sum(0)[: len(SEGMENTS)], base.workers.counts)
    of_farmers = shares(income[:NO_WORK:2].sum(0))
    return {
        "farming_share_of_income": shares(income.sum(0)) @ ON_FARMS,
        "farming_share_in_farm_households": of_farmers @ ON_FARMS,
        "nonfarm_welfare_ratio": float(ratio(means[1], means[0], np.nan)),
        "nonfarm_premium_in_households": float(ratio(pay[1], pay[0], np.nan)),
    }


def _welfare_by_group(base: Population) -> Floats:
    group, _ = base.by_group
    return totals_by(group, base.households.people * np.abs(base.welfare), len(_GROUPS))
