"""What surveys find at each rank: public transfers (ASPIRE), and spending on food and energy."""

from pathlib import Path

import numpy as np
import pandas as pd

from opengidd.drivers.published.codes import read_columns

_SPENDING, _FOOD, _ENERGY, _PEOPLE = slice(14, 28), [14], [18, 22], 28
"""Rows of the budgets' file. Energy is heat and power, and the running of vehicles."""
_RECENT = 5


def read_transfers(path: Path) -> pd.DataFrame:
    """Return their share in the welfare of each fifth: the median of a country's latest surveys."""
    table = read_columns(path, ("country_code", "region", "year", "indicator_code"), ("val",))
    table = table.dropna(subset="region").set_index(["country_code", "year", "indicator_code"])
    values = table["val"].unstack() / 100
    fifths = pd.DataFrame(
        {
            n: values[f"per_allsp.cov_q{n}_tot"] * values[f"per_allsp.adq_q{n}_tot"]
            for n in range(1, 6)
        }
    )
    latest = fifths.dropna().sort_index().groupby(level=0).tail(_RECENT)
    return latest.groupby(level=0).median().loc[lambda each: each.max(axis=1) < 1]


def read_budgets(budgets: Path, countries: Path) -> pd.DataFrame:
    """Return each country's classes, poorest first, with their `people`, `food` and `energy`."""
    values = np.nan_to_num(pd.read_csv(budgets, header=None).to_numpy(float))
    codes = pd.read_csv(countries, header=None).iloc[0].str.strip().to_numpy()
    spent = values[_SPENDING].sum(0)
    table = pd.DataFrame(
        {"people": values[_PEOPLE], "food": values[_FOOD].sum(0), "energy": values[_ENERGY].sum(0)},
        pd.Index(codes, name="country"),
    )[spent > 0]
    table[["food", "energy"]] /= spent[spent > 0, None]
    return table.assign(
        people=table["people"] / table["people"].groupby("country").transform("sum")
    )
