"""Continuous distributions from the income shares of groups, such as deciles."""

import warnings
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, ndtr, ndtri

from opengidd.core.arrays import Floats, Ints, totals_by
from opengidd.core.errors import InputError, suggestion
from opengidd.measures.distribution import SmoothDistribution
from opengidd.measures.lorenz import BetaCurve, QuadraticCurve, fit_beta, fit_quadratic

Method = Literal["spline", "quadratic", "beta"]

# Slices are even in the normal score of the rank, and so finest in the tails.
_EDGES = np.concatenate([[0.0], ndtr(np.linspace(-5.5, 5.5, 4401)), [1.0]])
_SLICES = SmoothDistribution(_EDGES[1:], np.diff(_EDGES))
"""Distributions that are made from this one share its weights, in memory and on disk."""
_SMALLEST_SHARE = 1e-9
_SLIGHT_DISORDER = 0.95  # published deciles are now and then a little out of order


def from_shares(
    shares: ArrayLike,
    mean: float,
    method: Method = "spline",
    *,
    population_shares: ArrayLike | None = None,
) -> SmoothDistribution:
    """Build a distribution from grouped data; it offers `.headcount(line)` and `.gini()`.

    Args:
        shares: each group's share of income, poorest first, adding up to 1 or to 100.
        mean: mean welfare, in the units in which poverty lines will be given.
        method: `spline` meets every group's mean exactly. `quadratic` and `beta` are the General
            Quadratic and Beta Lorenz curves (Datt 1998), refused where the fit is not valid.
        population_shares: each group's share of people, where the groups are not of equal size.
    """
    income = _checked_shares(shares, "shares")
    people = np.full(income.size, 1 / income.size)
    if population_shares is not None:
        people = _checked_shares(population_shares, "population_shares")
        if people.shape != income.shape or people.min() <= 0:
            raise InputError("population_shares needs one positive value for each share.")
    if not (np.isfinite(mean) and mean > 0):
        raise InputError(f"The mean must be positive, not {mean}.")
    relative = income / people
    if (np.diff(relative) < -1e-9).any():
        problem = f"Group {np.diff(relative).argmin() + 2} is poorer than the one before"
        if (relative < _SLIGHT_DISORDER * np.maximum.accumulate(relative)).any():
            raise InputError(f"{problem}. Give the poorest first.")
        warnings.warn(f"{problem}; the groups were put in order.", stacklevel=2)
        order = np.argsort(relative)
        income, people, relative = income[order], people[order], relative[order]
    ranks = np.cumsum(people)[:-1]
    if method == "spline":
        return _fit_spline(tuple(ranks), tuple(relative)).scaled(mean)
    if method not in get_args(Method):
        raise InputError(f"Unknown method '{method}'. {suggestion(method, get_args(Method))}")
    fit = fit_quadratic if method == "quadratic" else fit_beta
    return from_curve(fit(ranks, np.cumsum(income)[:-1]), mean)


def quadratic_from_shares(shares: ArrayLike) -> QuadraticCurve:
    """Fit a General Quadratic curve to the income shares of equal groups, poorest first."""
    income = _checked_shares(shares, "shares")
    if (steps := np.diff(income)).min() < -1e-9:
        raise InputError(
            f"Share {steps.argmin() + 2} is smaller than the one before. Give the poorest first."
        )
    ranks = np.arange(1, income.size) / income.size
    remedy = "Check the shares, or give the curve's parameters."
    curve = fit_quadratic(ranks, np.cumsum(income)[:-1], remedy)
    if curve.e >= 0:
        raise InputError(f"The curve that fits these shares does not start at 0. {remedy}")
    return curve


def from_curve(curve: QuadraticCurve | BetaCurve, mean: float) -> SmoothDistribution:
    """Build the distribution that has this Lorenz curve and this mean."""
    held = np.concatenate([[0.0], curve(_EDGES[1:-1]), [1.0]])
    return SmoothDistribution(mean * np.diff(held) / np.diff(_EDGES), np.diff(_EDGES))


def log_logistic(median: float, gini: float) -> SmoothDistribution:
    """Build the distribution whose headcount is 1 / (1 + (median / line)^(1 / gini))."""
    held = betainc(1 + gini, 1 - gini, _EDGES) * median * np.pi * gini / np.sin(np.pi * gini)
    return SmoothDistribution(np.diff(held) / np.diff(_EDGES), np.diff(_EDGES))


