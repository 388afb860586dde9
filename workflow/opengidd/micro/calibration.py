"""Household weights that meet population totals (Bussolo et al. 2008, section 3.1)."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
from scipy.sparse import csc_array, csr_array

from opengidd.core.arrays import Floats
from opengidd.core.errors import ConvergenceError, InputError

_TOLERANCE = 1e-10
_RIDGE = 1e-12
"""Keeps Newton's step defined where some cells always go together."""

Response = Callable[[Floats], tuple[Floats, Floats]]
"""Gives each household's multiplier, and its slope, from the household's score."""


class Counts:
    """People by household and cell, laid out once for all years and all of Newton's steps."""

    def __init__(self, members: Floats | csr_array) -> None:
        self.rows = rows = csr_array(members)
        self.cells = rows.T.tocsr()
        # Every pair of cells that a household is in, as two positions in the sparse data.
        filled = np.diff(rows.indptr)
        partners = filled.repeat(filled)
        first = np.arange(rows.nnz).repeat(partners)
        offset = rows.indptr[:-1].repeat(filled) - (partners.cumsum() - partners)
        second = np.arange(first.size) + offset[first]
        households, cells = rows.shape
        self._pairs = csc_array(
            (
                rows.data[first] * rows.data[second],
                rows.indices[first] * cells + rows.indices[second],
                np.append(0, np.cumsum(filled**2)),
            ),
            (cells**2, households),
        )

    def moments(self, weights: Floats) -> Floats:
        """Return the weighted sum, over households, of each pair of cells' product."""
        return (self._pairs @ weights).reshape(self.rows.shape[1], -1)


def multipliers(
    counts: Counts,
    weights: Floats,
    targets: Floats,
    method: Literal["quadratic", "bounded", "entropy"],
    cells: Sequence[str],
    subject: str,
    bounds: tuple[float, float],
) -> Floats:
    """Return the multiplier of each weight.

    `quadratic` is the paper's 3.9, solved by 3.10 and 3.14, and may give negative weights.
    `bounded` is the same within bounds. `entropy` minimises cross-entropy, and stays positive.
    A household with anyone in a cell whose target is zero gets no weight.
    """
    wanted = targets > 0
    alive = counts.rows @ ~wanted == 0
    if not wanted.all():
        counts = Counts(counts.rows[alive][:, wanted])
    filled = np.diff(counts.cells.indptr) > 0
    names = [name for name, keep in zip(cells, wanted, strict=True) if keep]
    if not filled.all():
        raise InputError(
            f"{subject}: no household can represent {names[filled.argmin()]}. "
            "Use wider age_bands or a larger min_cell."
        )
    mass = weights[alive] / weights.mean()
    goal = targets[wanted] / weights.mean()
    low, high = bounds if method == "bounded" else (-np.inf, np.inf)

    def entropy(score: Floats) -> tuple[Floats, Floats]:
        multiplier = np.exp(score)
        return multiplier, multiplier

    def quadratic(score: Floats) -> tuple[Floats, Floats]:
        free = 1 + mass * score
        # The trace of slope at a bound keeps Newton's step defined when a whole cell is there.
        return np.clip(free, low, high), mass * np.where((low < free) & (free < high), 1, 1e-9)

    found, miss = _newton(counts, mass, goal, entropy if method == "entropy" else quadratic)
    if not np.abs(miss).max() <= _TOLERANCE:
        remedy = "wider bounds" if method == "bounded" else "wider age_bands or a larger min_cell"
        raise ConvergenceError(
            f"{subject}: no {method} weights meet the targets; {names[np.abs(miss).argmax()]} is "
            f"off by {np.abs(miss).max():.1%}. Use {remedy}."
        )
    result = np.zeros(len(weights))
    result[alive] = found
    return result


def _newton(counts: Counts, mass: Floats, goal: Floats, respond: Response) -> tuple[Floats, Floats]:
    """Find the Lagrange multipliers. Returns the multipliers of weights, and each relative miss."""
    score, cells = np.zeros(len(mass)), counts.cells
    ridge = _RIDGE * np.eye(len(goal))
    multiplier, slope = respond(score)
    gap = goal - cells @ (mass * multiplier)
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(200):
            if np.abs(gap / goal).max() <= _TOLERANCE / 10:
                break
            hessian = counts.moments(mass * slope)
            unit = np.sqrt(np.maximum(np.diag(hessian), 1e-300))
            step = np.linalg.solve(hessian / np.outer(unit, unit) + ridge, gap / unit) / unit
            move = counts.rows @ step
            # The dual is concave, so shorten the step until it no longer far overshoots the top.
            for _ in range(60):
                trial = respond(score + move)
                trial_gap = goal - cells @ (mass * trial[0])
                if trial_gap @ step >= -0.5 * (gap @ step):
                    break
                move /= 2
            else:
                break
            score += move
            (multiplier, slope), gap = trial, trial_gap
    return multiplier, gap / goal
