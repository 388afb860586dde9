"""The linkage table: what the macro model tells the microsimulation of each country and year."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.demand.aidads import GOODS
from opengidd.drivers.economy import Economy
from opengidd.drivers.segments import SEGMENTS

WAGES = tuple(f"wage_{segment}" for segment in SEGMENTS)
FARM_SHARES = ("farm_share_unskilled", "farm_share_skilled")
PRICES = tuple(f"price_{good}" for good in GOODS)
RENTS = ("land_rent", "capital_rent_farm", "capital_rent_nonfarm")
RETURNS = ("wage_unskilled", "wage_skilled", *RENTS, "income_per_head")
PROPERTY_INCOMES = ("land_income", "capital_income_farm", "capital_income_nonfarm")
"""Per head of the population, so that they grow with the stock as well as with the rent."""
REAL = ("consumption_per_head", *WAGES, *RETURNS, *PROPERTY_INCOMES)
"""Amounts deflated by consumer prices."""
NEUTRAL = {
    "dividend": 0.0,
    "price_energy": 1.0,
    "energy_share": 0.0,
    "real_exchange_rate": 1.0,
    "from_abroad": 0.0,
}
"""Columns that a table may lack, and the values at which they do nothing."""
COLUMNS = (
    *("gdp_per_head", "consumption_per_head", *WAGES, *FARM_SHARES, "farm_price"),
    *(*PRICES, "food_share", "after_tax_share", *RETURNS, *PROPERTY_INCOMES, "farm_gdp_share"),
    *NEUTRAL,
)
SECTORS = ("agriculture", "industry", "services")
FORECAST = (*SECTORS, "employment", "remittances")
"""Further columns, of a country's own forecast: indices per head. The last two may be NaN."""


class Macro(NamedTuple):
    """One country in one year. Only changes from the base year reach the households."""

    consumption_per_head: float
    farm_shares: Floats
    """The share of unskilled, and of skilled, workers who are in farming."""
    wages: Floats
    """Pay per worker in each of `SEGMENTS`."""
    prices: Floats
    """Of each of `GOODS`, over the consumer price index."""
    other_incomes: Floats
    """`PROPERTY_INCOMES`, and then all income per head, which transfers follow."""
    trend: float
    """The baseline's consumption per head."""
    dividend: float = 0.0
    """The share of households' spending that is an equal payment to each person."""
    energy_price: float = 1.0
    energy_share: float = 0.0
    food_share: float = 0.0
    exchange_rate: float = 1.0
    from_abroad: float = 0.0
    """What `foreign_transfer` shocks bring, as a share of income."""
    forecast: Floats | None = None
    population: float = 1.0
    """Under a forecast, as a multiple of the base year's."""
    baseline: "Macro | None" = None
    """The same country and year in the baseline, unless this is it."""


def link_countries(
    scenario: pd.DataFrame,
    baseline: pd.DataFrame,
    region_of: pd.Series,
    economy: Economy,
    years: Sequence[int],
) -> pd.DataFrame:
    """Give each country its region's relative prices and gap from baseline, on its own GDP path."""
    keys = ["region", "year"]
    regional = scenario.set_index(keys)
    trend = baseline.set_index(keys)["gdp_per_head"]
    real = ["gdp_per_head", *REAL]
    regional[real] = regional[real].div(trend, axis="index")

    rows = pd.MultiIndex.from_product([region_of.index, years], names=["country", "year"])
    table = regional.loc[
        [(region_of[country], year) for country, year in rows], list(COLUMNS)
    ].set_axis(rows)
    return _on_own_paths(table, economy, years)


def follow_gdp(countries: Sequence[str], economy: Economy, years: Sequence[int]) -> pd.DataFrame:
    """Return the table of a world where every income follows GDP per head, and no price moves."""
    rows = pd.MultiIndex.from_product([countries, years], names=["country", "year"])
    return _on_own_paths(standing_still(rows), economy, years)


def standing_still(rows: pd.Index, food: float = np.nan, farm: float = np.nan) -> pd.DataFrame:
    """Return a table in which nothing changes, with these shares of spending and of GDP."""
    table = pd.DataFrame(1.0, rows, list(COLUMNS)).assign(**dict.fromkeys(FARM_SHARES, 0.5))
    return table.assign(food_share=food, farm_gdp_share=farm, **NEUTRAL)


def _on_own_paths(table: pd.DataFrame, economy: Economy, years: Sequence[int]) -> pd.DataFrame:
    countries = table.index.unique("country")
    for names, growth in ((["gdp_per_head"], economy.growth), (list(REAL), economy.shared_growth)):
        path = np.concatenate([growth(country, years[0], years) for country in countries])
        table[names] = table[names].mul(path, axis="index")
    return table.reset_index()


def with_gdp_times(table: pd.DataFrame, factor: pd.Series) -> pd.DataFrame:
    """Multiply GDP and all real amounts by a factor, which is by country and year.

    A country that it lacks keeps its region's gap from the baseline.
    """
    rows = pd.MultiIndex.from_frame(table[["country", "year"]])
    own = factor.reindex(rows, fill_value=1.0).to_numpy()
    return table.assign(**table[["gdp_per_head", *REAL]].mul(own, axis="index"))


def with_dearer_food(table: pd.DataFrame, factor: Floats) -> pd.DataFrame:
    """Multiply each row's price of food, with no change in anyone's money income."""
    consumer_prices = factor ** table["food_share"]
    deflated = [*REAL, *PRICES, "price_energy", "farm_price"]
    result = table.assign(**table[deflated].div(consumer_prices, axis="index"))
    return result.assign(price_food=result["price_food"] * factor)


def macro_paths(table: pd.DataFrame, baseline: pd.DataFrame) -> dict[str, dict[int, Macro]]:
    """Index a scenario's linkage table by country and year."""
    same = table.equals(baseline)
    keys, others = ["country", "year"], (*PROPERTY_INCOMES, "income_per_head")
    trend = table[keys].merge(baseline, how="left", on=keys)["consumption_per_head"].to_numpy()
    shares, wages, prices, incomes = (
        table[list(each)].to_numpy() for each in (FARM_SHARES, WAGES, PRICES, others)
    )
    usual = {} if same else macro_paths(baseline, baseline)
    forecast = table[list(FORECAST)].to_numpy() if FORECAST[0] in table else None
    paths: dict[str, dict[int, Macro]] = {}
    for i, row in enumerate(table.itertuples()):
        paths.setdefault(row.country, {})[row.year] = Macro(
            row.consumption_per_head,
            shares[i],
            wages[i],
            prices[i],
            incomes[i],
            trend[i],
            row.dividend,
            row.price_energy,
            row.energy_share,
            row.food_share,
            row.real_exchange_rate,
            row.from_abroad,
            baseline=usual.get(row.country, {}).get(row.year),
            forecast=None if forecast is None else forecast[i],
            population=getattr(row, "population", 1.0),
        )
    return paths
