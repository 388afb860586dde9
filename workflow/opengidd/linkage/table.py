"""The linkage table: what the macro model tells the microsimulation of each country and year."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.drivers.economy import Economy
from opengidd.drivers.segments import SEGMENTS

WAGES = tuple(f"wage_{segment}" for segment in SEGMENTS)
FARM_SHARES = ("farm_share_unskilled", "farm_share_skilled")


class Macro(NamedTuple):
    """One country in one year. Only changes from the base year reach the households."""

    consumption_per_head: float
    farm_shares: Floats
    """The share of unskilled, and of skilled, workers who are in farming."""
    wages: Floats
    """Pay per worker in each of `SEGMENTS`."""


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
    real = ["gdp_per_head", "consumption_per_head", *WAGES]
    regional[real] = regional[real].div(trend, axis="index")

    rows = pd.MultiIndex.from_product([region_of.index, years], names=["country", "year"])
    table = regional.loc[
        [(region_of[country], year) for country, year in rows], [*real, *FARM_SHARES, "farm_price"]
    ].set_axis(rows)
    growth = np.concatenate([economy.growth(c, years[0], years) for c in region_of.index])
    table[real] = table[real].mul(growth, axis="index")
    return table.reset_index()


def macro_paths(table: pd.DataFrame) -> dict[str, dict[int, Macro]]:
    """Index a linkage table by country and year."""
    shares, wages = table[list(FARM_SHARES)].to_numpy(), table[list(WAGES)].to_numpy()
    paths: dict[str, dict[int, Macro]] = {}
    for i, row in enumerate(table.itertuples()):
        macro = Macro(row.consumption_per_head, shares[i], wages[i])
        paths.setdefault(row.country, {})[row.year] = macro
    return paths
