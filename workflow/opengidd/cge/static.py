"""A comparative-static solve, and indices along its path.

GTAP defines many of its indices, such as `pgdp` and the numeraire, only by their rates of change.
Their levels are integrals along the path that the shock takes, so the model is solved half way too.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from opengidd.cge.model import Model
from opengidd.cge.settings import SolverSettings
from opengidd.cge.shock_settings import Shock
from opengidd.cge.shocks import apply_shocks
from opengidd.cge.solver import Solver
from opengidd.cge.state import State
from opengidd.core.arrays import Floats

_HALF_WAY_TOLERANCE = 1e-5
"""The point half way only weights the indices, so its error reaches them much reduced."""


class Path(NamedTuple):
    states: tuple[State, State, State]
    """The benchmark, half of the shock, and all of it."""
    iterations: int
    residual: float


def solve_static(model: Model, shocks: Sequence[Shock], settings: SolverSettings) -> Path:
    solver = Solver(model, settings)
    start = solver.benchmark()
    whole = apply_shocks(model.data, start.given, shocks)
    part = apply_shocks(model.data, start.given, shocks, [0.5] * len(shocks))
    end = solver.solve(whole, start, "Solving the shock")
    half = solver.solve(
        part, start, "Solving half of the shock", end.state.unknowns / 2, _HALF_WAY_TOLERANCE
    )
    return Path((start, half.state, end.state), half.iterations + end.iterations, end.residual)


def divisia(
    weights: Sequence[Floats], prices: Sequence[Floats], axis: int | tuple[int, ...] | None
) -> Floats:
    """Integrate the weighted change in log prices over a `Path`, and add up along `axis`.

    This is the Tornqvist index in one step and in two, extrapolated as Richardson does.
    """

    def step(a: int, b: int) -> Floats:
        return np.asarray(np.sum((weights[a] + weights[b]) * (prices[b] - prices[a]), axis) / 2)

    return (4 * (step(0, 1) + step(1, 2)) - step(0, 2)) / 3
