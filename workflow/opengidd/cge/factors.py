"""Factor markets.

A market is a factor and the activities that pay it one price. A mobile factor has one market; a
sluggish or fixed one has a market in each activity; a segmented one has farm and non-farm markets.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from opengidd.accounts.database import Database
from opengidd.accounts.roles import Roles
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.forms import benchmark_shares, ces
from opengidd.cge.settings import FarmMobility, ModelSettings
from opengidd.core.arrays import Flags, Floats, Ints, ratio
from opengidd.core.errors import InputError

ADJUSTED_YEARLY = 0.2
"""The part of a scenario's adjustment that is made in a year. It is our assumption."""


class FactorSupply(NamedTuple):
    price: Floats  # pe (r, f)
    quantity: Floats  # qes (r, f, a)
    response: Floats  # (r, f, a) the part of that which answers to the real rent
    premium: Floats  # (r, f) change in the log of non-farm over farm pay
    farm_odds: Floats  # (r, f) change in the log odds of farm work


@dataclass(frozen=True)
class FactorMarkets:
    names: tuple[str, ...]
    market_of: Ints  # (f, a)
    members: Floats  # (f and a, market)
    farm: Flags
    use_shares: Floats  # (r, f, a)
    transformation: Floats  # (r, f)
    supply_elasticity: Floats  # (f)
    found_by_activity: Flags  # (f) each activity's supply answers to its own rent
    by_activity: Flags  # (f) has a market in each activity
    migrates: Flags  # (f)
    migration_response: float
    farm_workers: Floats  # (r, f) share who work on farms in the benchmark

    def by_market(self, values: Floats) -> Floats:
        """Add up (r, f, a) to (r, market)."""
        return values.reshape(len(values), -1) @ self.members

    def supply(self, earned: Floats, cost_of_living: Floats, given: Exogenous) -> FactorSupply:
        """Offer each factor to its markets, at these returns after income tax (pes)."""
        price = ces(
            earned.swapaxes(1, 2), self.use_shares.swapaxes(1, 2), -self.transformation
        ).price
        rent = np.where(self.found_by_activity[:, None], earned, price[..., None])
        response = self.supply_elasticity[:, None] * (rent - cost_of_living[:, None, None])
        total = given.endowment[..., None] + given.discovered + response
        allocation = self.transformation[..., None] * (earned - price[..., None])
        # Migration moves people, not efficiency units, so a mover takes the wage of the new job.
        premium = earned[..., self.farm.argmin()] - earned[..., self.farm.argmax()]
        odds = (given.farm_odds - self.migration_response * premium) * self.migrates
        if self.migrates.any():
            nonfarm = -np.log1p(self.farm_workers * np.expm1(odds))
            allocation += nonfarm[..., None] + odds[..., None] * self.farm
        return FactorSupply(price, total + allocation, response, premium, odds)


def calibrate_factor_markets(
    data: Database, roles: Roles, settings: ModelSettings, mobility: FarmMobility, premium: Floats
) -> FactorMarkets:
    """`premium` is each region's non-farm over farm pay per worker."""
    activities = np.arange(len(data.activities))
    transformation = np.zeros(data.factor_earned.shape[:2])
    migrates = np.zeros(len(data.factors), bool)
    by_activity = np.zeros_like(migrates)
    names: list[str] = []
    market_of = np.zeros(data.factor_earned.shape[1:], int)
    between = {
        "unskilled": mobility.labour,
        "skilled": mobility.labour,
        "capital": mobility.capital,
    }
    if (roles.farm.all() or not roles.farm.any()) and mobility != FarmMobility():
        raise InputError(
            "closure.farm_mobility needs farm and non-farm activities. Set 'farm_activities'."
        )

    for f, (factor, role) in enumerate(zip(data.factors, roles.factors, strict=True)):
        elasticity = between.get(str(role))
        migrates[f] = role == "unskilled" and elasticity is None and settings.migration is not None
        if migrates[f] or elasticity is not None:
            transformation[:, f] = elasticity or 0
            places, market = ["non-farm activities", "farming"], roles.farm.astype(int)
        elif data.mobility[f] == "mobile":
            places, market = ["all activities"], np.zeros_like(activities)
        else:
            by_activity[f] = True
            if data.mobility[f] == "sluggish":
                transformation[:, f] = -data.elasticities.factor_transformation[:, f]
            used = data.factor_earned[:, f].sum(0) > 0
            used[0] |= not used.any()
            # Activities that use none of it anywhere are listed under another's market.
            places = [data.activities[a] for a in activities[used]]
            market = np.maximum(np.cumsum(used) - 1, 0)
        market_of[f] = len(names) + market
        names += [f"{factor} in {place}" for place in places]

    on_farms = premium[:, None] * data.factor_basic[:, :, roles.farm].sum(2)
    migration = settings.migration
    return FactorMarkets(
        names=tuple(names),
        market_of=market_of,
        members=np.eye(len(names))[market_of.ravel()],
        farm=roles.farm,
        use_shares=benchmark_shares(data.factor_earned, 2),
        transformation=transformation,
        supply_elasticity=settings.land_supply * roles.of("land")
        + settings.resource_supply * roles.of("resources"),
        found_by_activity=roles.of("resources") & (roles.energy is not None),
        by_activity=by_activity,
        migrates=migrates,
        migration_response=migration.elasticity + migration.speed if migration else 0.0,
        farm_workers=ratio(on_farms, on_farms + data.factor_basic[:, :, ~roles.farm].sum(2)),
    )
