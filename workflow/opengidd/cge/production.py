"""Activities: nested CES costs, and the commodities that they make."""

from typing import NamedTuple

import numpy as np

from opengidd.accounts.database import FIRMS, Database
from opengidd.accounts.roles import Roles
from opengidd.cge.energy import VALUE_ADDED_FOR_ENERGY, Bundle, EnergyUse
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.forms import Blend, Nest, benchmark_shares, ces, ces_pair, nonzero
from opengidd.core.arrays import Flags, Floats, Ints, ratio, shares


class Inputs(NamedTuple):
    prices: Floats  # (r, c, a), with any carbon price
    materials: Nest  # pint, and shares (r, c, a)
    energy: Bundle | None


class Costs(NamedTuple):
    unit: Floats  # (r, a) log cost of a unit of output
    top: Blend  # value added and any energy first, materials second
    value_added: Nest  # pva, and shares (r, f, a)
    inputs: Inputs
    with_energy: Blend | None  # value added first, energy second


class Supply(NamedTuple):
    price: Floats  # po (r, a): revenue per unit, before output tax
    commodity: Floats  # qc (r, c)
    revenue: Floats  # (r, a) dollars
    basic_revenue: Floats  # (r, a) dollars, with output tax
    basic_prices: Floats  # pca (r, product, a)
    basic_shares: Floats  # (r, product, a) of the activity's revenue


class Production:
    def __init__(
        self,
        data: Database,
        roles: Roles,
        capital_skill_substitution: float | None,
        energy: EnergyUse | None,
    ) -> None:
        inputs, costs = data.purchases[..., FIRMS], data.costs
        burnt = inputs * (energy.accounts.burnt[:, FIRMS] if energy else 0)
        inputs, first = inputs - burnt, data.factor_paid.sum(1) + burnt.sum(1)
        self.data, self.benchmark_costs = data, costs
        self.top_shares = ratio(first, costs, 0.5), ratio(inputs.sum(1), costs, 0.5)
        self.intermediate_shares = benchmark_shares(inputs, 1)
        self.factor_shares = benchmark_shares(data.factor_paid, 1)
        self.farm_goods: Flags = roles.farm[data.main_maker]
        self.labour, self.skilled = roles.of("unskilled", "skilled"), roles.of("skilled")
        self.bundled = roles.of("capital", "skilled") & (capital_skill_substitution is not None)
        # The bundle holds complements, so it is never looser than the nest around it.
        self.bundle_elasticity: Floats = np.minimum(
            data.elasticities.value_added, capital_skill_substitution or 0
        )
        rents = data.factor_paid[:, roles.of("resources")].sum((0, 1))
        self.mines: Flags = rents > 0.1 * data.factor_paid.sum((0, 1))
        self.energy = energy.firms if energy else None
        self.energy_shares = ratio(burnt.sum(1), first)  # (r, a) of energy and value added together

    def inputs(self, prices: Floats, given: Exogenous) -> Inputs:
        weights = self.intermediate_shares
        if given.farm_inputs.any():
            twist = np.exp(np.outer(given.farm_inputs, self.farm_goods))
            weights = shares(weights * twist[..., None], 1)
        return Inputs(
            prices,
            ces(prices, weights, self.data.elasticities.intermediate),
            self.energy.bundle(prices, given.fuel_use) if self.energy else None,
        )

    def costs(self, inputs: Inputs, factors: Floats, given: Exogenous) -> Costs:
        """Return unit costs, from the prices of inputs and of factors in efficiency units."""
        value_added = self._value_added(factors, self._shares(given.skill_bias))
        price, with_energy = value_added.price, None
        if inputs.energy:
            weight = self.energy_shares * inputs.energy.weight
            weight /= 1 - self.energy_shares + weight
            # A mine cannot make up for its seams with energy.
            elasticity = VALUE_ADDED_FOR_ENERGY * ~self.mines
            with_energy = ces_pair(price, inputs.energy.price, (1 - weight, weight), elasticity)
            price = with_energy.price
        top = ces_pair(price, inputs.materials.price, self.top_shares, self.data.elasticities.top)
        return Costs(top.price - given.productivity, top, value_added, inputs, with_energy)

    def spending(self, unit: Costs, costs: Floats) -> tuple[Floats, Floats]:
        """Divide each activity's costs among factors (r, f, a) and commodities (r, c, a)."""
        value_added = costs * unit.top.first
        bought = unit.inputs.materials.shares * (costs * unit.top.second)[:, None]
        if self.energy and unit.with_energy and unit.inputs.energy:
            energy = value_added * unit.with_energy.second
            bought[:, self.energy.commodities] += unit.inputs.energy.shares * energy[:, None]
            value_added = value_added - energy
        return unit.value_added.shares * value_added[:, None], bought

    def factor_intensity(self, prices: Floats, value_added: Floats) -> Floats:
        """Return the log index of each factor per unit of value added, even where none is used."""
        outer = prices.copy()
        if self.bundled.any():
            outer[:, self.bundled] = self._bundle(prices, self.factor_shares).price[:, None]
        elasticity = self.data.elasticities.value_added[:, None]
        inner = self.bundle_elasticity[:, None] * (outer - prices)
        return elasticity * (value_added[:, None] - outer) + inner

    def _shares(self, skill_bias: Floats) -> Floats:
        """Shift labour's share parameters from the unskilled to the skilled, keeping their sum."""
        if not skill_bias.any():
            return self.factor_shares
        labour = self.factor_shares * self.labour[:, None]
        biased = labour * np.exp(np.outer(skill_bias, self.skilled))[..., None]
        return self.factor_shares - labour + shares(biased, 1) * labour.sum(1, keepdims=True)

    def _bundle(self, prices: Floats, weights: Floats) -> Nest:
        inside = benchmark_shares(weights[:, self.bundled], 1)
        return ces(prices[:, self.bundled], inside, self.bundle_elasticity)

    def _value_added(self, prices: Floats, weights: Floats) -> Nest:
        elasticity = self.data.elasticities.value_added
        if not self.bundled.any():
            return ces(prices, weights, elasticity)
        # In the outer nest, members of the bundle all bear its price, and so act as one input.
        bundle = self._bundle(prices, weights)
        prices = np.where(self.bundled[:, None], bundle.price[:, None], prices)
        price, paid = ces(prices, weights, elasticity)
        paid[:, self.bundled] = paid[:, self.bundled].sum(1, keepdims=True) * bundle.shares
        return Nest(price, paid)


