"""The model's equations: prices, then demand, then supply, and the gaps between them.

World investment equals world saving at every point, so by Walras' law one equation follows from
the others. None is left out. The numeraire, not an equation, then sets the level of prices.
"""

import numpy as np

from opengidd.accounts.database import PRIVATE
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.forms import ces_pair, log_ratio
from opengidd.cge.model import Model
from opengidd.cge.prices import all_prices
from opengidd.cge.production import Supply
from opengidd.cge.spending import all_demand
from opengidd.cge.state import Prices, Spending, State, Unknowns
from opengidd.core.arrays import Floats, ratio


def evaluate(model: Model, given: Exogenous, unknowns: Floats, world: State | None = None) -> State:
    """Evaluate every equation.

    With `world`, each region faces the import prices, export demand and world totals of that
    state, so that its residuals depend on its own unknowns alone.
    """
    named = model.unpack(unknowns)
    base = model.benchmark
    prices = all_prices(model, given, named, world)
    final_prices = prices.final.price
    cost_of_living = (model.household.shares * final_prices[..., PRIVATE]).sum(1)
    factor_supply = model.factors.supply(prices.earned, cost_of_living, given)
    demand = all_demand(model, given, named, prices, factor_supply, world)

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
    on_trade = (fob - exports + demand.purchases.imported - cif).sum(1)
    taxes = (
        (demand.factors - hired).sum((1, 2))
        + (supply.basic_revenue - supply.revenue).sum(1)
        + demand.purchase_taxes
        + on_trade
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
    border_taxes = on_trade / demand.tax_base.paid - base.border_taxes
    if "border_taxes" in named:
        gaps["border_taxes"] = border_taxes - named["border_taxes"][:, 0]
    if demand.cde is not None:
        private = np.log(demand.budget.private / model.household.benchmark.private)
        gaps["private_spending"] = private - named["private_spending"][:, 0]
        gaps["utility"] = demand.cde.gap
    if "trend" in named:
        last_year = Spending(given.last_spending, given.last_prices)
        gaps["trend"] = gdp.real_growth(last_year) - given.gdp_target
    residuals = np.where(model.active, np.column_stack([gaps[name] for name in model.groups]), 0.0)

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
        border_taxes,
        residuals,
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
