"""What several test modules share."""

import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from opengidd.drivers.demography import build_demography
from opengidd.drivers.economy import build_economy
from opengidd.example.accounts import generate_database
from opengidd.sources.load import load_drivers
from opengidd.survey.incomes import factor_incomes
from opengidd.survey.load import load_survey

ROOT = Path(__file__).resolve().parents[1]


@dataclass
class World:
    """A config's inputs, read once."""

    plan: Any
    demography: Any
    economy: Any
    distributions: Any
    accounts: Any
    paths: Any
    _surveys: dict = field(default_factory=dict)

    def survey(self, country):
        if country not in self._surveys:
            files, settings = self.plan.surveys[country], self.plan.config.surveys[country]
            self._surveys[country] = load_survey(country, settings, files.path, files.tables)
        return self._surveys[country]

    def incomes(self, country):
        survey = self.survey(country)
        if not survey.has_income_sources:
            return None
        return factor_incomes(survey, self.accounts.land_shares()[country])


def read_drivers(plan):
    base = plan.config.years.base
    drivers, _ = load_drivers(plan.drivers, base)
    return (
        build_demography(drivers["population"], drivers["education"], base),
        build_economy(drivers["countries"], drivers["gdp"], drivers["economy"]),
        drivers["distributions"],
    )


def random_database(seed, regions=5, sectors=6):
    """Regions differ in size about as much as the world's countries do."""
    rng = np.random.default_rng(seed)
    names = tuple(f"R{number}" for number in range(regions))
    return generate_database(
        rng, names, rng.lognormal(11, 1.9, regions), rng.random(regions), sectors
    )


def opengidd(*arguments, cwd=None):
    """Run the installed command, as a user would."""
    command = [str(Path(sys.executable).with_name("opengidd")), *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)


def assert_clean_failure(result, *words):
    assert result.returncode == 1, result.stdout + result.stderr
    assert "Traceback" not in result.stdout + result.stderr
    for word in words:
        assert word in result.stderr, result.stderr
