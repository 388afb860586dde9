"""The General Quadratic and Beta Lorenz curves, fitted as in Datt (1998)."""

from dataclasses import dataclass

import numpy as np

from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError

_USE_SPLINE = "Use method='spline'."


@dataclass(frozen=True)
class QuadraticCurve:
    """L(1 - L) = a(p^2 - L) + b L(p - 1) + c(p - L)."""

    a: float
    b: float
    c: float

    @property
    def e(self) -> float:
        return -(self.a + self.b + self.c + 1)

    @property
    def m(self) -> float:
        return self.b**2 - 4 * self.a

    @property
    def n(self) -> float:
        return 2 * self.b * self.e - 4 * self.c

    @property
    def r_squared(self) -> float:
        """The square of Datt's r, which has the sign of the curvature. It is no measure of fit."""
        return self.n**2 - 4 * self.m * self.e**2

    @property
    def is_convex_from_zero_to_one(self) -> bool:
        """Tell whether it is a Lorenz curve, if perhaps one with negative incomes (c < 0)."""
        has_gap = self.m > 0 and 0 < -self.n < 2 * self.m  # the root is imaginary part of the way
        return self.e < 0 and self.a + self.c >= 1 - 1e-12 and self.r_squared > 0 and not has_gap

    def __call__(self, rank: Floats) -> Floats:
        e, m, n = self.e, self.m, self.n
        return -(self.b * rank + e + np.sqrt(m * rank**2 + n * rank + e**2)) / 2


@dataclass(frozen=True)
class BetaCurve:
    """L = p - theta p^gamma (1 - p)^delta."""

    theta: float
    gamma: float
    delta: float

    def __call__(self, rank: Floats) -> Floats:
        return rank - self.theta * rank**self.gamma * (1 - rank) ** self.delta


def fit_quadratic(rank: Floats, held: Floats, remedy: str = _USE_SPLINE) -> QuadraticCurve:
    """Fit by least squares to interior points of the Lorenz curve."""
    terms = np.column_stack([rank**2 - held, held * (rank - 1), rank - held])
    curve = QuadraticCurve(*np.linalg.lstsq(terms, held * (1 - held))[0])
    _require_valid(curve, "General Quadratic", ends_at_one=curve.a + curve.c >= 0.9, remedy=remedy)
    return curve


def fit_beta(rank: Floats, held: Floats) -> BetaCurve:
    """Fit by least squares, in logs, to interior points of the Lorenz curve."""
    if (held >= rank).any():
        raise InputError(f"A Beta Lorenz curve cannot fit equal shares. {_USE_SPLINE}")
    terms = np.column_stack([np.ones_like(rank), np.log(rank), np.log1p(-rank)])
    log_theta, gamma, delta = np.linalg.lstsq(terms, np.log(rank - held))[0]
    curve = BetaCurve(np.exp(log_theta), gamma, delta)
    _require_valid(curve, "Beta", ends_at_one=delta > 0)
    return curve


def _require_valid(
    curve: QuadraticCurve | BetaCurve, name: str, ends_at_one: bool, remedy: str = _USE_SPLINE
) -> None:
    """Check the curve from the 1st percentile up: real fits often dip just below zero before."""
    rank = np.linspace(0.01, 0.999, 990)
    with np.errstate(invalid="ignore"):
        slope = np.diff(curve(rank))
    if not (ends_at_one and slope.min() >= 0 and np.diff(slope).min() >= -1e-12):
        raise InputError(
            f"The {name} curve that fits these shares is not a Lorenz curve: it must rise, be "
            f"convex and end at 1. {remedy}"
        )
