"""Cranfield's experiment: what dearer food does to poverty, with no change in incomes."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from opengidd.demand.aidads import Aidads
from opengidd.demand.settings import PriceRise
from opengidd.drivers.lined_up import LinedUp

_LEAST = 0.01
"""Dollars a day."""


def food_price_experiment(
    preferences: Mapping[str, Aidads],
    lined_up: Mapping[str, LinedUp],
    lines: list[float],
    settings: PriceRise,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return poverty before and after the rise, and compensating variation by decile.

    The poor are those whose spending buys less utility than the line did before (equation 4).
    """
    old, new = np.ones(3), np.array([1 + settings.rise, 1, 1])
    countries = sorted(set(preferences) & set(lined_up))
    poverty, variation = [], []
    for country in countries:
        own, people = preferences[country], lined_up[country].distribution
        national = np.interp(settings.headcounts, people.midranks, people.welfare)
        deciles = people.bin_means(10)
        levels = np.concatenate([lines, national, deciles, np.maximum(deciles, _LEAST)])
        costs = own.cost_of_living(old, new, levels)
        kinds = ["dollars"] * len(lines) + ["headcount"] * len(national)
        for kind, line, cost, utility in zip(
            kinds, levels, costs, own.utility(old, levels), strict=False
        ):
            row = {"country": country, "line_from": kind, "line": line}
            row |= {"poverty_utility": utility, "line_after": line * cost}
            for name in ("headcount", "poverty_gap", "poverty_severity"):
                measure = getattr(people, name)
                row |= {name: measure(line), f"{name}_after": measure(line * cost)}
            poverty.append(row)
        food = own.budget_shares(old, levels[-10:])[:, 0]
        compensation = deciles * (costs[-20:-10] - 1)
        variation.append(np.column_stack([deciles, food, compensation, costs[-10:] - 1]))
    rows = pd.MultiIndex.from_product([countries, range(1, 11)], names=["country", "decile"])
    columns = ["welfare", "food_share", "compensating_variation", "share_of_spending"]
    by_decile = pd.DataFrame(np.reshape(variation, (-1, len(columns))), rows, columns)
    return pd.DataFrame(poverty or {"country": []}), by_decile.reset_index()
