"""What the baseline takes as given each year: tastes, technology and the drift from farming."""

import numpy as np

from opengidd.accounts.database import PRIVATE
from opengidd.accounts.energy import FUELS
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.factors import FactorSupply
from opengidd.cge.labour import Workforce
from opengidd.cge.model import Model
from opengidd.cge.state import State
from opengidd.core.arrays import Floats, shares
from opengidd.drivers.regions import RegionPaths

FUEL_WITH_GROWTH = 0.56
"""The percent by which fuels lose ground for each percent more GDP per head, as growth brings new
equipment. tests/studies/history.py estimates it."""
_WORTH_IT = 0.25
"""The log premium below which the drift from farming fades. It is our assumption."""
_SAME_PRODUCTS = 4.0
"""How many times a region's share of world GDP can grow by selling more of the same goods. It is
our assumption."""
_DEAREST = np.log(1.25)
"""The rise in a region's prices, against the world's, that its deficit can follow. It is our
assumption."""


def baseline_givens(
    model: Model, paths: RegionPaths, t: int, last: State, capital: Floats, balance: Floats
) -> Exogenous:
    """`balance` is the base year's trade balance, as a share of GDP."""
    growth = paths.gdp[t] / paths.gdp[t - 1]
    people = paths.population[t] / paths.population[t - 1]
    population = np.log(paths.population[t] / paths.population[0])

    # With fixed subsistence terms every income elasticity would tend to one. So each year ELES is
    # refitted, at the spending that this year's growth implies: the base year's share of GDP,
    # divided by the database's income elasticities.
    household = model.household
    gdp = last.gdp.values.sum(1) * growth
    private = gdp * household.benchmark.private / model.data.gdp
    budget_shares = shares(last.demand.final[..., PRIVATE], 1)
    richer = (growth / people)[:, None] ** household.income_elasticities(budget_shares)
    steady = np.log1p(-model.settings.fuel_decline)
    saved = steady - FUEL_WITH_GROWTH * np.log(growth / people)
    if model.energy:
        richer = richer * np.exp(np.outer(saved, model.energy.accounts.of(*FUELS)))
    subsistence, marginal = household.fit_eles(
        shares(budget_shares * richer, 1) * private[:, None],
        last.prices.private,
        population,
        model.settings.supernumerary_share,
    )

    on_farms = np.outer(model.follows_trend, model.roles.farm)
    faster = t * np.log1p(model.settings.farm_productivity_growth)
    # One year's investment rate seldom suits decades of given growth. Capital's efficiency makes
    # up the difference, which would otherwise all show in the wages of its complement, skill.
    utilisation, is_capital = np.log(paths.gdp[t] / capital), model.roles.of("capital")[:, None]
    # Technology adapts to the supply of skills outside farming, which migration dilutes.
    skills = np.log(paths.skilled / paths.unskilled)
    dilution = -np.log1p(model.factors.farm_workers * np.expm1(last.factor_supply.farm_odds))
    abundance = skills[t] - skills[0] - dilution[:, model.factors.migrates.argmax()]
    # A deficit raises a region's prices, and so its GDP in dollars. Were the deficit always a share
    # of that, one that is large beside exports would feed on itself.
    exchange = last.demand.funds.world_prices - last.demand.funds.own_prices
    return Exogenous(
        investment_share=last.given.investment_share,
        balance_share=balance,
        usual_exchange=np.where(balance < 0, np.maximum(exchange, -_DEAREST), exchange),
        subsistence=subsistence,
        marginal_share=marginal,
        population=population,
        factor_productivity=faster * on_farms + utilisation[:, None, None] * is_capital,
        skill_bias=model.settings.skill_bias * abundance,
        farm_inputs=-model.settings.farm_input_decline * (np.log(paths.gdp[t]) - population),
        fuel_use=t * steady - FUEL_WITH_GROWTH * (np.log(paths.gdp[t]) - population),
        trade_cost=_new_products(model, paths.gdp[t]),
        gdp_target=np.log(growth),
        last_spending=last.gdp.values,
        last_prices=last.gdp.prices,
    )


def _new_products(model: Model, gdp: Floats) -> Floats:
    """Return the fall in the cost of a region's exports that their greater variety amounts to.

    Growth beyond `_SAME_PRODUCTS` brings its own demand (Krugman 1989). An oil boom would otherwise
    have to be sold as more of the old exports, at prices that in the end cannot pay for the inputs.
    """
    share = gdp / np.average(gdp, weights=model.data.gdp)
    varieties = np.log(np.maximum(share / _SAME_PRODUCTS, 1))
    if not varieties.any():
        return np.zeros((1, 1, 1))
    elasticity = np.maximum(model.data.elasticities.import_source.mean(0), 2)
    return np.outer(1 / (1 - elasticity), varieties)[..., None]


def farm_odds(model: Model, workforce: Workforce, supply: FactorSupply) -> Floats:
    """Return this year's log odds of farm work, before the response to this year's premium.

    They fall by `elasticity` times the rise in the log premium, by `speed` times the log premium
    that remains, and by `drift` while other work pays clearly more. Where farms pay more in the
    base year, that gap is taken as lasting.
    """
    migration = model.settings.migration
    if migration is None:
        return supply.farm_odds
    start = np.log(np.maximum(workforce.premium, 1))[:, None]
    pull = migration.speed * start + migration.drift * np.tanh((start + supply.premium) / _WORTH_IT)
    return supply.farm_odds + migration.elasticity * supply.premium - pull
