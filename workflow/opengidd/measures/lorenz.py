"""The General Quadratic and Beta Lorenz curves, fitted as in Datt (1998)."""

from dataclasses import dataclass

import numpy as np

from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError


@dataclass(frozen=True)
class QuadraticCurve:
    """L(1 - L) = a(p^2 - L) + b L(p - 1) + c(p - L)."""

    a: float
    b: float
    c: float

    def __call__(self, rank: Floats) -> Floats:
        e = -(self.a + self.b + self.c + 1)
        m, n = self.b**2 - 4 * self.a, 2 * self.b * e - 4 * self.c
        return -(self.b * rank + e + np.sqrt(m * rank**2 + n * rank + e**2)) / 2


@dataclass(frozen=True)
class BetaCurve:
    """L = p - theta p^gamma (1 - p)^delta."""

    theta: float
    gamma: float
    delta: float

    def __call__(self, rank: Floats) -> Floats:
        return rank - self.theta * rank**self.gamma * (1 - rank) ** self.delta


def fit_quadratic(rank: Floats, held: Floats) -> QuadraticCurve:
    """Fit by least squares to interior points of the Lorenz curve."""
    terms = np.column_stack([rank**2 - held, held * (rank - 1), rank - held])
    curve = QuadraticCurve(*np.linalg.lstsq(terms, held * (1 - held))[0])
    _require_valid(curve, "General Quadratic", ends_at_one=curve.a + curve.c >= 0.9)
    return curve


def fit_beta(rank: Floats, held: Floats) -> BetaCurve:
    """Fit by least squares, in logs, to interior points of the Lorenz curve."""
    if (held >= rank).any():
        raise InputError("A Beta Lorenz curve cannot fit equal shares. Use method='spline'.")
    terms = np.column_stack([np.ones_like(rank), np.log(rank), np.log1p(-rank)])
    log_theta, gamma, delta = np.linalg.lstsq(terms, np.log(rank - held))[0]
    curve = BetaCurve(np.exp(log_theta), gamma, delta)
    _require_valid(curve, "Beta", ends_at_one=delta > 0)
    return curve


def _require_valid(curve: QuadraticCurve | BetaCurve, name: str, ends_at_one: bool) -> None:
    """Check the curve from the 1st percentile up: real fits often dip just below zero before."""
    rank = np.linspace(0.01, 0.999, 990)
    with np.errstate(invalid="ignore"):
        slope = np.diff(curve(rank))
    if not (ends_at_one and slope.min() >= 0 and np.diff(slope).min() >= -1e-12):
        raise InputError(
            f"The {name} curve that fits these shares is not a Lorenz curve: it must rise, be "
            "convex and end at 1. Use method='spline'."
        )
