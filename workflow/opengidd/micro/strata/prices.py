"""What a scenario changes for households, against the baseline (Hertel, section 2.2.3)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError
from opengidd.demand.aidads import Aidads
from opengidd.linkage.table import PRICES
from opengidd.survey.incomes import SOURCES

PRICE_OF = {
    "land": "land_rent",
    "farm_capital": "capital_rent_farm",
    "nonfarm_capital": "capital_rent_nonfarm",
    "farm_unskilled": "wage_farm_unskilled",
    "farm_skilled": "wage_farm_skilled",
    "nonfarm_unskilled": "wage_nonfarm_unskilled",
    "nonfarm_skilled": "wage_nonfarm_skilled",
    "wage_unskilled": "wage_unskilled",
    "wage_skilled": "wage_skilled",
    "transfers": "income_per_head",
}
"""The column of the linkage table that each source of income follows."""
_LEVELS = np.geomspace(1e-2, 1e5, 141)
"""Dollars a day."""


@dataclass(frozen=True)
class Prices:
    """One country in one year, relative to its consumer price index."""

    earnings: Floats
    """By `SOURCES`, after the replacement tax."""
    national_income: float
    after_tax_share: float
    welfare: Floats
    cost_of_living: Floats
    """At each of the ascending levels of `welfare`."""

    def cost_at(self, welfare: ArrayLike) -> Floats:
        """Interpolate in log welfare. Beyond the levels given, the nearest one's cost holds."""
        logs = np.log(np.maximum(np.asarray(welfare), self.welfare[0]))
        return np.interp(logs, np.log(self.welfare), self.cost_of_living)

    def over(self, baseline: "Prices") -> "Prices":
        return Prices(
            self.earnings / baseline.earnings,
            self.national_income / baseline.national_income,
            self.after_tax_share / baseline.after_tax_share,
            self.welfare,
            self.cost_of_living / baseline.cost_at(self.welfare),
        )


def read_prices(
    linkage: pd.DataFrame, preferences: Aidads, country: str, scenario: str
) -> dict[int, Prices]:
    """Return a country's prices in each year of a scenario's linkage table."""
    columns = [PRICE_OF[source] for source in SOURCES]
    own = linkage[linkage["country"] == country].set_index("year")
    levels, goods = _LEVELS[preferences.subsistence(1.0) < _LEVELS], own[list(PRICES)].to_numpy()
    costs = preferences.cost_of_living(np.ones(3), (goods / goods[0])[:, None], levels)
    prices = {}
    for (year, row), cost in zip(own.iterrows(), costs, strict=True):
        values = row[[*columns, "after_tax_share"]].astype(float)
        values["cost_of_living"] = cost.min()
        if (wrong := ~(np.isfinite(values) & (values > 0))).any():
            raise InputError(
                f"scenarios.{scenario}: {wrong.idxmax()} is {values[wrong].iloc[0]:g} for "
                f"{country} in {year}, so its strata cannot be repriced. Check that the database "
                "has this factor and that the shocks are sound, or remove the strata key."
            )
        income, kept = values["income_per_head"], values["after_tax_share"]
        prices[year] = Prices(values[columns].to_numpy(), income, kept, levels, cost)
    return prices
