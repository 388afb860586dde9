"""Each household's own cost of living."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from opengidd.core.arrays import Floats, ratio, shares
from opengidd.core.notes import Note, Routine
from opengidd.demand.aidads import Aidads
from opengidd.linkage.table import Macro
from opengidd.measures.distribution import Distribution

_SPARE = np.log(np.geomspace(1e-5, 1e5, 1001))
"""Roughly, log spending above subsistence. Between these the cost of living is interpolated, to
about 1e-6 of itself."""


def deflate(preferences: Aidads, prices: Floats, welfare: Floats, people: Floats) -> Floats:
    """Turn welfare at these prices into what buys the same utility at the base year's.

    The result keeps the mean, which the macro model has already deflated.
    """
    then, spare, spent_on = _at_base_prices(preferences)
    now = preferences.subsistence(prices) + spare * np.exp(spent_on @ np.log(prices))
    real = welfare * np.interp(np.log(np.maximum(welfare, now[0])), np.log(now), then / now)
    return real * (people @ welfare) / (people @ real)


@lru_cache(1)  # each year of a country asks for the same
def _at_base_prices(preferences: Aidads) -> tuple[Floats, Floats, Floats]:
    """Return spending at each of `_SPARE`, its part above subsistence, and that part's shares."""
    utility, ones = _SPARE - preferences.kappa, np.ones_like(preferences.gamma)
    spending = preferences.expenditure(ones, utility)
    spare = spending - preferences.subsistence(ones)
    return spending, spare, preferences.discretionary_shares(utility)


def cost_of_living(
    preferences: Aidads, budgets: Floats, people: Distribution, then: Macro, now: Macro
) -> Floats:
    """Return each record's price index, given its shares of food and energy (record, 2).

    AIDADS divides the rest of its spending between other goods and services. A survey's energy
    also holds taxes, margins, repairs and firewood. Only as much of it takes the price of energy
    as the macro model's households spend on that.
    """
    food, goods, services = np.log(now.prices / then.prices)
    energy = np.log(now.energy_price / then.energy_price) if now.energy_share else goods
    if now.energy_share:  # the macro model's prices of goods and of services both hold energy
        others = -now.food_share * food / (1 - now.food_share)
        within = now.energy_share * (energy - others) / (1 - now.food_share - now.energy_share)
        goods, services = goods - within, services - within
        spent = shares(people.share * np.maximum(people.welfare, 0))
        budgets = budgets * [1, min(float(ratio(now.energy_share, spent @ budgets[:, 1], 1.0)), 1)]
    utility, spare = _SPARE[::25] - preferences.kappa, np.exp(_SPARE[::25, None])
    bought = preferences.gamma + preferences.discretionary_shares(utility) * spare
    of_services = np.interp(
        people.welfare, bought.sum(1), ratio(bought[:, 2], bought[:, 1:].sum(1))
    )
    rest = (1 - budgets.sum(1)) * (goods + of_services * (services - goods))
    return np.exp(budgets @ [food, energy] + rest)


def subsistence_notes(preferences: Mapping[str, Aidads], below: Mapping[str, float]) -> list[Note]:
    """Report the people whose welfare, in some year, does not buy the subsistence bundle."""
    message = (
        "Up to {:.2%} of people are below subsistence (${:.2f} a day); "
        "their cost of living is that of the subsistence bundle."
    )
    return [
        Note(
            "demand", country, Routine(message.format(share, preferences[country].subsistence(1.0)))
        )
        for country, share in below.items()
        if share > 0
    ]
