"""What several test modules share."""

import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import xarray as xr

from opengidd.accounts.roles import assign_roles
from opengidd.cge import dynamics
from opengidd.cge.model import calibrate
from opengidd.cge.settings import Experiment
from opengidd.cge.static import solve_static
from opengidd.cge.variables import report
from opengidd.config.plan import prepare_run
from opengidd.drivers.load import load_drivers
from opengidd.drivers.regions import RegionPaths
from opengidd.example.accounts import generate_database
from opengidd.files.reader.read import read_file
from opengidd.files.reading import Reading
from opengidd.micro.simulate import simulate, with_households
from opengidd.pipeline.execute import run_job
from opengidd.pipeline.graph import build_graph
from opengidd.pipeline.work import Work

ROOT = Path(__file__).resolve().parents[1]
COMMAND = Path(sys.executable).with_name("opengidd")
make_plan = partial(prepare_run, download=False)


def read_table(path, encoding=None, **settings):
    """Return a whole file, with its codes and not their labels."""
    contents = read_file(path, Reading(encoding=encoding, **settings))
    contents.require(contents.unusable)
    return contents.frame


def simulate_survey(*arguments, **named):
    return simulate(with_households(*arguments, **named))


class World:
    """A config's inputs, as the pipeline's own stages read them. Each is read once, when needed."""

    def __init__(self, plan):
        self._scratch = TemporaryDirectory()
        self.folder = Path(self._scratch.name)
        self.plan, self.graph, self._results = plan, build_graph(plan), {}
        self._done = {}

    def result(self, name):
        if name not in self._results:
            self._results[name] = self._run(name).load()
        return self._results[name]

    def _run(self, name):
        if name not in self._done:
            for other in self.graph[name].needs:
                self._run(other)
            self._done[name] = run_job(self.graph, name, Work(self.folder))
        return self._done[name]

    @property
    def demography(self):
        return self.result("prepare_demography").value

    @property
    def national(self):
        return self.result("prepare_economy")

    @property
    def economy(self):
        return self.national.economy

    @property
    def distributions(self):
        files = {"distributions": self.plan.drivers["distributions"]}
        return load_drivers(files, self.demography.base_year)[0]["distributions"]

    @property
    def accounts(self):
        return self.result("read_accounts" if self.plan.gtap else "build_open_accounts").accounts

    @property
    def paths(self):
        return self.result("gather_regions/baseline").paths

    def survey(self, country):
        return self.result(f"harmonise_survey/{country}").survey

    def incomes(self, country):
        return self.result(f"harmonise_survey/{country}").incomes


def open_world(config, data, base=2017, last=2050, ssp="SSP2", impute=False):
    """The surveyed countries, or with `impute` all, on an SSP's growth."""
    growth = {"forecasts": False, "rule": "ssp", "limit_booms": False}
    drivers = {"ssp": ssp, "growth": growth, "impute": impute, "ssp_population": False}
    changes = {"years": {"base": base, "output": last}, "scenarios": {}, "drivers": drivers}
    return World(make_plan(config, data, overrides=changes))


def with_chile(config, data):
    surveys = {c: s.model_dump() for c, s in make_plan(config, data).config.surveys.items()}
    surveys["CHL"] = {"mapping": "surveys/chl_1990.yaml"}
    return make_plan(config, data, overrides={"surveys": surveys})


def random_database(seed, regions=5, sectors=6):
    """Regions differ in size about as much as the world's countries do."""
    rng = np.random.default_rng(seed)
    names = tuple(f"R{number}" for number in range(regions))
    return generate_database(
        rng, names, rng.lognormal(11, 1.9, regions), rng.random(regions), sectors
    )


def random_paths(seed, data, years):
    """Uneven growth, with booms and recessions."""
    rng, n = np.random.default_rng(seed), len(data.regions)

    def path(mean, spread, noise):
        growth = rng.normal(mean, spread, n) + rng.normal(0, noise, (len(years), n))
        return np.exp(growth.cumsum(0) - growth[0])

    people = 1e6 * data.population * path(0.008, 0.01, 0.001)
    skilled = 0.6 * rng.uniform(0.05, 0.3, n) * path(0.008, 0.004, 0)
    farm = data.factor_basic[:, :, data.factor_basic[:, 0].any(0)].sum((1, 2))
    return RegionPaths(
        years=tuple(years),
        members=None,
        population=people,
        unskilled=people * (0.6 - skilled),
        skilled=people * skilled,
        gdp=people / people[0] * path(0.022, 0.012, 0.02),
        farm_employment_share=3 * farm / (2 * farm + data.factor_basic.sum((1, 2))),
        school_years=np.zeros_like(people),
    )


def lacking(reason):
    """Skip the test, except in CI."""
    import pytest  # the benchmarks use this module without it

    (pytest.fail if os.environ.get("OPENGIDD_REQUIRE_DATA") else pytest.skip)(reason)


def opengidd(*arguments, command=COMMAND, **options):
    """Run the installed command, as a user would."""
    words = list(map(str, [command, *arguments]))
    return subprocess.run(words, capture_output=True, text=True, check=False, **options)


def assert_clean_failure(result, *words):
    assert result.returncode == 1, result.stdout + result.stderr
    assert "Traceback" not in result.stdout + result.stderr
    for word in words:
        assert word in result.stderr, result.stderr


def project(*fields, **keys):
    return dynamics.project(dynamics.Study(*fields, **keys))


def solve(data, shocks, **settings):
    """Solve a static experiment. Returns the model, its final state and the reported values."""
    experiment = Experiment(shocks=shocks, **settings)
    roles = assign_roles(data, experiment.accounts, complete=False)
    model = calibrate(data, roles, experiment)
    path = solve_static(model, experiment.shocks, experiment.solver)
    assert path.residual < 1e-8
    values = {name: variable.values for name, variable in report(model, path.states).items()}
    return model, path.states[-1], values


def assert_same_data(cube, other):
    """Every value is the same to the last digit. Attributes record the run, and may differ."""
    xr.testing.assert_equal(cube, other)
