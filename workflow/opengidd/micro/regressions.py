"""The probit of sector choice and the Mincer equations (Bussolo et al. 2008, section 3.3)."""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from opengidd.core.arrays import Flags, Floats
from opengidd.core.errors import ConvergenceError

FEWEST_EARNERS = 50
"""With fewer in a sector, one earnings equation serves both, with a shift between them."""
_RIDGE = 1e-9
"""Keeps the probit finite under perfect separation. Otherwise it moves only the seventh digit."""


def probit(traits: Floats, outcome: Flags, weights: Floats) -> Floats:
    """Return the weighted maximum-likelihood coefficients (5.1)."""
    signed = np.where(outcome, 1.0, -1.0)[:, None] * traits
    weights = weights / weights.sum()
    coefficients = np.zeros(traits.shape[1])

    def likelihood(at: Floats) -> tuple[float, Floats]:
        """Also return each observation's log probability."""
        logs = log_ndtr(signed @ at)
        return float(weights @ logs - _RIDGE / 2 * at @ at), logs

    current, logs = likelihood(coefficients)
    for _ in range(200):
        index = signed @ coefficients
        mills = np.exp(-(index**2) / 2 - logs) / np.sqrt(2 * np.pi)
        gradient = (weights * mills) @ signed - _RIDGE * coefficients
        curvature = (signed.T * (weights * mills * (mills + index))) @ signed
        step = np.linalg.solve(curvature + _RIDGE * np.eye(len(gradient)), gradient)
        if gradient @ step < 1e-14:
            return coefficients + step
        while (trial := likelihood(coefficients + step))[0] < current:
            step /= 2
        coefficients, (current, logs) = coefficients + step, trial
    raise ConvergenceError(
        "The probit of sector choice did not converge. Check the survey's traits."
    )


class Mincer(NamedTuple):
    coefficients: Floats
    spread: float
    """The standard deviation of the residuals."""


def mincer(
    traits: Floats, log_earnings: Floats, weights: Floats, near: Floats | None = None
) -> Mincer:
    """Fit 5.2 by weighted least squares. A coefficient that the data leave open stays `near`."""
    near = np.zeros(traits.shape[1]) if near is None else near
    root = np.sqrt(weights / weights.sum())
    left, weighted = (log_earnings - traits @ near) * root, traits * root[:, None]
    coefficients = near + np.linalg.lstsq(weighted.T @ weighted, left @ weighted, rcond=1e-13)[0]
    return Mincer(
        coefficients, float(np.linalg.norm((log_earnings - traits @ coefficients) * root))
    )


def earnings_elsewhere(
    traits: Floats, earnings: Floats, farm: Flags, weights: Floats
) -> tuple[Floats, bool]:
    """Return each worker's earnings in the other sector, and whether the sectors were pooled.

    A mover's traits take the new sector's prices, and the residual is rescaled to its spread (5.3).
    Those who earn nothing still earn nothing. The first trait is the constant.
    """
    paid = earnings > 0
    if not ((paid & farm).any() and (paid & ~farm).any()):
        return earnings, True
    traits, log_earnings = traits[paid], np.log(earnings[paid])
    farm, weights = farm[paid], weights[paid]
    both = mincer(np.column_stack([traits, farm]), log_earnings, weights)
    constant = np.eye(traits.shape[1])[0]
    fits = [
        Mincer(both.coefficients[:-1] + shift * constant, both.spread)
        for shift in (both.coefficients[-1], 0.0)
    ]
    pooled = min(farm.sum(), (~farm).sum()) < FEWEST_EARNERS
    if not pooled:
        fits = [
            mincer(traits[rows], log_earnings[rows], weights[rows], near=fit.coefficients)
            for rows, fit in zip((farm, ~farm), fits, strict=True)
        ]
    moved = np.empty(len(traits))
    for rows, (here, there) in ((farm, fits), (~farm, fits[::-1])):
        residual = log_earnings[rows] - traits[rows] @ here.coefficients
        rescale = there.spread / here.spread if here.spread > 1e-9 else 1.0
        moved[rows] = traits[rows] @ there.coefficients + residual * rescale
    result = earnings.copy()
    result[paid] = np.exp(moved)
    return result, bool(pooled)
