"""Put households on a published distribution by rank, so that they keep their traits."""

from dataclasses import replace

import numpy as np

from opengidd.core.arrays import Floats, ratio
from opengidd.measures.distribution import Distribution
from opengidd.micro.country import ranked
from opengidd.micro.population import Population
from opengidd.micro.prepare import Prepared


def by_rank(people: Distribution, published: Distribution) -> Floats:
    """Give each record the mean of the slice of the published distribution that its rank covers."""
    ranks = np.append(0, np.cumsum(people.share))
    # A slice thinner than rounding has no mean of its own, and takes its neighbour's.
    with np.errstate(divide="ignore", invalid="ignore"):
        means = np.where(people.share > 1e-10, published.slice_means(ranks), 0)
    return np.maximum.accumulate(np.maximum(means, published.welfare[0]))


def as_before(people: Distribution, then: Distribution, anchored: Distribution) -> Floats:
    """Correct welfare as in an earlier year, at the same level relative to the mean.

    `then` and `anchored` are that year's records, before and after. The mean keeps its growth.
    """
    growth = people.mean / then.mean
    level = people.welfare / growth
    welfare = np.interp(level, then.welfare, anchored.welfare)
    welfare *= np.maximum(level / then.welfare[-1], 1)
    return welfare * (anchored.mean * growth / (people.share @ welfare))


def on_distribution(survey: Prepared, year: int, published: Distribution) -> Prepared:
    """Scale all of each household's incomes, so that the survey has this shape in that year."""
    base = survey.reweighted(year)
    start = ranked(base, 1.0, Distribution)
    people, wanted = start.people, base.welfare.copy()
    wanted[start.rows] = by_rank(people, published) * people.mean / published.mean
    # Gains that are offset by losses are left alone, lest they be multiplied many times over.
    homes, workers = survey.surveyed.households, survey.surveyed.workers
    plain = homes.other_income >= -1e-9 * people.mean
    scale = np.where(plain & (base.welfare > 0), ratio(wanted, base.welfare), 1.0)
    earned = scale * (base.welfare - homes.other_income)
    workers = replace(
        workers,
        earnings=workers.earnings * scale[workers.household],
        earnings_elsewhere=workers.earnings_elsewhere * scale[workers.household],
    )
    surveyed = Population(replace(homes, other_income=wanted - earned), workers)
    sources = None if survey.sources is None else survey.sources * scale[:, None]
    members = survey.members
    if members.remittances is not None:
        members = members._replace(remittances=members.remittances * scale)
    return replace(survey, surveyed=surveyed, sources=sources, members=members)
