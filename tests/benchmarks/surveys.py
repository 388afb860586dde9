"""Time entropy reweighting beside R's, and a survey beside one ten times its size.

python -m tests.benchmarks.surveys     (needs Debian's r-cran-survey and r-cran-mass)
"""

import resource
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from tests.benchmarks.world import write_project
from tests.support import World, make_plan, simulate_survey
from threadpoolctl import threadpool_limits

from opengidd.cube.layout import measure_country
from opengidd.demand.published import PUBLISHED
from opengidd.linkage.table import Macro
from opengidd.micro.calibration import Counts, multipliers
from opengidd.micro.prepare import prepare
from opengidd.micro.settings import Assignment, Reweighting

IN_R = """
suppressMessages(library(survey))
x <- as.data.frame(matrix(readBin("members", "double", 4e6), ncol = 40, byrow = TRUE))
totals <- setNames(readBin("totals", "double", 40), names(x))
form <- reformulate(names(x), intercept = FALSE)
design <- svydesign(ids = ~1, weights = readBin("weights", "double", 1e5), data = x)
times <- replicate(3, system.time(
  fit <<- calibrate(design, form, totals, calfun = "raking", epsilon = 1e-10))[["elapsed"]])
writeBin(as.double(weights(fit)), "fitted")
cat(min(times))
"""


def beside_r(folder):
    rng = np.random.default_rng(1)
    members = rng.multinomial(1 + rng.poisson(3, 100_000), rng.dirichlet([5] * 40)).astype(float)
    weights = rng.lognormal(5, 0.6, len(members))
    totals = weights @ members * rng.lognormal(0, 0.3, 40)
    for name, values in {"members": members, "weights": weights, "totals": totals}.items():
        values.tofile(folder / name)
    times = []
    for _ in range(3):
        start = time.perf_counter()
        with threadpool_limits(1):
            counts, cells = Counts(members), ["cell"] * 40
            ours = weights * multipliers(counts, weights, totals, "entropy", cells, "", (0, np.inf))
        times.append(time.perf_counter() - start)
    (folder / "fit.R").write_text(IN_R)
    in_r = float(subprocess.check_output(["Rscript", "fit.R"], cwd=folder))
    gap = np.abs(np.fromfile(folder / "fitted") / ours - 1).max()
    print(f"Ours {min(times):.2f} s, R {in_r:.2f} s: {in_r / min(times):.1f} times. Gap {gap:.1e}.")


def one_survey(folder):
    """Read, impute, reweight and simulate. Memory is the peak above what was held before."""
    world = World(make_plan(folder / "config.yaml"))
    years = world.plan.config.years.reported
    macro = {
        year: Macro(
            1.02**t,
            np.array([0.4, 0.1]) * 0.99**t,
            np.array([1, 2, 3, 5.0]) ** 0.998**t,
            np.array([0.995**t, 1, 1]),
            np.full(4, 1.02**t),
            1.02**t,
        )
        for year in years
        for t in [year - years[0]]
    }
    held, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
    with threadpool_limits(1):
        prepared = prepare(
            world.survey("XAA"), world.incomes("XAA"), world.demography, years, Reweighting()
        )[0]
        snapshots = simulate_survey(prepared, macro, 10.0, Assignment(), PUBLISHED)[0]
        measure_country(snapshots, (3.0, 4.2, 8.3), 0.1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return np.array([time.perf_counter() - start, (peak - held) / 1e3, peak / 1e3])


def ten_times_larger(folder):
    found = []
    for households in (25_000, 250_000):
        project = folder / str(households)
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
            fresh.submit(write_project, project, 4, households).result()
            found.append(fresh.submit(one_survey, project).result())
        print(
            "{:,} households: {:.1f} s, {:.0f} MB more, {:.0f} MB in all".format(
                households, *found[-1]
            )
        )
    print("Ratios: {:.1f}, {:.1f}, {:.1f}".format(*found[1] / found[0]))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        ten_times_larger(Path(scratch))
        beside_r(Path(scratch))
