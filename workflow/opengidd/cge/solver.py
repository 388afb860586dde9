"""The solver: regional Newton steps, joined by Anderson acceleration.

The full Jacobian is never assembled. With the rest of the world held still, regions do not
affect one another, so one perturbation per unknown gives every region's own block at once. The
blocks precondition a fixed-point iteration, and Anderson's method supplies what they leave out.
"""

from dataclasses import dataclass

import numpy as np
from threadpoolctl import ThreadpoolController

from opengidd.accounts.database import FINAL_USERS
from opengidd.cge.equilibrium import evaluate
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.model import Model
from opengidd.cge.prices import numeraire
from opengidd.cge.settings import SolverSettings
from opengidd.cge.state import State
from opengidd.core.arrays import Floats
from opengidd.core.errors import ConvergenceError
from opengidd.core.threads import for_each

_PERTURBATION = 1e-7
_LONGEST_STEP = 0.7  # in logs
_MEMORY = 40
_PATIENCE = 12  # iterations in which the residual must fall tenfold, or the blocks are renewed
_RENEWALS = 4
_SMALLEST_PART = 1 / 256


class _Stuck(Exception):
    def __init__(self, residuals: Floats) -> None:
        self.residuals = residuals


@dataclass(frozen=True)
class Solution:
    state: State
    iterations: int

    @property
    def residual(self) -> float:
        return float(np.abs(self.state.residuals).max())


