"""Each household's own cost of living."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.core.notes import Note
from opengidd.demand.aidads import Aidads
from opengidd.demand.poverty import modified_fgt
from opengidd.demand.settings import PriceRise
from opengidd.drivers.lined_up import LinedUp
from opengidd.linkage.table import Macro
from opengidd.measures.distribution import Distribution

_LEVELS = np.geomspace(1e-2, 1e5, 141)
"""Dollars a day."""
_SPARE = np.log(np.geomspace(1e-5, 1e5, 1001))
"""Roughly, log spending above subsistence. Between these the cost of living is interpolated, to
about 1e-6 of itself."""


def deflate(preferences: Aidads | None, prices: Floats, welfare: Floats, people: Floats) -> Floats:
    """Turn welfare at these prices into what buys the same utility at the base year's.

    The result keeps the mean, which the macro model has already deflated.
    """
    if preferences is None or (prices == prices[0]).all():
        return welfare
    both = np.array([prices, np.ones_like(prices)])[:, None]
    now, then = preferences.expenditure(both, _SPARE - preferences.kappa)
    real = welfare * np.interp(np.log(np.maximum(welfare, now[0])), np.log(now), then / now)
    return real * (people @ welfare) / (people @ real)


def subsistence_notes(
    country: str, preferences: Aidads | None, results: Sequence[Distribution]
) -> list[Note]:
    """Report people whose welfare, in any year, does not buy the subsistence bundle."""
    least = float(preferences.subsistence(1.0)) if preferences else 0.0
    share = max(people.headcount(least) for people in results) if least else 0.0
    message = (
        f"Up to {share:.2%} of people are below subsistence (${least:.2f} a day); "
        "their cost of living is that of the subsistence bundle."
    )
    return [Note("demand", country, message)] if share > 0 else []


def living_costs(
    preferences: Mapping[str, Aidads], macro: Mapping[str, Mapping[int, Macro]]
) -> pd.DataFrame:
    """Tabulate what the utility of some base-year welfare levels costs in each year."""
    tables = []
    for country, path in macro.items():
        own, prices = preferences[country], np.array([year.prices for year in path.values()])
        levels = _LEVELS[own.subsistence(1.0) < _LEVELS]
        costs = own.cost_of_living(np.ones(3), (prices / prices[0])[:, None], levels)
        rows = pd.MultiIndex.from_product([[country], path, levels])
        tables.append(pd.DataFrame({"cost_of_living": costs.ravel()}, rows))
    columns = ["country", "year", "welfare", "cost_of_living"]
    if not tables:
        return pd.DataFrame(columns=columns)
    return pd.concat(tables).rename_axis(columns[:3]).reset_index()


def food_price_experiment(
    preferences: Mapping[str, Aidads],
    lined_up: Mapping[str, LinedUp],
    lines: list[float],
    settings: PriceRise,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return poverty before and after the rise, and compensating variation by decile."""
    old, new = np.ones(3), np.array([1 + settings.rise, 1, 1])
    poverty, variation = [], []
    for country in sorted(set(preferences) & set(lined_up)):
        own, people = preferences[country], lined_up[country].distribution
        midranks = np.cumsum(people.share) - people.share / 2
        national = np.interp(settings.headcounts, midranks, people.welfare)
        for kind, values in (("dollars", lines), ("headcount", list(national))):
            for line in values:
                before, after = (modified_fgt(own, people, line, old, p) for p in (old, new))
                row = {"country": country, "line_from": kind, "line": line}
                row |= {"poverty_utility": before.utility, "line_after": after.line}
                for name in ("headcount", "poverty_gap", "poverty_severity"):
                    row |= {name: getattr(before, name), f"{name}_after": getattr(after, name)}
                poverty.append(row)
        deciles = people.bin_means(10)
        loss = own.compensating_variation(old, new, deciles)
        spent = np.maximum(deciles, _LEVELS[0])
        variation.append(
            pd.DataFrame(
                {
                    "country": country,
                    "decile": np.arange(1, 11),
                    "welfare": deciles,
                    "food_share": own.budget_shares(old, spent)[:, 0],
                    "compensating_variation": loss,
                    "share_of_spending": own.cost_of_living(old, new, spent) - 1,
                }
            )
        )
    empty = pd.DataFrame({"country": []})
    return pd.DataFrame(poverty) if poverty else empty, pd.concat(variation or [empty])
