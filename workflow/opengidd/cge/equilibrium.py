"""The model's equations: prices, then demand, then supply, and the gaps between them.

World investment equals world saving at every point, so by Walras' law one equation follows from
the others. None is left out. The numeraire, not an equation, then sets the level of prices.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from opengidd.accounts.database import GOVERNMENT, INVESTMENT, PRIVATE
from opengidd.cge.armington import Purchases
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.factors import FactorSupply
from opengidd.cge.forms import Blend, Nest, ces, ces_pair, log_ratio
from opengidd.cge.household import Budget, CdeDemand
from opengidd.cge.investment import Allocation, Funds
from opengidd.cge.model import Model
from opengidd.cge.production import Costs, Inputs, Supply
from opengidd.cge.trade import TradeFlows, TradePrices
from opengidd.core.arrays import Floats, ratio

Unknowns = dict[str, Floats]


class Prices(NamedTuple):
    home: Floats  # pds (r, c)
    export: Floats  # (r, c); the home price, where the two are one good
    earned: Floats  # pes (r, f, a)
    basic: Floats  # peb
    paid: Floats  # pfe
    numeraire: float
    trade: TradePrices
    inputs: Blend  # pfa (r, c, a)
    final: Blend  # ppa, pga, pia (r, c, 3)
    final_taxes: tuple[Floats, Floats]
    private: Floats  # (r, c) what the demand system sees
    private_energy: Floats | None  # each kind's share of households' energy
    government: Nest  # pgov
    investment: Nest  # pinv
    costs: Costs


class Demand(NamedTuple):
    """Dollars."""

    income: Floats  # y (r)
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

    @property
    def world_income(self) -> float:
        return self.funds.world_income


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
    residuals: Floats
    excess_value: Floats
    """By region: excess demands, profits and unspent income, in dollars. They add up to zero."""


def evaluate(model: Model, given: Exogenous, unknowns: Floats, world: State | None = None) -> State:
    """Evaluate every equation.

    With `world`, each region faces the import prices, export demand and world totals of that
    state, so that its residuals depend on its own unknowns alone.
    """
    named = model.unpack(unknowns)
    base = model.benchmark
    prices = _prices(model, given, named, world)
    final_prices = prices.final.price
    cost_of_living = (model.household.shares * final_prices[..., PRIVATE]).sum(1)
    factor_supply = model.factors.supply(prices.earned, cost_of_living, given)
    demand = _demand(model, given, named, prices, factor_supply, world)

    if world is None:
        imports = ratio(demand.purchases.imported / np.exp(prices.trade.imports), base.imports, 1.0)
        trade = model.trade.flows(prices.trade, prices.home, imports, given)
    else:
        response = np.exp(-model.trade.export_slope * (prices.export - world.prices.export))
        trade = world.trade._replace(exports=world.trade.exports * response)

    margins = trade.margins * np.exp(prices.home[:, model.data.margin_index])
    home_sales = demand.purchases.domestic.copy()
    home_sales[:, model.data.margin_index] += margins
    exports = trade.exports * np.exp(prices.export)
    supply, gaps = _goods_markets(model, given, named, prices, home_sales, exports)

    offered = model.data.factor_earned * np.exp(factor_supply.quantity + prices.earned)
    hired = demand.factors * base.earned_per_paid * np.exp(prices.earned - prices.paid)
    fob, cif = exports * trade.fob_per_basic, demand.purchases.imported * trade.cif_per_basic
    taxes = (
        (demand.factors - hired).sum((1, 2))
        + (supply.basic_revenue - supply.revenue).sum(1)
        + demand.purchase_taxes
        + (fob - exports + demand.purchases.imported - cif).sum(1)
    )
    income = offered.sum((1, 2)) + taxes + demand.funds.transfers - demand.funds.depreciation
    gdp = Spending(
        np.hstack([*demand.final.transpose(2, 0, 1), fob, margins, -cif]),
        np.hstack(
            [
                *final_prices.transpose(2, 0, 1),
                prices.export + np.log(trade.fob_per_basic / base.fob_per_basic),
                prices.home[:, model.data.margin_index],
                prices.trade.imports + np.log(trade.cif_per_basic / base.cif_per_basic),
            ]
        ),
    )

    gaps["output"] = prices.costs.unit - supply.price
    gaps["factor_price"] = log_ratio(*map(model.factors.by_market, (hired, offered)))
    gaps["income"] = np.log(income / demand.income)
    tax_share = taxes / demand.income - base.taxes / base.income
    gaps["income_tax"] = tax_share - given.tax_share
    if demand.cde is not None:
        private = np.log(demand.budget.private / model.household.benchmark.private)
        gaps["private_spending"] = private - named["private_spending"][:, 0]
        gaps["utility"] = demand.cde.gap
    if model.targets_gdp:
        last_year = Spending(given.last_spending, given.last_prices)
        gaps["trend"] = gdp.real_growth(last_year) - given.gdp_target
    residuals = np.where(model.active, np.column_stack([gaps[name] for name in model.groups]), 0.0)

    excess_value = (
        (home_sales + exports).sum(1)
        - supply.basic_revenue.sum(1)
        + (hired - offered).sum((1, 2))
        + (supply.revenue - demand.costs).sum(1)
        + (income - demand.income)
    )
    return State(
        given,
        unknowns,
        prices,
        demand,
        trade,
        factor_supply,
        supply,
        gdp,
        tax_share,
        residuals,
        excess_value,
    )


def numeraire(model: Model, named: Unknowns) -> float:
    """Return the log of the world factor price index, at benchmark quantities."""
    basic = named["factor_price"][:, model.factors.market_of] + _income_tax(named)
    weights = model.data.factor_basic
    return float(np.log((weights * np.exp(basic)).sum() / weights.sum()))


def _income_tax(named: Unknowns) -> Floats | float:
    return named["income_tax"][..., None] if "income_tax" in named else 0.0


def _prices(model: Model, given: Exogenous, named: Unknowns, world: State | None) -> Prices:
    elasticities = model.data.elasticities
    home = named["price"]
    export = named.get("export_price", home)
    trade = world.prices.trade if world else model.trade.prices(home, export, given)

    earned = named["factor_price"][:, model.factors.market_of]
    basic = earned + _income_tax(named)
    paid = basic + given.factor_tax
    trend = named["trend"][:, 0] if model.targets_gdp else given.trend
    efficiency = given.factor_productivity + trend[:, None, None] * model.follows_trend[:, None]

    only_private = np.array([1.0, 0.0, 0.0])
    taxes = (
        given.domestic_consumption_tax[..., None] * only_private,
        given.imported_consumption_tax[..., None] * only_private,
    )
    domestic, imported = home[..., None], trade.imports[..., None]
    inputs, intermediates = _input_prices(model, given, home, trade.imports, world)
    final = model.final_users.blend(domestic + taxes[0], imported + taxes[1])
    private, private_energy = final.price[..., PRIVATE], None
    if model.energy:
        private, private_energy = model.energy.private_prices(private, given.fuel_use)
    shares = model.final_shares
    return Prices(
        home=home,
        export=export,
        earned=earned,
        basic=basic,
        paid=paid,
        numeraire=world.prices.numeraire if world else numeraire(model, named),
        trade=trade,
        inputs=inputs,
        final=final,
        final_taxes=taxes,
        private=private,
        private_energy=private_energy,
        government=ces(
            final.price[..., GOVERNMENT], shares[..., GOVERNMENT], elasticities.government
        ),
        investment=ces(
            final.price[..., INVESTMENT], shares[..., INVESTMENT], elasticities.investment
        ),
        costs=model.production.costs(intermediates, paid - efficiency, given),
    )


def _input_prices(
    model: Model, given: Exogenous, home: Floats, imported: Floats, world: State | None
) -> tuple[Blend, Inputs]:
    """Price firms' inputs. These arrays are the largest, so what `world` has is not redone."""
    if world is None:
        inputs = model.firms.blend(home[..., None], imported[..., None])
    else:
        moved = np.flatnonzero((home != world.prices.home).any(0))
        if not moved.size:
            return world.prices.inputs, world.prices.costs.inputs
        inputs = Blend(*(part.copy() for part in world.prices.inputs))
        fresh = model.firms.of(moved).blend(home[:, moved, None], imported[:, moved, None])
        for part, values in zip(inputs, fresh, strict=True):
            part[:, moved] = values
    return inputs, model.production.inputs(inputs.price, given)


