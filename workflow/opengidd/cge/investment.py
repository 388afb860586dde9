"""How the world's saving is shared out as investment, in the standard GTAP model."""

from typing import NamedTuple

import numpy as np

from opengidd.accounts.database import INVESTMENT, Database
from opengidd.accounts.roles import Roles, find_names
from opengidd.cge.exogenous import Exogenous
from opengidd.core.arrays import Floats, shares
from opengidd.core.errors import InputError, listing


class Funds(NamedTuple):
    """What saving and investment depend on (r). Amounts are dollars."""

    saving: Floats
    """What the regional household would save, left to itself."""
    gdp: Floats
    transfers: Floats
    depreciation: Floats
    world_income: float
    world_prices: float  # of all exports, in logs
    own_prices: Floats  # of the region's output, in logs
    price: Floats  # pinv, in logs
    rental: Floats  # in logs
    capital: Floats  # kb, an index


class Allocation(NamedTuple):
    net_investment: Floats  # (r) dollars
    saving: Floats  # (r) dollars
    world_factor: float
    """What clears the world's market for saving, such as the log of rorg."""


class GlobalBank:
    def __init__(self, data: Database, roles: Roles, rule: str, fixed_balance: list[str]) -> None:
        self.data, self.rule = data, rule
        self.saving_adjusts = find_names(fixed_balance, data.regions, "closure.fixed_trade_balance")
        earned = data.factor_earned.sum(2) * roles.of("capital")
        self.capital_weights = shares(earned, 1)  # (r, f)
        self.capital_income: Floats = earned.sum(1)
        self.net_investment: Floats = data.purchases[..., INVESTMENT].sum(1) - data.depreciation
        self.balance_share: Floats = (data.saving - self.net_investment) / data.income.sum()
        """Saving less net investment in the benchmark, over world income."""

        if rule == "saving_driven" and self.saving_adjusts.any():
            raise InputError(
                "closure: with saving_driven investment every trade balance is fixed already. "
                "Remove fixed_trade_balance, or choose another rule for investment."
            )
        if self.saving_adjusts.all():
            raise InputError(
                "closure.fixed_trade_balance: leave one region out. "
                "The world's trade balances add up to zero, so its balance is then fixed too."
            )
        flexibility = data.elasticities.return_flexibility
        undefined = (self.capital_income <= data.depreciation) | (flexibility <= 0)
        if rule == "equal_returns" and undefined.any():
            raise InputError(
                f"{data.source}: in {listing(np.array(data.regions)[undefined])}, capital earns no "
                "more than its depreciation or RFLX is zero, so returns cannot be made equal. "
                "Set closure.investment to fixed_shares."
            )

    def capital_index(self, by_factor: Floats) -> Floats:
        """Return capital's index from log indices (r, f): of the stock (kb), or of its rental."""
        return (self.capital_weights * np.exp(by_factor)).sum(1)

    def current_return(self, real_rental: Floats) -> Floats:
        """Return the index of the return net of depreciation (rorc)."""
        depreciation = self.data.depreciation
        gross = self.capital_income * np.exp(real_rental)
        return (gross - depreciation) / (self.capital_income - depreciation)

    def allocate(
        self, funds: Funds, given: Exogenous, world_factor: float | None = None
    ) -> Allocation:
        """Return investment and saving. A fixed balance is a share of world income.

        Without `world_factor`, find the one at which the world invests what it saves.
        """
        saving, price, rental, capital = funds.saving, funds.price, funds.rental, funds.capital
        balance = self.balance_share * funds.world_income
        if self.rule == "saving_driven":
            return Allocation(saving - balance, saving, 0.0)
        free = ~self.saving_adjusts
        pool = saving[free].sum() + balance[~free].sum()
        if self.rule == "fixed_shares":
            unit = np.exp(price) * self.net_investment
            if world_factor is None:
                world_factor = pool / unit[free].sum()
            net = unit * world_factor
        else:
            # Expected return is the current one times (K_end / K)^-RFLX, and moves alike for all.
            flexibility = self.data.elasticities.return_flexibility
            stock = np.exp(price) * capital * self.data.capital_stock
            end = stock * (1 + self.net_investment / self.data.capital_stock)
            end *= self.current_return(rental - price) ** (1 / flexibility)
            if world_factor is None:
                total = pool + stock[free].sum()
                world_factor = clearing_factor(end[free], flexibility[free], total)
            net = end * np.exp(-world_factor / flexibility) - stock
        return Allocation(net, np.where(free, saving, net + balance), world_factor)


def clearing_factor(end: Floats, flexibility: Floats, total: float) -> float:
    """Solve sum(end * exp(-g / flexibility)) = total, by Newton's method in logs."""
    guess = 0.0
    for _ in range(50):
        stocks = end * np.exp(-guess / flexibility)
        step = np.log(stocks.sum() / total) * stocks.sum() / (stocks / flexibility).sum()
        guess += step
        if not abs(step) > 1e-13:
            break
    return guess
