"""Every price, from those of goods and factors."""

import numpy as np

from opengidd.accounts.database import FIRMS, GOVERNMENT, INVESTMENT, PRIVATE
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.forms import Blend, ces
from opengidd.cge.model import Model
from opengidd.cge.production import Inputs
from opengidd.cge.state import Prices, State, Unknowns
from opengidd.core.arrays import Floats


def numeraire(model: Model, named: Unknowns) -> float:
    """Return the log of the world factor price index, at benchmark quantities."""
    basic = named["factor_price"][:, model.factors.market_of] + _income_tax(named)
    weights = model.data.factor_basic
    return float(np.log((weights * np.exp(basic)).sum() / weights.sum()))


def _income_tax(named: Unknowns) -> Floats | float:
    return named["income_tax"][..., None] if "income_tax" in named else 0.0


def all_prices(model: Model, given: Exogenous, named: Unknowns, world: State | None) -> Prices:
    elasticities = model.data.elasticities
    home = named["price"]
    export = named.get("export_price", home)
    trade = world.prices.trade if world else model.trade.prices(home, export, given)

    earned = named["factor_price"][:, model.factors.market_of]
    basic = earned + _income_tax(named)
    paid = basic + given.factor_tax
    trend = named["trend"][:, 0] if "trend" in named else given.trend
    efficiency = given.factor_productivity + trend[:, None, None] * model.follows_trend[:, None]

    only_private = np.array([1.0, 0.0, 0.0])
    taxes = (
        given.domestic_consumption_tax[..., None] * only_private,
        given.imported_consumption_tax[..., None] * only_private,
    )
    domestic, imported = home[..., None], trade.imports[..., None]
    level = world.prices.world if world else model.world_prices(export)
    charge = given.carbon_price * np.exp(level)
    inputs, intermediates = _input_prices(model, given, home, trade.imports, charge, world)
    final = untaxed = model.final_users.blend(domestic + taxes[0], imported + taxes[1])
    private, private_energy = final.price[..., PRIVATE], None
    if model.energy:
        charged = model.energy.with_carbon_price(final.price, charge, slice(PRIVATE, None))
        final = final._replace(price=charged)
        private, private_energy = model.energy.private_prices(charged[..., PRIVATE], given.fuel_use)
    shares = model.final_shares
    return Prices(
        home=home,
        export=export,
        earned=earned,
        basic=basic,
        paid=paid,
        trend=trend,
        numeraire=world.prices.numeraire if world else numeraire(model, named),
        trade=trade,
        inputs=inputs,
        final=final,
        final_taxes=taxes,
        final_before_carbon=untaxed.price,
        world=level,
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
    model: Model,
    given: Exogenous,
    home: Floats,
    imported: Floats,
    charge: Floats,
    world: State | None,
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
    paid = inputs.price
    if model.energy:
        paid = model.energy.with_carbon_price(paid, charge, FIRMS)
    return inputs, model.production.inputs(paid, given)
