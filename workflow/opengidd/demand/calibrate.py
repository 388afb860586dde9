"""Make world preferences meet one economy's budget shares (Cranfield et al., equations 2 and 3)."""

from dataclasses import replace

import numpy as np

from opengidd.core.arrays import Floats, ratio, shares
from opengidd.core.errors import ConvergenceError
from opengidd.demand.aidads import Aidads, aidads

MOST_FOR_SUBSISTENCE = 0.5
"""The part of the observed spending on a good that its subsistence quantity may take."""


def mean_budget_shares(preferences: Aidads, spending: Floats, people: Floats) -> Floats:
    """Add up demand at unit prices. `spending` and `people` are (economy, household)."""
    return shares((people[..., None] * preferences[:, None].demand(1.0, spending)).sum(1))


def tilted(preferences: Aidads, factors: Floats, spending: Floats) -> Aidads:
    """Multiply each good's alpha and beta by a factor, as the paper does.

    Kappa moves so that, at this spending and unit prices, the discretionary shares change in
    exactly those proportions.
    """
    poor, rich = preferences.alpha * factors, preferences.beta * factors
    utility = preferences.utility(1.0, spending) + np.log(rich.sum(-1) / poor.sum(-1))
    result = aidads(poor, rich, preferences.gamma, preferences.kappa)
    least = result.subsistence(1.0)
    shift = np.log((spending - least) / (result.expenditure(1.0, utility) - least))
    return replace(result, kappa=result.kappa + shift)


def calibrate(world: Aidads, observed: Floats, spending: Floats, people: Floats) -> Aidads:
    """Return preferences by economy whose demand, added over households, has the observed shares.

    `observed` is (economy, good); `spending` and `people` are (economy, household). Prices are 1.
    Subsistence is the world's, unless it would take more than `MOST_FOR_SUBSISTENCE` of a good.
    """
    people = shares(people)
    mean = (people * spending).sum(1)
    gamma = np.minimum(world.gamma, MOST_FOR_SUBSISTENCE * observed * mean[:, None])
    ones = np.ones_like(observed)
    start = Aidads(world.alpha * ones, world.beta * ones, gamma, world.kappa * ones[:, 0])
    afforded = np.minimum(ratio(spending, start.subsistence(1.0)[:, None], 1.0), 1)
    necessary = gamma * ((people * afforded).sum(1) / mean)[:, None]
    factors = ones
    for _ in range(500):
        result = tilted(start, factors, mean)
        fitted = mean_budget_shares(result, spending, people)
        if np.abs(fitted - observed).max() < 1e-11:
            return result
        # Observed over fitted: the paper prints this ratio upside down.
        factors = shares(factors * ratio(observed - necessary, fitted - necessary))
    worst = observed[np.abs(fitted - observed).max(1).argmax()]
    raise ConvergenceError(
        f"AIDADS cannot meet the budget shares {worst.round(3)}. "
        "Check that alpha or beta is positive for every good in demand.parameters."
    )
