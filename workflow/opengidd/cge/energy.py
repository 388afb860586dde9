"""What firms and households buy of fuels and power, and the CO2 that they give off.

Fuels form a bundle, which with power forms energy. A firm then chooses between energy and value
added, and a household between energy and its other goods. docs/model.md gives the sources.
"""

from typing import NamedTuple

import numpy as np

from opengidd.accounts.database import FIRMS, PRIVATE, Database
from opengidd.accounts.energy import FUELS, Energy
from opengidd.cge.forms import benchmark_shares, ces
from opengidd.core.arrays import Flags, Floats, Ints, ratio

AMONG_FUELS = 0.5
POWER_FOR_FUELS = 0.5
VALUE_ADDED_FOR_ENERGY = 0.5
"""In a power station, this is the choice between fuel and plant that needs none."""


class Bundle(NamedTuple):
    price: Floats  # (r, u)
    shares: Floats  # (r, kind of energy, u)
    weight: Floats  # (r, u) the bundle's share parameter, over the benchmark's


class EnergyBuyers:
    def __init__(self, energy: Energy, burnt: Floats) -> None:
        """`burnt` is what they paid in the benchmark for heat and power (r, c, u)."""
        self.commodities: Ints = np.flatnonzero(energy.of(*FUELS, "power"))
        self.fuel: Flags = energy.of(*FUELS)[self.commodities]
        """Which of them are not power."""
        self.shares = benchmark_shares(burnt[:, self.commodities], 1)
        self.fuel_shares = benchmark_shares(burnt[:, energy.of(*FUELS)], 1)

    def bundle(self, prices: Floats, fuel_use: Floats) -> Bundle:
        """`prices` are those of all commodities (r, c, u). `fuel_use` is as in `Exogenous`."""
        weights = self.shares * np.exp(np.outer(fuel_use, self.fuel))[..., None]
        weight, prices = weights.sum(1), prices[:, self.commodities]
        fuels = ces(prices[:, self.fuel], self.fuel_shares, np.full((1, 1), AMONG_FUELS))
        prices[:, self.fuel] = fuels.price[:, None]
        price, paid = ces(prices, weights / weight[:, None], np.full((1, 1), POWER_FOR_FUELS))
        paid[:, self.fuel] = paid[:, self.fuel].sum(1, keepdims=True) * fuels.shares
        return Bundle(price, paid, weight)


class EnergyUse:
    def __init__(self, data: Database, accounts: Energy) -> None:
        self.accounts, burnt = accounts, data.purchases * accounts.burnt
        self.firms = EnergyBuyers(accounts, burnt[..., FIRMS])
        self.households = EnergyBuyers(accounts, burnt[..., [PRIVATE]])
        self.intensity = ratio(accounts.by_purchase, data.purchases)
        """(r, c, u) Tonnes of CO2 for each dollar that a buyer paid in the benchmark."""

    def with_carbon_price(self, prices: Floats, charge: Floats, users: slice) -> Floats:
        """Add a charge on each tonne (r, c, u) to some users' log prices."""
        if not charge.any():
            return prices
        fuels, prices = self.firms.commodities, prices.copy()
        added = charge[:, fuels, users] * self.intensity[:, fuels, users]
        prices[:, fuels] = np.log(np.exp(prices[:, fuels]) + added)
        return prices

    def private_prices(self, prices: Floats, fuel_use: Floats) -> tuple[Floats, Floats]:
        """Return the prices by which households share out their spending, and each kind's share of
        energy. All kinds bear the bundle's price, and so act as one good."""
        bundle, prices = self.households.bundle(prices[..., None], fuel_use), prices.copy()
        prices[:, self.households.commodities] = bundle.price
        return prices, bundle.shares[..., 0]
