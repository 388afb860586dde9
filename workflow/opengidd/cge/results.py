"""The table of a projection's results, by year and region."""

from typing import Any

import numpy as np
import pandas as pd

from opengidd.accounts.database import INVESTMENT, PRIVATE
from opengidd.cge.detail import Detail, detailed_tables, emissions
from opengidd.cge.forms import log_ratio
from opengidd.cge.government import USES
from opengidd.cge.labour import Workforce
from opengidd.cge.model import Model
from opengidd.cge.solver import Solution
from opengidd.cge.state import Spending, State
from opengidd.core.arrays import Flags, Floats, ratio, shares
from opengidd.drivers.regions import RegionPaths
from opengidd.linkage.table import FARM_SHARES, PRICES, PROPERTY_INCOMES, RETURNS, WAGES


class Recorder:
    """Chains real GDP, consumption and consumer prices from year to year, and tabulates each."""

    def __init__(
        self, model: Model, workforce: Workforce, paths: RegionPaths, base: State, detail: Detail
    ) -> None:
        self.model, self.workforce, self.paths, self.last = model, workforce, paths, base
        self.gdp = self.consumption = np.ones(len(model.data.regions))
        self.prices = np.ones((len(model.data.regions), len(PRICES) + 1))
        self.trade = np.ones((2, len(model.data.regions)))
        routes = model.data.exports_fob.sum(0)
        self.partners = shares(routes + routes.T)
        self.energy = np.zeros(len(model.data.commodities))
        if model.energy:
            self.energy[model.energy.households.commodities] = 1
        self.detail = detail
        self._years: list[dict[str, Any]] = []
        self._details: dict[str, dict[int, pd.DataFrame]] = {}
        self.record(0, Solution(base, 0))

    def record(self, t: int, solution: Solution) -> None:
        model, data, state = self.model, self.model.data, solution.state
        now, before = _private(state), _private(self.last)
        self.gdp = self.gdp * np.exp(state.gdp.real_growth(self.last.gdp))
        self.consumption = self.consumption * np.exp(now.real_growth(before))
        self.prices = self.prices * np.exp(self._relative_inflation(now, before))
        sides = zip(_trade(model, state), _trade(model, self.last), strict=True)
        with np.errstate(all="ignore"):  # a closed economy has neither
            self.trade = self.trade * np.exp(np.nan_to_num([a.real_growth(b) for a, b in sides]))
        self.last = state

        private = state.demand.budget.private
        cost_of_living = private / model.household.benchmark.private / self.consumption
        people = self.paths.population[t] / self.paths.population[0]
        wages, farm_shares = self.workforce.measure(state)
        added = state.demand.added_revenue
        handed_back = private / (private - added[:, USES.index("households")])
        real = handed_back / cost_of_living
        wages = wages.reshape(len(wages), -1) * real[:, None]
        farm_goods = shares(data.make_basic[:, :, model.roles.farm].sum(2), 1)
        nominal_gdp = state.gdp.values.sum(1)
        unknowns = model.unpack(state.unknowns)
        income = (state.demand.income - added.sum(1)) / model.benchmark.income
        used = log_ratio(state.demand.factors, data.factor_paid) - state.prices.paid
        returns = self._factor_indices(state.prices.earned)
        incomes = self._factor_indices(state.prices.earned + used)
        workers = np.column_stack([self.paths.unskilled[t], self.paths.skilled[t]])
        own_prices = state.demand.funds.own_prices
        columns = {
            "year": np.full(len(data.regions), self.paths.years[t]),
            "region": data.regions,
            "population": self.paths.population[t],
            "gdp": self.gdp,
            "gdp_per_head": self.gdp / people,
            "consumption_per_head": self.consumption / people,
            **dict(zip(FARM_SHARES, farm_shares.T, strict=True)),
            **dict(zip(WAGES, wages.T, strict=True)),
            "farm_price": np.exp((farm_goods * state.prices.home).sum(1)) / cost_of_living,
            "capital": state.demand.funds.capital,
            "productivity": np.full(len(data.regions), np.exp(state.prices.trend)),
            "investment_share": state.demand.final[..., INVESTMENT].sum(1) / nominal_gdp,
            "trade_balance_share": 1 - state.demand.final.sum((1, 2)) / nominal_gdp,
            "iterations": np.full(len(data.regions), solution.iterations),
            "residual": np.full(len(data.regions), solution.residual),
            **dict(zip(PRICES, self.prices.T, strict=False)),
            "food_share": shares(model.roles.by_good(now.values))[:, 0],
            **dict(zip(RETURNS[:-1], returns * real, strict=True)),
            "output": (data.costs * np.exp(unknowns["output"])).sum(1) / data.costs.sum(1),
            "income_per_head": income / people * real,
            "after_tax_share": np.exp(-unknowns.get("income_tax", np.zeros((1, 1)))[:, 0])
            * handed_back,
            **dict(zip(PROPERTY_INCOMES, incomes[2:] / people * real, strict=True)),
            "farm_gdp_share": shares(state.demand.factors.sum(1)) @ model.roles.farm,
            "farm_employment_share": np.average(farm_shares, 1, workers),
            "exports": self.trade[0],
            "imports": self.trade[1],
            "real_exchange_rate": np.exp(own_prices - self.partners @ own_prices),
            "revenue_share": 1 - state.demand.tax_base.earned / nominal_gdp,
            "added_revenue_share": (added.sum(1) / nominal_gdp).round(8) + 0.0,  # never -0.0
            "government_share": state.demand.budget.government / nominal_gdp,
            "dividend": added[:, USES.index("dividend")] / private,
            "price_energy": self.prices[:, -1],
            "energy_share": shares(now.values) @ self.energy,
            "from_abroad": state.demand.funds.transfers / state.demand.income,
        }
        if model.energy:
            columns["emissions"] = emissions(model, state).sum((1, 2))
        if (year := self.paths.years[t]) in self.detail.years:
            tables = detailed_tables(model, state, cost_of_living, self.detail.traders)
            for name, table in tables.items():
                self._details.setdefault(name, {})[year] = table
        self._years.append(columns)

    def so_far(self, column: str) -> Floats:
        """Return a column by year and region."""
        return np.array([year[column] for year in self._years])

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({name: self.so_far(name).ravel() for name in self._years[0]})

    def details(self) -> dict[str, pd.DataFrame]:
        return {
            name: pd.concat(years, names=["year"]).reset_index("year").reset_index(drop=True)
            for name, years in self._details.items()
        }

    def _relative_inflation(self, now: Spending, before: Spending) -> Floats:
        """Return the Tornqvist index of each good, and of energy, less that of all."""
        weights = (shares(now.values) + shares(before.values)) / 2
        change = now.prices - before.prices
        change = change - (weights * change).sum(1, keepdims=True)

        def by_good(values: Floats) -> Floats:
            return np.column_stack([self.model.roles.by_good(values), values @ self.energy])

        return ratio(by_good(weights * change), by_good(weights))

    def _factor_indices(self, change: Floats) -> Floats:
        """Average a log change (r, f, a) by benchmark earnings: for unskilled and skilled labour,
        land, and capital on farms and off them."""
        roles, earned = self.model.roles, self.model.data.factor_earned
        values = earned * np.exp(change)
        labour = roles.of("unskilled", "skilled")

        def index(*choices: tuple[Flags, Flags | bool]) -> Floats:
            """A region with none of the first choice of factors and activities takes the next."""
            result = values.sum((1, 2)) / earned.sum((1, 2))
            for factors, activities in reversed(choices):
                chosen = factors[:, None] * activities
                total = (earned * chosen).sum((1, 2))
                result = np.where(total > 0, ratio((values * chosen).sum((1, 2)), total), result)
            return result

        capital = roles.of("capital", "resources")
        return np.array(
            [
                index((roles.of("unskilled"), True), (labour, True)),
                index((roles.of("skilled"), True), (labour, True)),
                index((roles.of("land"), True), (capital, roles.farm)),
                index((capital, roles.farm), (capital, True)),
                index((capital, ~roles.farm), (capital, True)),
            ]
        )


def _private(state: State) -> Spending:
    return Spending(state.demand.final[..., PRIVATE], state.prices.final.price[..., PRIVATE])


def _trade(model: Model, state: State) -> tuple[Spending, Spending]:
    """Return the exports, and the imports, among GDP's components."""
    goods = len(model.data.commodities)
    sides = slice(3 * goods, -goods), slice(-goods, None)
    exports, imports = (Spending(*(part[:, side] for part in state.gdp)) for side in sides)
    return exports, imports
