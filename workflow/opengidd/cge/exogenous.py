"""Everything that the model takes as given in one year."""

from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Self

import numpy as np

from opengidd.core.arrays import Floats


def _unchanged(rank: int) -> Any:
    return field(default_factory=lambda: np.zeros((1,) * rank))


@dataclass(frozen=True)
class Exogenous:
    """Log changes from the benchmark, unless a comment says otherwise. Taxes are powers.

    An array that nothing has changed holds one zero, and is broadcast.
    """

    investment_share: Floats = _unchanged(1)  # (r) gross, over GDP and transfers
    balance_share: Floats = _unchanged(1)  # (r) saving less net investment, over GDP
    # ELES: dollars at benchmark prices for the benchmark's people, and shares of what is left.
    subsistence: Floats = _unchanged(2)  # (r, c)
    marginal_share: Floats = _unchanged(2)  # (r, c)

    import_tariff: Floats = _unchanged(3)  # (c, s, d) tms
    export_tax: Floats = _unchanged(3)  # (c, s, d) txs
    trade_cost: Floats = _unchanged(3)  # (c, s, d) minus ams
    output_tax: Floats = _unchanged(3)  # (r, c, a) to
    factor_tax: Floats = _unchanged(3)  # (r, f, a) tfe
    domestic_consumption_tax: Floats = _unchanged(2)  # (r, c) tpd
    imported_consumption_tax: Floats = _unchanged(2)  # (r, c) tpm
    productivity: Floats = _unchanged(2)  # (r, a) aoall
    factor_productivity: Floats = _unchanged(3)  # (r, f, a) afeall
    endowment: Floats = _unchanged(2)  # (r, f) qe
    population: Floats = _unchanged(1)  # (r) pop
    carbon_price: Floats = _unchanged(3)  # (r, c, u) dollars a tonne, at world prices of goods
    relief: Floats = _unchanged(2)  # (r, c) imports that replace a lost harvest, benchmark dollars
    foreign_transfer: Floats = _unchanged(1)  # (r) dollars received, in units of the numeraire
    numeraire: Floats = _unchanged(0)

    trend: Floats = _unchanged(1)  # (r) productivity of all factors but capital
    skill_bias: Floats = _unchanged(1)  # (r) in the odds of skilled pay, at unchanged wages
    farm_inputs: Floats = _unchanged(1)  # (r) in the odds of farm goods among firms' purchases
    fuel_use: Floats = _unchanged(1)  # (r) in the odds of fuels among everyone's purchases
    discovered: Floats = _unchanged(3)  # (r, f, a) resources that the baseline's rents called forth
    farm_odds: Floats = _unchanged(2)  # (r, f) of farm work, were the wage premium unchanged
    tax_share: Floats = _unchanged(1)  # (r) of income, less the benchmark's: what replacement keeps
    taxes_per_paid: Floats = _unchanged(1)  # (r) the baseline's, over what firms pay for factors
    gdp_per_paid: Floats = _unchanged(1)  # (r) its GDP over that, at the benchmark's tariffs
    usual_investment: Floats = _unchanged(1)  # (r) the baseline's, in dollars at benchmark prices
    usual_capital: Floats = _unchanged(1)  # (r) the baseline's index
    usual_return: Floats = _unchanged(1)  # (r) the baseline's rental over the price of investment
    usual_exchange: Floats = _unchanged(1)  # (r) the baseline's world prices over own prices
    gdp_target: Floats = _unchanged(1)  # (r) real growth since last year
    last_spending: Floats = _unchanged(2)  # (r, k) GDP's components last year, in dollars
    last_prices: Floats = _unchanged(2)  # (r, k)

    @cached_property
    def route_powers(self) -> tuple[Floats, Floats]:
        """Export taxes and tariffs as indices. They are large, and the same in each iteration."""
        return np.exp(self.export_tax), np.exp(self.import_tariff)

    def towards(self, other: Self, part: float) -> Self:
        """Return the point a part of the way to another."""
        pairs = {f.name: (getattr(self, f.name), getattr(other, f.name)) for f in fields(self)}
        return type(self)(**{name: a + part * (b - a) for name, (a, b) in pairs.items()})
