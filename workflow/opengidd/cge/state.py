"""The economy at one point: its prices, its spending, and the gaps that remain."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from opengidd.cge.armington import Purchases
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.factors import FactorSupply
from opengidd.cge.forms import Blend, Nest
from opengidd.cge.government import TaxBase
from opengidd.cge.household import Budget, CdeDemand
from opengidd.cge.investment import Allocation, Funds
from opengidd.cge.production import Costs, Supply
from opengidd.cge.trade import TradeFlows, TradePrices
from opengidd.core.arrays import Floats

Unknowns = dict[str, Floats]


class Prices(NamedTuple):
    home: Floats  # pds (r, c)
    export: Floats  # (r, c); the home price, where the two are one good
    earned: Floats  # pes (r, f, a)
    basic: Floats  # peb
    paid: Floats  # pfe
    trend: Floats  # (r) productivity: solved for where GDP has a target, and otherwise given
    numeraire: float
    trade: TradePrices
    inputs: Blend  # pfa (r, c, a)
    final: Blend  # ppa, pga, pia (r, c, 3)
    final_taxes: tuple[Floats, Floats]
    final_before_carbon: Floats
    world: float  # of all exports
    private: Floats  # (r, c) what the demand system sees
    private_energy: Floats | None  # each kind's share of households' energy
    government: Nest  # pgov
    investment: Nest  # pinv
    costs: Costs


class Demand(NamedTuple):
    """Dollars."""

    income: Floats  # y (r)
    tax_base: TaxBase
    added_revenue: Floats  # (r, use)
    funds: Funds
    budget: Budget
    allocation: Allocation
    cde: CdeDemand | None
    costs: Floats  # (r, a)
    factors: Floats  # (r, f, a)
    inputs: Floats  # (r, c, a)
    final: Floats  # (r, c, 3)
    purchases: Purchases
    purchase_taxes: Floats  # (r)


class Spending(NamedTuple):
    """The components of GDP (r, k): private spending by commodity first, imports negative."""

    values: Floats
    prices: Floats

    def real_growth(self, before: "Spending") -> Floats:
        """Return log growth in value, less a Tornqvist index of prices."""
        total, last_total = self.values.sum(1), before.values.sum(1)
        weights = (self.values / total[:, None] + before.values / last_total[:, None]) / 2
        return np.log(total / last_total) - (weights * (self.prices - before.prices)).sum(1)


@dataclass(frozen=True)
class State:
    """The economy at some unknowns. It is an equilibrium where the residuals are zero."""

    given: Exogenous
    unknowns: Floats
    prices: Prices
    demand: Demand
    trade: TradeFlows
    factor_supply: FactorSupply
    supply: Supply
    gdp: Spending
    tax_share: Floats
    """Taxes over income, less the benchmark's."""
    border_taxes: Floats
    """Taxes on trade over what firms pay for factors, less the benchmark's."""
    residuals: Floats
