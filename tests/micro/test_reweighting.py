import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from opengidd.core.errors import OpenGIDDError
from opengidd.micro.calibration import Counts, multipliers
from opengidd.micro.reweight import reweight
from opengidd.micro.settings import Reweighting
from opengidd.micro.targets import find_targets


def problem(seed, spread=0.5):
    rng = np.random.default_rng(seed)
    members, weights = rng.poisson(1, (40, 4)).astype(float), rng.uniform(0.5, 2, 40)
    return members, weights, (weights * rng.uniform(1 - spread, 1 + spread, 40)) @ members


def solve(members, weights, targets, method, bounds=(0.7, 1.3)):
    return multipliers(Counts(members), weights, targets, method, "abcd", "Here", bounds)


@given(st.integers(0, 9999))
def test_quadratic_weights_are_equations_3_10_and_3_14(seed):
    members, weights, targets = problem(seed)
    w = (members * weights[:, None]).T
    expected = 1 + np.linalg.solve(w @ w.T, targets - w.sum(1)) @ w
    np.testing.assert_allclose(solve(members, weights, targets, "quadratic"), expected)


@pytest.mark.parametrize("method", ["entropy", "bounded"])
def test_weights_agree_with_a_general_optimiser(method):
    members, weights, targets = problem(3, spread=0.25)
    targets *= [1.1, 0.92, 1, 1]
    distance = {
        "entropy": lambda a: weights @ (a * np.log(a) - a + 1),
        "bounded": lambda a: ((a - 1) ** 2).sum() / 2,
    }[method]
    best = minimize(
        distance,
        np.ones(40),
        bounds=[(0.7, 1.3) if method == "bounded" else (1e-6, None)] * 40,
        constraints={"type": "eq", "fun": lambda a: (a * weights) @ members - targets},
        tol=1e-13,
    )
    found = solve(members, weights, targets, method)
    np.testing.assert_allclose(found, best.x, atol=1e-5)
    assert method == "entropy" or np.isin(found, [0.7, 1.3]).any()


def test_a_target_of_zero_is_legal():
    members, weights, _ = problem(1)
    targets = (weights * (members[:, 0] == 0)) @ members * 1.2
    found = solve(members, weights, targets, "entropy")
    np.testing.assert_allclose((found * weights) @ members, targets)


def test_impossible_targets_name_a_cell():
    members, weights, targets = problem(1)
    with pytest.raises(
        OpenGIDDError, match="Here: no bounded weights meet the targets; [abcd] is off"
    ):
        solve(members, weights, targets * [3, 1, 1, 1], "bounded")


@pytest.mark.parametrize("method", ["entropy", "bounded", "cell"])
def test_weights_meet_their_targets(world, method):
    settings = Reweighting(method=method, bounds=(0, 1000))
    for country in world.plan.surveys:
        survey = world.survey(country)
        targets = find_targets(survey, world.demography, [survey.year, 2030, 2050], settings)
        weights, _ = reweight(survey, targets, settings)
        for year, (people, listed) in weights.items():
            assert people.min() >= 0
            assert people.sum() == pytest.approx(world.demography.totals(country, [year])[0])
            reached = np.bincount(targets.cell, listed * targets.stands_for)
            wanted = targets.totals[year][: reached.size]
            if (
                method == "cell" and "other household members" in targets.names
            ):  # then only the structure is met
                wanted = wanted * reached.sum() / wanted.sum()
            np.testing.assert_allclose(reached, wanted, rtol=1e-9)
        own_year = (
            weights[survey.year].listed / survey.households["weight"][survey.persons["household"]]
        )
        np.testing.assert_allclose(own_year, own_year.mean(), rtol=1e-7)


def test_mexico_ages_as_the_un_projects_and_its_cohorts_keep_their_schooling(real):
    survey, settings = real.survey("MEX"), Reweighting()
    weights, _ = reweight(
        survey, find_targets(survey, real.demography, [2010, 2040], settings), settings
    )
    age, higher = survey.persons["age"], survey.persons["education"] == 3
    un = real.demography.population("MEX", 2040).sum(0)
    assert np.average(age >= 65, weights=weights[2040].listed) == pytest.approx(
        un[13:].sum() / un.sum(), abs=0.02
    )
    then = np.average(higher, weights=weights[2010].listed * age.between(25, 34))
    now = np.average(higher, weights=weights[2040].listed * age.between(55, 64))
    assert now == pytest.approx(then, abs=0.01)


def test_negative_quadratic_weights_and_merged_cells_are_reported(generated):
    survey, settings = generated.survey("XAE"), Reweighting(method="quadratic")
    targets = find_targets(survey, generated.demography, [2050], settings)
    assert any("merged into" in remark for remark in targets.remarks)
    assert np.bincount(targets.cell).min() >= settings.min_cell
    with pytest.raises(OpenGIDDError, match="XAE .* to 2050.*negative weights"):
        reweight(survey, targets, settings)
