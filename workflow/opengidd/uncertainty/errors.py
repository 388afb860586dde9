"""How far growth, survey means and Ginis have strayed from what our rules would have said."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from opengidd.core.arrays import Floats
from opengidd.drivers.economy import Economy
from opengidd.drivers.history import Convergence, survey_pairs

RICH = 25.0
"""Dollars a day. Countries with a higher mean, about a quarter of them, are more predictable."""
_GROWTH_POWER, _SURVEY_POWER = 0.7, 0.3
"""Errors grow with these powers of the years. A random walk's would be 0.5: growth errors last,
while much of a survey's is noise."""
_MEMORY = 10
"""Years. Surveys have grown more reliable, so older pairs count for less."""
_FEWEST = 10  # countries, for a class to have a size of its own


class Spread(NamedTuple):
    """An error in logs, taken as normal with the width of its observed 80 percent range."""

    usual: float
    rich: float
    """Standard deviations after one year."""
    power: float
    regional: float
    """The correlation between countries of one region."""
    world: float
    """And between those of different regions."""

    def size(self, years: ArrayLike, rich: ArrayLike) -> Floats:
        return np.where(rich, self.rich, self.usual) * np.maximum(years, 0.0) ** self.power


class Errors(NamedTuple):
    """The defaults are what all the published data give, as the tests check."""

    growth: Spread = Spread(0.044, 0.030, _GROWTH_POWER, 0.185, 0.084)
    survey_gap: Spread = Spread(0.083, 0.054, _SURVEY_POWER, 0.08, 0.0)
    """In the survey's mean, given GDP."""
    inequality: Spread = Spread(0.057, 0.035, _SURVEY_POWER, 0.17, 0.08)
    correlation: float = 0.17
    """Of the last two."""
    imputed: tuple[float, float] = (0.26, 0.16)
    """Standard deviations of the log mean and the log Gini that are imputed."""


def survey_errors(
    surveys: pd.DataFrame,
    economy: Economy,
    convergence: Convergence,
    pass_through: Mapping[str, float],
    until: int,
) -> Errors:
    """Project each survey to the later comparable ones, on actual growth."""
    pairs = survey_pairs(surveys[surveys["country"].isin(economy.paths)], until)
    ends = zip(pairs["country"], pairs["welfare_time_then"], pairs["welfare_time"], strict=True)
    growth = np.log([economy.shared_growth(c, start, [end])[0] for c, start, end in ends])
    mean = np.log(pairs["mean"] / pairs["mean_then"])
    gini = np.log(pairs["gini"] / pairs["gini_then"])
    pairs["weight"] *= np.exp((pairs["welfare_time_then"] - until) / _MEMORY)
    pairs["rich"] = pairs["mean_then"] > RICH
    pairs["period"] = 1000 * (pairs["year_then"] // 5) + pairs["year"] // 5
    (gap, first), (inequality, second) = (
        fit_spread(pairs.assign(error=error), economy.countries["region"], _SURVEY_POWER)
        for error in (
            mean - growth * pairs["welfare_type"].map(pass_through),
            gini - convergence.change(pairs["gini_then"], pairs["years"]),
        )
    )
    moments = np.cov(first, second, aweights=pairs["weight"])
    correlation = float(moments[0, 1] / np.sqrt(moments[0, 0] * moments[1, 1]))
    return Errors(survey_gap=gap, inequality=inequality, correlation=correlation)


def deviation(errors: pd.Series, weights: pd.Series | None = None) -> float:
    """Return that of the normal which holds 80 percent of the errors in its 80 percent range."""
    edge = np.quantile(errors.abs(), 0.8, weights=weights, method="inverted_cdf")
    return float(edge / ndtri(0.9))


def fit_spread(table: pd.DataFrame, region: pd.Series, power: float) -> tuple[Spread, pd.Series]:
    """Also returns the errors in standard deviations, limited so that no war decides the rest."""
    yearly, sizes = table["error"] / table["years"] ** power, []
    for rows in (~table["rich"], table["rich"]):
        if table.loc[rows, "country"].nunique() < _FEWEST:
            sizes.append(deviation(yearly, table["weight"]))
        else:
            sizes.append(deviation(yearly[rows], table.loc[rows, "weight"]))
    scores = (yearly / np.where(table["rich"], sizes[1], sizes[0])).clip(-3, 3)
    each = scores.groupby([table["period"], table["country"].map(region), table["country"]]).mean()

    def products(levels: list[int]) -> Floats:
        """Return the sum of the products of two countries' errors, and the number of products."""
        groups = each.groupby(level=levels)
        count = groups.size()
        return np.array([(groups.sum() ** 2).sum() - (each**2).sum(), count @ (count - 1)])

    within, everywhere = products([0, 1]), products([0])
    regional, world = (
        np.divide(*pair) / (each**2).mean() for pair in (within, everywhere - within)
    )
    world = float(np.clip(world, 0, 1))
    return Spread(sizes[0], sizes[1], power, float(np.clip(regional, world, 1)), world), scores