def blend(parts: Sequence[SmoothDistribution], weights: Sequence[float]) -> SmoothDistribution:
    """Return the mixture of distributions, whose headcounts are the weighted mean of theirs."""
    levels = np.unique(np.concatenate([part.welfare for part in parts]))
    ranks = np.average([part.ranks_at(levels) for part in parts], axis=0, weights=weights)
    middles = (_EDGES[1:] + _EDGES[:-1]) / 2
    mixture = _SLICES.with_welfare(np.maximum.accumulate(np.interp(middles, ranks, levels)))
    mean = np.average([part.mean for part in parts], weights=weights)
    return mixture.scaled(mean / mixture.mean)


def _checked_shares(given: ArrayLike, name: str) -> Floats:
    values = np.asarray(given, float)
    if values.ndim != 1 or values.size < 4 or not (values >= 0).all():
        raise InputError(f"{name} must be four or more numbers, none negative or missing.")
    total = values.sum()
    if min(abs(total - 1), abs(total / 100 - 1)) > 0.02:
        raise InputError(
            f"{name} add up to {total:.4g}. Give each group's own share, not a running total, "
            "so that they add up to 1 or 100."
        )
    return values / total


@lru_cache(8)
def _spline_basis(ranks: tuple[float, ...]) -> tuple[Floats, Floats, Ints, Floats]:
    """Return each slice's width, middle rank and group, and its weights on the knots."""
    from scipy.interpolate import CubicSpline

    edges = np.union1d(_EDGES, ranks)
    width = np.diff(edges)
    middle = edges[:-1] + width / 2
    group, count, scores = np.searchsorted(ranks, middle), len(ranks) + 1, ndtri(middle)
    knots = totals_by(group, width * scores, count) / totals_by(group, width, count)
    spline = CubicSpline(knots, np.eye(count), bc_type="natural")
    inside = np.clip(scores, knots[0], knots[-1])
    return width, middle, group, spline(inside) + (scores - inside)[:, None] * spline(inside, 1)


@lru_cache(8)
def _slices(ranks: tuple[float, ...]) -> SmoothDistribution:
    """As `_SLICES`, but cut at these ranks too."""
    width, middle, *_ = _spline_basis(ranks)
    return SmoothDistribution(middle, width)


@lru_cache(1024)  # one survey is brought to several years
def _fit_spline(ranks: tuple[float, ...], means: tuple[float, ...]) -> SmoothDistribution:
    """Log welfare is a natural cubic spline in the normal score, linear beyond its end knots.

    There is a knot in each group, and Newton's method moves the knots until each group's mean is
    met. Where the spline would turn down within a group it is rearranged; where it would cross
    into the next group, as with a zero bottom share or tied groups, straight lines replace it.
    """
    width, middle, group, basis = _spline_basis(ranks)
    relative, count = np.array(means), len(means)
    people = totals_by(group, width, count)
    target = np.log(np.maximum(relative, _SMALLEST_SHARE))
    starts = np.searchsorted(group, np.arange(count))
    heights = target.copy()
    with np.errstate(all="ignore"):
        for _ in range(30):
            welfare = np.exp(basis @ heights)
            held = np.add.reduceat((width * welfare)[:, None] * basis, starts)
            totals = held.sum(1)
            gap = target - np.log(totals / people)
            if not 1e-12 < np.abs(gap).max() < np.inf:
                break
            heights += np.linalg.lstsq(held / totals[:, None], gap)[0]
    if np.abs(gap).max() <= 1e-12:
        highest = np.maximum.reduceat(welfare, starts)[:-1]
        if (np.diff(welfare) >= 0).all():
            return _slices(ranks).with_welfare(welfare)
        if (highest <= np.minimum.reduceat(welfare, starts)[1:]).all():
            return SmoothDistribution(welfare, width)
    return SmoothDistribution(_straight_lines(middle, width, group, relative), width)


def _straight_lines(middle: Floats, width: Floats, group: Ints, means: Floats) -> Floats:
    """Welfare rises linearly in each group, by no more than keeps the groups in order."""
    people = totals_by(group, width, means.size)
    centre = totals_by(group, width * middle, means.size) / people
    room = np.maximum(np.diff(means), 0) / 2
    rise = np.minimum(np.append(means[0], room), np.append(room, np.inf))
    return means[group] + 2 * rise[group] * (middle - centre[group]) / people[group]
