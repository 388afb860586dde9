"""Each country's value added by sector and factor, which households' incomes are fitted to."""

from typing import NamedTuple

import numpy as np

from opengidd.accounts.load import Accounts
from opengidd.core.arrays import Floats, shares
from opengidd.drivers.economy import Economy

_USUAL = np.array([[0.45, 0.05, 0.25, 0.25], [0.35, 0.15, 0, 0.5]])
"""Unskilled labour, skilled labour, land and capital, in farming and outside it: assumed."""


class ValueAdded(NamedTuple):
    shares: Floats
    """Labour in each of `SEGMENTS`, then land, farm capital and other capital."""
    basis: str


def without_accounts(farm_share: float, basis: str = "farm share") -> ValueAdded:
    return ValueAdded(_by_source(_USUAL, farm_share), basis)


def value_added(accounts: Accounts | None, economy: Economy, year: int) -> dict[str, ValueAdded]:
    """A country that shares a region has its own farm share, and the region's mix of factors."""
    countries = list(economy.countries.index)
    farm_shares = economy.nearest("farm_share", year, countries)[0]
    if accounts is None:
        return {country: without_accounts(farm) for country, farm in farm_shares.dropna().items()}
    roles, regions = accounts.roles, accounts.region_of.dropna()
    sectors = np.array([roles.farm, ~roles.farm], float)
    paid = sectors @ (roles.factor_groups @ accounts.data.factor_basic).transpose(0, 2, 1)
    by_region = dict(zip(accounts.data.regions, paid, strict=True))
    alone = ~regions.duplicated(keep=False)
    found = {}
    for country, region in regions.items():
        own, farm = by_region[region], farm_shares.get(country, np.nan)
        if alone[country] or np.isnan(farm):
            farm = shares(own.sum(1))[0]
        basis = "own accounts" if alone[country] else "region's accounts"
        own = np.where(own.any(1, keepdims=True), own, _USUAL)
        found[country] = ValueAdded(_by_source(own, farm), basis)
    return found


def _by_source(paid: Floats, farm_share: float) -> Floats:
    farm, other = shares(paid) * [[farm_share], [1 - farm_share]]
    return np.array([farm[0], other[0], farm[1], other[1], *farm[2:], other[2:].sum()])
