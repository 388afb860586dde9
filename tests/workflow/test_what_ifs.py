"""Scenarios of one line, from the config to the cube, in the fictional world."""

import shutil

import numpy as np
import pandas as pd
import pytest
from tests.workflow.small import Project

from opengidd import households

TAX = [{"variable": "consumption_tax", "add": 0.1}]
SCENARIOS = {
    "slump": {"extra_growth": {"points": -3, "countries": "XAB", "start": 2025, "until": 2026}},
    "schools": {"schooling": {"by": 2025}},
    "crowded": {"population": "more.csv"},
    "dividend": {"shocks": TAX, "revenue": "dividend"},
    "spent": {"shocks": TAX, "revenue": "government"},
    "hot": {"climate": {"warming": 3.5}},
    "unequal": {"extends": "hot", "climate": {"damage_elasticity": 0.6}},
}


@pytest.fixture(scope="module")
def run(project, tmp_path_factory):
    run = Project(shutil.copytree(project.parent, tmp_path_factory.mktemp("what_ifs") / "p"))
    drivers = run.folder / "resources" / "drivers"
    people = pd.read_csv(drivers / "population.csv").query("country == 'XAB'")
    more = people["population"] * np.where(people["year"] > 2020, 1.1, 1)
    people.assign(population=more).to_csv(run.folder / "more.csv", index=False)
    adults = pd.read_csv(drivers / "education.csv").query("education == 'higher' and age == 25")
    higher = adults.groupby("country")["share"].mean()
    run.poorest = higher.idxmin()
    SCENARIOS["schools"]["schooling"] |= {"countries": run.poorest, "like": higher.idxmax()}
    years = {"base": 2020, "output": [2024, 2040]}
    surveys = {c: {"file": f"resources/surveys/{c.lower()}.dta"} for c in ("XAB", "XAE")}
    run.configure(years=years, surveys=surveys, scenarios=SCENARIOS, strata=None)
    run.progress()
    return run


def against_baseline(run, name, scenario, country="XAB"):
    values = run.cube()[name].sel(country=country)
    return values.sel(scenario=scenario) / values.sel(scenario="baseline")


def test_each_is_compared_with_the_baseline(run):
    assert set(run.cube()["baseline_of"].to_numpy()) == {"baseline"}


def test_a_recession_lowers_the_level_for_good(run):
    mean = against_baseline(run, "mean_welfare", "slump")
    assert mean.sel(year=2024) == pytest.approx(1)
    assert mean.sel(year=2040) == pytest.approx(0.97**2, abs=0.015)


def test_schooling_raises_incomes_and_lowers_poverty(run):
    assert against_baseline(run, "mean_welfare", "schools", run.poorest).sel(year=2040) > 1.02
    assert (against_baseline(run, "headcount", "schools", run.poorest).sel(year=2040) < 1).all()


def test_more_people_make_more_but_not_in_proportion(run):
    assert against_baseline(run, "population", "crowded").sel(year=2040) == pytest.approx(1.1)
    assert 1 / 1.1 < against_baseline(run, "mean_welfare", "crowded").sel(year=2040) < 1


def test_a_dividend_reaches_the_poor_and_government_spending_does_not(run):
    paid, spent = (
        against_baseline(run, "welfare", name).sel(year=2040) for name in ("dividend", "spent")
    )
    assert paid[50:200].min() > 1.05 and paid[-100:].max() < 1 and spent[50:].max() < 0.95
    assert against_baseline(run, "mean_welfare", "dividend")[-1] == pytest.approx(1, abs=0.02)


def test_unequal_damages_keep_the_total_and_fall_on_the_poor(run):
    welfare = run.cube()["welfare"].sel(country="XAB", year=2040)
    moved = welfare.sel(scenario="unequal") / welfare.sel(scenario="hot")
    means = welfare.mean("bin")
    assert means.sel(scenario="hot") < means.sel(scenario="baseline")
    assert means.sel(scenario="unequal") == pytest.approx(means.sel(scenario="hot").item())
    assert moved[50:200].mean() < 1 < moved[-100:].mean()
    assert households(run.results, "XAB", "unequal")["welfare"].notna().all()
