"""Each country's national totals for the base year, with every gap filled and recorded."""

import numpy as np
import pandas as pd

from opengidd.drivers.economy import Economy
from opengidd.drivers.open_data import OpenData

_FURTHEST = 10
"""A figure from more years away than this gives way to the region's median."""
_GOODS, _MOSTLY_GOODS, _DEFICIT = 0.75, 0.9, 0.1
"""Goods' usual share of imports, their largest of exports, and the largest likely deficit."""

# Shares of GDP, but for: goods and minerals (of trade), tariff and depreciation (rates), and
# capital (years of GDP). Beyond its limits a figure would leave no room for the others.
_LIMITS = {
    "farm_share": (0.001, 0.65),
    "industry": (0.05, 0.7),
    "exports": (0.03, 2.2),
    "imports": (0.05, 2.2),
    "investment": (0.08, 0.55),
    "government": (0.04, 0.35),
    "goods_exports": (0.05, 0.98),
    "goods_imports": (0.3, 0.95),
    "mineral_exports": (0.002, 0.95),
    "tariff": (0.0, 0.35),
    "labour_share": (0.25, 0.72),
    "capital": (1.2, 5.0),
    "depreciation": (0.025, 0.07),
    "farm_employment_share": (0.002, 0.92),
    "rents": (0.0, 0.7),
}


class Gaps:
    """The table of what was filled or changed, and how."""

    def __init__(self) -> None:
        self._rows: list[tuple[str, str, float, str]] = []

    def add(self, country: str, item: str, value: float, how: str) -> None:
        self._rows.append((country, item, value, how))

    def table(self) -> pd.DataFrame:
        table = pd.DataFrame(self._rows, columns=["country", "item", "value", "how"])
        return table.sort_values("country", kind="stable")


def nearest_first(table: pd.DataFrame, year: int) -> pd.DataFrame:
    """Sort rows by their distance from a year. Of two as near, the earlier comes first."""
    return table.iloc[np.argsort((table["year"] - year + 0.1).abs(), kind="stable")]


def national_figures(
    data: OpenData, economy: Economy, gdp: pd.Series, year: int, gaps: Gaps
) -> pd.DataFrame:
    """Return the figures of `_LIMITS` for the countries of `gdp`.

    A gap takes the nearest year, the earlier one first, and then the World Bank region's median.
    """
    series = data.figures.join(economy.figures.set_index(["country", "year"]), how="outer")
    from_goods = _from_goods(series, gdp.index, year)
    for side in ("exports", "imports"):
        series[f"goods_{side}"] /= series[side] * series["gdp_usd"]
    series["mineral_exports"] = series["fuel_exports"].add(series["ore_exports"], fill_value=0)
    series = series.reset_index()
    series = series[
        series["country"].isin(gdp.index) & ((series["year"] - year).abs() <= _FURTHEST)
    ]
    series = nearest_first(series, year)
    region = economy.countries.loc[gdp.index, "region"]

    figures = {}
    for name, limits in _LIMITS.items():
        if name not in series:
            continue
        found = series.dropna(subset=name).drop_duplicates("country").set_index("country")
        values = found[name].reindex(gdp.index)
        implied = from_goods.get(name, pd.Series(np.nan, gdp.index))
        filled = values.fillna(implied).fillna(values.groupby(region).transform("median"))
        filled = filled.fillna(values.median())
        figures[name] = filled.clip(*limits)
        for country, value in figures[name].items():
            if np.isnan(values[country]) and np.isfinite(implied[country]):
                gaps.add(country, name, value, "from its trade in goods")
            elif np.isnan(values[country]):
                gaps.add(country, name, value, "the median of its region")
            elif found.loc[country, "year"] != year:
                gaps.add(country, name, value, f"the figure of {found.loc[country, 'year']:g}")
            if value != filled[country]:
                gaps.add(country, name, value, f"limited, from {filled[country]:.3g}")
    return pd.DataFrame(figures)


def _from_goods(series: pd.DataFrame, countries: pd.Index, year: int) -> dict[str, pd.Series]:
    """Estimate all trade, for a country that reports only its goods. Islands sell holidays."""
    own = series.reindex(pd.MultiIndex.from_product([countries, [year]])).droplevel(1)
    sold, bought = (own[f"goods_{side}"] / own["gdp_usd"] for side in ("exports", "imports"))
    exports = np.maximum(sold / _MOSTLY_GOODS, bought / _GOODS - _DEFICIT)
    return {"exports": exports, "imports": bought / _GOODS, "goods_exports": sold / exports}
