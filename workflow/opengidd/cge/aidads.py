"""AIDADS as the model's private demand.

Each of the three consumer goods keeps its commodities' benchmark mix: in quantities for
subsistence, and in spending above it.
"""

from dataclasses import dataclass

import numpy as np

from opengidd.accounts.database import PRIVATE, Database
from opengidd.accounts.roles import Roles
from opengidd.core.arrays import Floats, ratio, shares
from opengidd.core.errors import InputError
from opengidd.demand.aidads import Aidads
from opengidd.demand.calibrate import calibrate


@dataclass(frozen=True)
class PrivateDemand:
    """Spending per head is an index, and prices are logs of indices (r, c)."""

    preferences: Aidads
    benchmark_prices: Floats
    """Each commodity's share of its good. So priced, a split good gives the same utility."""
    benchmark_spending: Floats
    """Dollars per head and day."""

    def shares(self, prices: Floats, per_head: Floats) -> Floats:
        now = self.benchmark_prices * np.exp(prices)
        return self.preferences.budget_shares(now, self.benchmark_spending * per_head)

    def at_benchmark_prices(self, prices: Floats, per_head: Floats) -> Floats:
        """Return the spending per head that would buy the same utility."""
        now, spending = self.benchmark_prices * np.exp(prices), self.benchmark_spending * per_head
        return per_head * self.preferences.cost_of_living(now, self.benchmark_prices, spending)


def calibrate_private_demand(data: Database, roles: Roles, world: Aidads) -> PrivateDemand:
    if (data.population == 1).all():
        raise InputError(
            f"{data.source}: AIDADS needs spending per head, but there is no header POP. "
            "Add it, or set model.demand to eles or cde."
        )
    spending = data.purchases[..., PRIVATE]
    by_good = roles.by_good(spending)
    per_head = spending.sum(1) / data.population / 365
    own = calibrate(world, shares(by_good), per_head[:, None], np.ones((len(per_head), 1)))
    mix = ratio(spending, by_good[:, roles.goods])
    split = Aidads(
        own.alpha[:, roles.goods] * mix,
        own.beta[:, roles.goods] * mix,
        own.gamma[:, roles.goods] * (mix > 0),
        own.kappa,
    )
    return PrivateDemand(split, np.where(mix > 0, mix, 1), per_head)
