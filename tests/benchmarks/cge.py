"""Time the CGE on generated databases:  python -m tests.benchmarks.cge [NAME ...]

Each case runs in a process of its own, so that its peak memory is its own.
"""

import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.optimize import root
from tests.support import opengidd, project, random_database, random_paths

from opengidd.accounts.roles import assign_roles
from opengidd.accounts.settings import DatabaseSettings
from opengidd.accounts.write import write_gtap
from opengidd.cge.equilibrium import evaluate
from opengidd.cge.model import calibrate
from opengidd.cge.prices import numeraire
from opengidd.cge.settings import CgeSettings
from opengidd.cge.shock_settings import Shock
from opengidd.cge.shocks import apply_shocks
from opengidd.cge.solver import Solver
from opengidd.cge.static import solve_static
from opengidd.cge.variables import report

FREE_TRADE = [Shock(variable=tax, scale_rate=0) for tax in ("import_tariff", "export_tax")]
SHOCK_FILE = (
    "shocks: [{variable: import_tariff, scale_rate: 0}, {variable: export_tax, scale_rate: 0}]"
)
GTAP = CgeSettings(model="gtap")
SEEDS = (1, 2, 3)
SCIPY_LIMIT = 40  # seconds for one solver


def timed(function, *arguments, **keywords):
    start = time.perf_counter()
    result = function(*arguments, **keywords)
    return time.perf_counter() - start, result


def model_of(data):
    return calibrate(data, assign_roles(data, DatabaseSettings()), GTAP)


def static(regions, sectors):
    def solve(data):
        model = model_of(data)
        path = solve_static(model, FREE_TRADE, GTAP.solver)
        report(model, path.states)
        return path.iterations, path.residual

    for seed in SEEDS:
        data = random_database(seed, regions, sectors)
        seconds, (iterations, residual) = timed(solve, data)
        with TemporaryDirectory() as name:
            folder = Path(name)
            write_gtap(data, folder)
            (folder / "s.yaml").write_text(SHOCK_FILE)
            whole, result = timed(
                opengidd, "solve", folder, folder / "s.yaml", "--out", folder / "o.csv"
            )
            assert result.returncode == 0, result.stderr
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
        print(
            f"{regions} x {sectors}, seed {seed}, {(data.exports_fob == 0).mean():.0%} zeros: "
            f"{seconds:.2f} s, {iterations} iterations, residual {residual:.0e}; "
            f"the whole command {whole:.2f} s, {peak:.2f} GB"
        )


def dynamic():
    for seed in SEEDS:
        data = random_database(seed, 160, 5)
        roles, paths = (
            assign_roles(data, DatabaseSettings()),
            random_paths(seed, data, range(2017, 2051)),
        )
        seconds, baseline = timed(project, data, roles, paths, CgeSettings(), "baseline")
        again, _ = timed(
            project, data, roles, paths, CgeSettings(), "free", FREE_TRADE, baseline.baseline
        )
        print(
            f"160 x 5, 2017-2050, seed {seed}: baseline {seconds:.1f} s "
            f"({baseline.regions['iterations'].mean():.0f} iterations a year), "
            f"free trade {again:.1f} s"
        )


def against_scipy():
    """One solve of the same equations, from the same start, to the same tolerance."""
    for seed in SEEDS:
        model = model_of(random_database(seed, 41, 20))
        given = apply_shocks(model.data, model.benchmark_exogenous(), FREE_TRADE)
        ours = min(timed(solve_once, model, given)[0] for _ in range(3))
        print(f"41 x 20, seed {seed}, {model.active.sum()} unknowns: ours {ours:.3f} s")
        for method in ("krylov", "hybr", "lm", "broyden1", "broyden2", "anderson", "df-sane"):
            seconds, outcome = timed(solve_with_scipy, model, given, method)
            speed = f", {seconds / ours:.0f} times ours" if outcome == "solved" else ""
            print(f"  {method:9}{outcome} in {seconds:.1f} s{speed}", flush=True)


def solve_once(model, given):
    solver = Solver(model, GTAP.solver)
    return solver.solve(given, solver.benchmark(), "benchmark")


class Stop(Exception):
    pass


def solve_with_scipy(model, given, method):
    """The numeraire replaces the largest region's income equation, which Walras' law implies."""
    deadline = time.perf_counter() + SCIPY_LIMIT
    unknowns, largest = np.zeros(model.active.shape), model.benchmark.income.argmax()

    def equations(values):
        unknowns[model.active] = values
        residuals = evaluate(model, given, unknowns).residuals
        model.unpack(residuals)["income"][largest] = numeraire(model, model.unpack(unknowns))
        if np.abs(residuals).max() <= GTAP.solver.tolerance:
            raise Stop("solved")
        if time.perf_counter() > deadline:
            raise Stop("stopped")
        return residuals[model.active]

    try:
        with np.errstate(all="ignore"):
            root(equations, np.zeros(model.active.sum()), method=method, tol=1e-14)
    except Stop as stop:
        return str(stop)
    except (ValueError, OverflowError, np.linalg.LinAlgError):
        pass
    return "failed"


CASES = {
    "small": lambda: static(41, 20),
    "large": lambda: static(160, 65),
    "dynamic": dynamic,
    "scipy": against_scipy,
}

if __name__ == "__main__":
    names = sys.argv[1:] or list(CASES)
    if len(names) == 1:
        CASES[names[0]]()
    else:
        for case in names:
            subprocess.run([sys.executable, "-m", __spec__.name, case], check=True)