def _demand(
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
    capital = bank.capital(given.endowment)
    depreciation = model.data.depreciation * capital * np.exp(prices.investment.price)
    cde = None
    if model.settings.demand == "cde":
        per_head = named["private_spending"][:, 0] - given.population
        cde = household.cde(private_prices, per_head, named["utility"][:, 0])
        budget = household.cde_budget(income, cde.cost_elasticity)
    else:
        budget = household.fixed_budget(income)

    transfers = given.foreign_transfer * np.exp(prices.numeraire)
    funds = Funds(
        saving=budget.saving,
        gdp=income + depreciation - transfers,
        transfers=transfers,
        depreciation=depreciation,
        world_income=world.demand.world_income if world else float(income.sum()),
        world_prices=world.demand.funds.world_prices
        if world
        else model.world_prices(prices.export),
        own_prices=(model.sales_shares * prices.home).sum(1),
        price=prices.investment.price,
        rental=bank.rental(factor_supply.price),
        capital=capital,
    )
    allocation = bank.allocate(
        funds, given, world.demand.allocation.world_factor if world else None
    )
    budget = budget.with_saving(allocation.saving)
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
    by_firms = model.firms.purchases(inputs, prices.inputs)
    by_others = model.final_users.purchases(final, prices.final, prices.final_taxes)
    bought = Purchases(
        by_firms.domestic + by_others.domestic, by_firms.imported + by_others.imported
    )
    spent = inputs.sum((1, 2)) + final.sum((1, 2))
    return Demand(
        income=income,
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


def _goods_markets(
    model: Model,
    given: Exogenous,
    named: Unknowns,
    prices: Prices,
    home_sales: Floats,
    exports: Floats,
) -> tuple[Supply, dict[str, Floats]]:
    """Return supply, and the log of demand over supply in each market."""
    base, spread = model.benchmark, model.settings.export_transformation
    sales = base.home_sales + base.exports
    price = prices.home
    if spread is not None:
        shares = (ratio(base.home_sales, sales, 1.0), ratio(base.exports, sales))
        price = ces_pair(prices.home, prices.export, shares, -spread).price
    wanted = log_ratio(home_sales + exports, sales) - price
    supply = model.make.supply(price, wanted, named["output"], prices.costs.unit, given)
    if spread is None:
        return supply, {"price": wanted - supply.commodity}

    def gap(value: Floats, benchmark: Floats, own: Floats) -> Floats:
        return log_ratio(value, benchmark) - own - supply.commodity - spread * (own - price)

    return supply, {
        "price": gap(home_sales, base.home_sales, prices.home),
        "export_price": gap(exports, base.exports, prices.export),
    }
