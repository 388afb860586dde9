"""What households, governments, investors and firms buy, at given prices and incomes."""

import numpy as np

from opengidd.cge.armington import Purchases
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.factors import FactorSupply
from opengidd.cge.government import USES, spend, tax_base
from opengidd.cge.investment import Funds
from opengidd.cge.model import Model
from opengidd.cge.state import Demand, Prices, State, Unknowns
from opengidd.core.arrays import Floats


def all_demand(
    model: Model,
    given: Exogenous,
    named: Unknowns,
    prices: Prices,
    factor_supply: FactorSupply,
    world: State | None,
) -> Demand:
    household, bank = model.household, model.bank
    income = model.benchmark.income * np.exp(named["income"][:, 0])
    private_prices = prices.private
    capital = bank.capital_index(given.endowment)
    depreciation = model.data.depreciation * capital * np.exp(prices.investment.price)
    transfers = given.foreign_transfer * np.exp(prices.numeraire)
    gdp, added = income + depreciation - transfers, np.zeros((len(income), len(USES)))
    base = tax_base(model.data, factor_supply.quantity, prices.earned, prices.paid)
    if model.revenue_uses is not None:
        added = model.revenue_uses * (gdp - base.earned - given.taxes_per_paid * base.paid)[:, None]
        # A tax on consumption must not raise investment. Tariffs make investment dearer as well.
        gdp = (given.gdp_per_paid + named["border_taxes"][:, 0]) * base.paid
    cde, usual = None, gdp + transfers - depreciation
    if model.settings.demand == "cde":
        per_head = named["private_spending"][:, 0] - given.population
        cde = household.cde(private_prices, per_head, named["utility"][:, 0])
        budget = household.cde_budget(usual, cde.cost_elasticity)
    else:
        budget = household.fixed_budget(usual)

    funds = Funds(
        saving=budget.saving,
        gdp=gdp,
        transfers=transfers,
        depreciation=depreciation,
        world_income=world.demand.funds.world_income if world else float(income.sum()),
        world_prices=prices.world,
        own_prices=(model.sales_shares * prices.home).sum(1),
        price=prices.investment.price,
        rental=np.log(bank.capital_index(factor_supply.price)),
        capital=capital,
    )
    allocation = bank.allocate(
        funds, given, world.demand.allocation.world_factor if world else None
    )
    budget, allocation = spend(
        budget.with_saving(allocation.saving), allocation, income - usual, added
    )
    if cde:
        private = cde.shares
    elif model.aidads:
        per_head = budget.private / household.benchmark.private / np.exp(given.population)
        private = model.aidads.shares(private_prices, per_head)
    else:
        private = household.eles_shares(budget.private, private_prices, given)
    if model.energy and prices.private_energy is not None:
        kinds = model.energy.households.commodities
        private = private.copy()
        private[:, kinds] = private[:, kinds].sum(1, keepdims=True) * prices.private_energy
    final = np.stack(
        [
            private * budget.private[:, None],
            prices.government.shares * budget.government[:, None],
            prices.investment.shares * (allocation.net_investment + depreciation)[:, None],
        ],
        axis=2,
    )

    costs = model.production.benchmark_costs * np.exp(prices.costs.unit + named["output"])
    factors, inputs = model.production.spending(prices.costs, costs)
    bought = _purchases(model, given, prices, inputs, final)
    spent = inputs.sum((1, 2)) + final.sum((1, 2))
    return Demand(
        income=income,
        tax_base=base,
        added_revenue=added,
        funds=funds,
        budget=budget,
        allocation=allocation,
        cde=cde,
        costs=costs,
        factors=factors,
        inputs=inputs,
        final=final,
        purchases=bought,
        purchase_taxes=spent - (bought.domestic + bought.imported).sum(1),
    )


def _purchases(
    model: Model, given: Exogenous, prices: Prices, inputs: Floats, final: Floats
) -> Purchases:
    """Return what reaches the sellers of each commodity, at home and abroad."""
    if given.carbon_price.any():
        inputs = inputs * np.exp(prices.inputs.price - prices.costs.inputs.prices)
        final = final * np.exp(prices.final_before_carbon - prices.final.price)
    by_firms = model.firms.purchases(inputs, prices.inputs)
    by_others = model.final_users.purchases(final, prices.final, prices.final_taxes)
    return Purchases(
        by_firms.domestic + by_others.domestic - given.relief * np.exp(prices.home),
        by_firms.imported + by_others.imported + given.relief * np.exp(prices.trade.imports),
    )