class Solver:
    """Solves one model again and again, keeping its blocks for as long as they serve."""

    def __init__(self, model: Model, settings: SolverSettings) -> None:
        self.model, self.settings = model, settings
        self._inverse_blocks: Floats | None = None
        self._secants = _Secants(0)
        """Next year's Jacobian is much like this year's, so they are kept with the blocks."""
        self._iterations = 0
        self._libraries = ThreadpoolController()

    def benchmark(self, given: Exogenous | None = None) -> State:
        given = given or self.model.benchmark_exogenous()
        return evaluate(self.model, given, np.zeros(self.model.active.shape))

    def solve(
        self,
        given: Exogenous,
        start: State,
        subject: str,
        guess: Floats | None = None,
        tolerance: float | None = None,
    ) -> Solution:
        """Solve from `start`, an equilibrium for other givens. A hard shock is taken in parts."""
        self._iterations = 0
        origin, state, done, stride = start.given, start, 0.0, 1.0
        unknowns = start.unknowns if guess is None else guess
        # A step too far gives NaN, and is taken back. Idle BLAS threads would spin against ours.
        with np.errstate(all="ignore"), self._libraries.limit(limits=1, user_api="blas"):
            while done < 1:
                part = min(done + stride, 1.0)
                try:
                    target = given if part == 1 else origin.towards(given, part)
                    state = self._iterate(target, unknowns, tolerance or self.settings.tolerance)
                    done, stride = part, stride * 2
                except _Stuck as stuck:
                    self._inverse_blocks = None
                    stride = (part - done) / 4
                    if (
                        stride < _SMALLEST_PART
                        or self._iterations > 20 * self.settings.max_iterations
                    ):
                        raise self._failure(subject, done, state, stuck.residuals) from None
                unknowns = state.unknowns
        if problem := self._negative_demand(state):
            raise ConvergenceError(
                f"{subject}: the model has no valid solution. The worst equation is {problem}, "
                "which turns negative. Use a smaller shock or another closure."
            )
        return Solution(state, self._iterations)

    def _iterate(self, given: Exogenous, unknowns: Floats, tolerance: float) -> State:
        state = best = evaluate(self.model, given, self._normalised(unknowns, given))
        if not np.isfinite(_size(state)):
            raise _Stuck(state.residuals)
        last: tuple[Floats, Floats] | None = None
        mark, waited, renewals = _size(state), 0, 0
        for _ in range(self.settings.max_iterations):
            if np.abs(state.residuals).max() <= tolerance:
                return state
            self._iterations += 1
            if self._inverse_blocks is None:
                self._inverse_blocks, last = self._invert_blocks(state), None
                self._secants = _Secants(unknowns.size)
            newton = state.unknowns - (self._inverse_blocks @ state.residuals[..., None])[..., 0]
            point, move = state.unknowns, self._normalised(newton, given) - state.unknowns
            if last:
                self._secants.add((point - last[0]).ravel(), (move - last[1]).ravel())
            last = point, move
            state = self._step(state, self._secants.step(move.ravel()), 10 * _size(best))

            waited += 1
            if _size(state) < _size(best):
                best = state
            if _size(best) < mark / 10:
                mark, waited = _size(best), 0
            if waited >= _PATIENCE or not np.isfinite(_size(state)):
                renewals += 1
                if renewals > _RENEWALS or (renewals > 1 and _size(best) > 0.8 * mark):
                    break
                self._inverse_blocks = None
                state, mark, waited = best, _size(best), 0
        if np.abs(best.residuals).max() <= tolerance:
            return best
        raise _Stuck(best.residuals)

    def _step(self, state: State, step: Floats, limit: float) -> State:
        step = step.reshape(state.unknowns.shape)
        step = step * min(1.0, _LONGEST_STEP / np.abs(step).max())
        for _ in range(6):
            unknowns = self._normalised(state.unknowns + step, state.given)
            trial = evaluate(self.model, state.given, unknowns)
            if _size(trial) < limit:
                break
            step = step / 3
        return trial

    def _normalised(self, unknowns: Floats, given: Exogenous) -> Floats:
        """Scale all prices and incomes so that the numeraire holds."""
        excess = numeraire(self.model, self.model.unpack(unknowns)) - given.numeraire
        return unknowns - excess * self.model.nominal

    def _invert_blocks(self, state: State) -> Floats:
        active = self.model.active
        regions, size = active.shape
        blocks = np.zeros((regions, size, size))

        def differentiate(column: int) -> None:
            unknowns = state.unknowns.copy()
            unknowns[:, column] += _PERTURBATION
            moved = evaluate(self.model, state.given, unknowns, world=state).residuals
            blocks[:, :, column] = (moved - state.residuals) / _PERTURBATION

        columns = np.flatnonzero(active.any(0)).tolist()
        for_each(differentiate, columns, self.model.data.domestic_basic.size)
        blocks *= active[:, None, :]
        idle_region, idle = np.nonzero(~active)
        blocks[idle_region, idle, idle] = 1
        if not np.isfinite(blocks).all():
            raise _Stuck(state.residuals)
        if regions > 1:
            try:
                return np.linalg.inv(blocks)
            except np.linalg.LinAlgError:
                pass
        return np.linalg.pinv(blocks, rcond=1e-7)  # a closed economy has no price level of its own

    def _negative_demand(self, state: State) -> str | None:
        """Name a negative final demand, which the equations alone do not rule out."""
        data, final = self.model.data, state.demand.final
        r, c, user = np.unravel_index(
            (final / state.demand.income[:, None, None]).argmin(), final.shape
        )
        if final[r, c, user] < 0:
            return f"{FINAL_USERS[user]} demand for {data.commodities[c]}, region {data.regions[r]}"
        return None

    def _failure(
        self, subject: str, done: float, last: State, residuals: Floats
    ) -> ConvergenceError:
        sizes = np.where(np.isfinite(residuals), np.abs(residuals), np.inf)
        region, column = np.unravel_index(sizes.argmax(), sizes.shape)
        problem = self._negative_demand(last)
        negative = f", and by then {problem} was negative" if problem else ""
        return ConvergenceError(
            f"{subject}: the model did not converge; {done:.0%} of the change was solved"
            f"{negative}. The worst equation is "
            f"{self.model.equation_name(int(region), int(column))} (residual {sizes.max():.2g}). "
            "Check the data and shocks there, or raise solver.max_iterations."
        )


def _size(state: State) -> float:
    size = float(np.linalg.norm(state.residuals))
    return size if np.isfinite(size) else np.inf


class _Secants:
    """Past changes in the unknowns and in the blocks' move, for Anderson's method."""

    def __init__(self, size: int) -> None:
        self._changes, self._totals = np.zeros((2, _MEMORY, size))
        self._products = np.zeros((_MEMORY, _MEMORY))
        self._count = 0

    def add(self, step: Floats, change: Floats) -> None:
        row, scale = self._count % _MEMORY, max(float(np.linalg.norm(change)), 1e-300)
        if np.isfinite(scale):
            self._changes[row], self._totals[row] = change / scale, (step + change) / scale
            self._products[row] = self._products[:, row] = self._changes @ self._changes[row]
            self._count += 1

    def step(self, move: Floats) -> Floats:
        """Return the step from the mix of past points whose moves most nearly cancel."""
        if not self._count or not np.isfinite(move).all():
            return move
        mix = np.linalg.lstsq(self._products, self._changes @ move, rcond=1e-13)[0]
        return move - mix @ self._totals
