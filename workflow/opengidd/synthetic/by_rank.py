"""Fit each country's transfers and budgets by rank, and predict them where it has no evidence.

A prior is a regression across the countries that have evidence, in log odds.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.special import expit, logit, ndtri

from opengidd.core.arrays import Floats

GOODS = ("food", "energy")
_RIDGE = 1.0
_LEAST, _MOST = 0.005, 0.9
_SLOPE_PRIOR = 0.02
"""The prior slope counts for as much as this variance in the classes' ranks. It decides where one
class holds nearly everyone."""


def traits(mean: pd.Series, old: pd.Series, region: pd.Series) -> pd.DataFrame:
    """Return the predictors: mean welfare, the share of people over 65, and the region."""
    known = {"welfare": np.log(mean.clip(2, 60) / 10), "old": 10 * old.clip(upper=0.2)}
    return pd.concat(
        [pd.DataFrame(known), pd.get_dummies(region, dtype=float)], axis=1, join="inner"
    )


def prior(evidence: pd.DataFrame, predictors: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return every country's prediction, and the coefficients."""
    known = evidence.index.intersection(predictors.index)
    x, y = predictors - predictors.loc[known].mean(), evidence.loc[known]
    moments = x.loc[known].T @ x.loc[known] + _RIDGE * np.eye(x.shape[1])
    slopes = pd.DataFrame(np.linalg.solve(moments, x.loc[known].T @ y), x.columns, y.columns)
    return x @ slopes + y.mean(), slopes


def for_budgets(predictors: pd.DataFrame, national_shares: pd.Series) -> pd.DataFrame:
    """Add food's share in the national accounts, or else what the other predictors expect of it.

    Engel's curve bends, so the square of log welfare comes too.
    """
    predictors = predictors.assign(squared=predictors["welfare"] ** 2)
    known = 2 * logit(national_shares).to_frame("food")
    return predictors.join(known.reindex(predictors.index).fillna(prior(known, predictors)[0]))


def transfers_by_fifth(evidence: pd.DataFrame, predictors: pd.DataFrame) -> pd.DataFrame:
    evidence = evidence.clip(_LEAST, _MOST)
    predicted = expit(prior(logit(evidence), predictors)[0])
    return evidence.reindex(predicted.index).fillna(predicted)


def budget_curves(classes: pd.DataFrame, predictors: pd.DataFrame) -> pd.DataFrame:
    """Return each good's `level` and `slope` in the normal score of the rank, by country."""
    by_country = dict(iter(classes.groupby("country")))
    usual, _ = prior(_lines(by_country, None), predictors)
    own = _lines({c: rows for c, rows in by_country.items() if c in usual.index}, usual)
    return own.reindex(usual.index).fillna(usual)


def growth_effects(levels: pd.DataFrame, richer: pd.DataFrame) -> Floats:
    """Return how each good's level moves, across countries, with its own column of `richer`."""
    return np.array([prior(levels[[good]], richer[[good]])[1].iloc[0, 0] for good in GOODS])


def _lines(by_country: Mapping[str, pd.DataFrame], usual: pd.DataFrame | None) -> pd.DataFrame:
    found = {}
    for country, rows in by_country.items():
        people = rows["people"].to_numpy()
        edges = ndtri(np.clip(np.append(0, people.cumsum()), 1e-9, 1 - 1e-9))
        score = -np.diff(np.exp(-(edges**2) / 2)) / np.sqrt(2 * np.pi) / people  # the class's mean
        odds = logit(rows[list(GOODS)].to_numpy().clip(_LEAST, _MOST))
        weight = 0.0 if usual is None else _SLOPE_PRIOR
        pull = 0.0 if usual is None else weight * usual.loc[country, "slope"].to_numpy()
        slope = ((people * score) @ odds + pull) / (people @ score**2 + weight)
        found[country] = np.append(people @ odds, slope)
    columns = pd.MultiIndex.from_product([["level", "slope"], GOODS])
    return pd.DataFrame(list(found.values()), list(found), columns)
