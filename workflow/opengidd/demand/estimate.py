"""Estimate AIDADS from national budget shares and deciles (Cranfield et al., appendix).

The paper maximises entropy and likelihood together. Here entropy comes first: it only spreads
people within a decile, whose mean is given, and so hardly touches the likelihood.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import softmax

from opengidd.core.arrays import Floats
from opengidd.core.errors import ConvergenceError, InputError
from opengidd.demand.aidads import Aidads, aidads

_FEWEST_COUNTRIES = 12


class Estimate(NamedTuple):
    preferences: Aidads
    fitted: Floats
    """Budget shares (country, good)."""
    log_likelihood: float


def maximum_entropy(class_shares: Floats) -> tuple[Floats, Floats]:
    """Spread equal classes (country, class) over three levels each, keeping every class's mean.

    Returns the levels, as multiples of the country's mean, and the share of people at each (A.5,
    A.6). A class reaches halfway, in logs, to its neighbours' means.
    """
    classes = class_shares.shape[1]
    means = classes * class_shares / class_shares.sum(1, keepdims=True)
    inner = np.sqrt(means[:, 1:] * means[:, :-1])
    ends = _open_edge(means[:, :1], inner[:, :1]), _open_edge(means[:, -1:], inner[:, -1:])
    low, high = np.hstack([ends[0], inner]), np.hstack([inner, ends[1]])
    middle, third = (low + high) / 2, (high - low) / 3
    # Where a mean lies near the edge of its class, the outer level moves out to enclose it.
    lower = np.minimum(middle - third, (low + means) / 2)
    upper = np.maximum(middle + third, (high + means) / 2)
    levels = np.stack([lower, means, upper], axis=2)

    distance = (levels - means[..., None]) / np.maximum(high - low, 1e-300)[..., None]
    least, most = np.full(means.shape, -500.0), np.full(means.shape, 500.0)
    for _ in range(60):  # bisect for each class's Lagrange multiplier
        tilt = (least + most) / 2
        weights = softmax(tilt[..., None] * distance, axis=2)
        above = (weights * distance).sum(2) > 0
        least, most = np.where(above, least, tilt), np.where(above, tilt, most)
    return levels.reshape(len(means), -1), weights.reshape(len(means), -1) / classes


def _open_edge(mean: Floats, edge: Floats) -> Floats:
    """Return the open edge of an end class: as far from its mean, in logs, as the other edge."""
    return np.divide(mean**2, edge, out=np.zeros_like(mean), where=edge > 0)


def aggregate_shares(
    preferences: Aidads, prices: Floats, spending: Floats, people: Floats
) -> Floats:
    """Return each country's budget shares, as the sum of its households' demands (A.3)."""
    bought = (people[..., None] * preferences.demand(prices[:, None], spending)).sum(1) * prices
    return bought / bought.sum(1, keepdims=True)


def estimate(
    observed: Floats,
    prices: Floats,
    spending: Floats,
    people: Floats,
    start: Aidads,
    most_subsistence: float,
) -> Estimate:
    """Maximise the concentrated likelihood (A.1), by iterated generalised least squares.

    `observed` and `prices` are (country, good); `spending` and `people` are (country, level).
    """
    countries, goods = observed.shape
    if countries < _FEWEST_COUNTRIES:
        raise InputError(
            f"AIDADS needs at least {_FEWEST_COUNTRIES} countries with prices, but has {countries}."
        )

    def unpack(point: Floats) -> Aidads:
        alpha, beta, gamma, kappa = np.split(point, [goods - 1, 2 * goods - 2, 3 * goods - 2])
        return aidads(_from_sticks(alpha), _from_sticks(beta), gamma, kappa[0])

    def errors(point: Floats) -> Floats:  # the last good's follows from the others
        return (observed - aggregate_shares(unpack(point), prices, spending, people))[:, :-1]

    upper = np.r_[np.ones(2 * goods - 2), np.full(goods, most_subsistence), np.inf]
    lower = np.r_[np.zeros(3 * goods - 2), -np.inf]
    point = np.r_[_to_sticks(start.alpha), _to_sticks(start.beta), start.gamma, start.kappa]
    point = np.clip(point, lower + 1e-3, upper - 1e-3)
    last = -np.inf
    for _ in range(100):
        residuals = errors(point)
        # The speck keeps the covariance invertible where the fit is perfect.
        covariance = residuals.T @ residuals / countries + 1e-18 * np.eye(goods - 1)
        spread = np.linalg.slogdet(2 * np.pi * np.e * covariance)[1]
        likelihood = float(-countries / 2 * spread)
        if likelihood - last < 1e-7:
            best = unpack(point)
            return Estimate(best, aggregate_shares(best, prices, spending, people), likelihood)
        last, whiten = likelihood, np.linalg.cholesky(np.linalg.inv(covariance))
        point = least_squares(
            lambda x, whiten=whiten: (errors(x) @ whiten).ravel(), point, bounds=(lower, upper)
        ).x
    raise ConvergenceError("The AIDADS estimates did not settle. Use the published parameters.")


def _from_sticks(parts: Floats) -> Floats:
    """Each good takes a part of what those before it left, so simple bounds give valid shares."""
    return np.r_[parts, 1] * np.r_[1, np.cumprod(1 - parts)]


def _to_sticks(shares: Floats) -> Floats:
    return (shares / np.maximum(np.cumsum(shares[::-1])[::-1], 1e-12))[:-1]
