"""Saving, investment and foreign balances as shares of each region's own economy.

GTAP's rules are made for one year. They act on net investment and net saving, which are small
differences of large flows and often negative, and they tie a balance to world income. Over decades
either amplifies a shock many times. These rules use gross flows, and no region's depend on the size
of another, so that 1 percent more productivity gives at most 1 / (1 - capital's share) more GDP.
"""

from dataclasses import replace

import numpy as np

from opengidd.cge.exogenous import Exogenous
from opengidd.cge.investment import Allocation, Funds, GlobalBank, clearing_factor


class OwnShares(GlobalBank):
    def allocate(
        self, funds: Funds, given: Exogenous, world_factor: float | None = None
    ) -> Allocation:
        """Each region saves enough for its shares of investment and of lending abroad.

        Under `saving_driven` it invests that share. The world's balances need not add up to zero,
        so the remainder is shared out by GDP. The other rules pool the saving, and move
        investment from where `as_reference` recorded it.
        """
        invested = given.investment_share * (funds.gdp + funds.transfers)
        # Aid and remittances do not shrink when the receiver's prices fall. So a balance follows
        # the region's real GDP, and is counted in the goods of world trade.
        cheaper = funds.world_prices - funds.own_prices - given.usual_exchange
        balance = given.balance_share * funds.gdp * np.exp(cheaper)
        if self.rule == "saving_driven":
            if world_factor is None:
                world_factor = balance.sum() / funds.gdp.sum()
            net = invested - funds.depreciation
            return Allocation(net, net + balance - world_factor * funds.gdp, world_factor)

        wanted, flexibility = given.usual_investment * np.exp(funds.price), np.ones_like(balance)
        if self.rule == "equal_returns":
            # GTAP's (K_end / K)^-RFLX, as an elasticity of the expected return to investment.
            rate = given.usual_investment / (given.usual_capital * self.data.capital_stock)
            flexibility = self.data.elasticities.return_flexibility * rate / (1 + rate)
            better = funds.rental - funds.price - given.usual_return
            wanted = wanted * funds.capital / given.usual_capital * np.exp(better / flexibility)
        free = ~self.saving_adjusts
        if world_factor is None:
            pool = invested[free].sum() + balance.sum()
            world_factor = clearing_factor(wanted[free], flexibility[free], pool)
        gross = wanted * np.exp(-world_factor / flexibility)
        saving = np.where(free, invested, gross) + balance
        return Allocation(gross - funds.depreciation, saving - funds.depreciation, world_factor)


def as_reference(given: Exogenous, funds: Funds, allocation: Allocation) -> Exogenous:
    """Return the givens under which every rule of `OwnShares` repeats this allocation."""
    gross = allocation.net_investment + funds.depreciation
    return replace(
        given,
        balance_share=(allocation.saving - allocation.net_investment) / funds.gdp,
        usual_investment=gross / np.exp(funds.price),
        usual_exchange=funds.world_prices - funds.own_prices,
        usual_capital=funds.capital,
        usual_return=funds.rental - funds.price,
    )