class Make:
    """The make matrix, held as each activity's few products: arrays are (r, product, a)."""

    def __init__(self, data: Database) -> None:
        self.data, world = data, data.make_basic.sum(0)
        products: Ints = np.argsort(-world, axis=0, kind="stable")[: (world > 0).sum(0).max()]
        self.cells = products, np.broadcast_to(np.arange(world.shape[1]), products.shape)
        """The commodity and the activity of each product."""
        self.commodity_of: Floats = np.eye(world.shape[0])[products.ravel()]
        """Adds products up by commodity: (product and activity, c)."""
        self.supplied: Floats = data.make_supplied[:, *self.cells]
        self.basic: Floats = data.make_basic[:, *self.cells]
        self.product_shares = benchmark_shares(self.supplied, 1)
        self.maker_shares: Floats = shares(data.make_basic)[:, *self.cells]

    def supply(
        self, price: Floats, demand: Floats, output: Floats, cost: Floats, given: Exogenous
    ) -> Supply:
        """Divide each activity's output by CET (ETRQ), and gather each commodity by CES (ESBQ)."""
        commodity = self.cells[0]
        elasticities = self.data.elasticities
        tax = np.broadcast_to(given.output_tax, self.data.make_basic.shape)[:, *self.cells]
        spread, inverse = -elasticities.make[:, None], elasticities.sourcing[:, commodity]
        # A maker's price departs from the commodity's where its product is a distinct variety.
        scarcity = demand[:, commodity] - output[:, None] + spread * cost[:, None]
        received = (price[:, commodity] - tax + inverse * scarcity) / (1 + inverse * spread)
        unit = ces(received, self.product_shares, elasticities.make).price
        made = output[:, None] + spread * (received - unit[:, None])

        power = nonzero(1 - elasticities.sourcing)
        gains = self.maker_shares * np.expm1(power[:, commodity] * made)
        value = np.exp(received + made)
        basic = self.basic * value * np.exp(tax)
        return Supply(
            price=unit,
            commodity=np.log1p(gains.reshape(len(gains), -1) @ self.commodity_of) / power,
            revenue=(self.supplied * value).sum(1),
            basic_revenue=basic.sum(1),
            basic_prices=received + tax,
            basic_shares=benchmark_shares(basic, 1),
        )
