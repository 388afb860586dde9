"""Draws of warming and of damage coefficients."""

import numpy as np
import pytest
from tests.studies.shortcut import added_poor_at_the_bounds, warming_scenarios
from tests.support import World, make_plan

from opengidd.uncertainty.climate import Direct, climate_shocks, direct_effects
from opengidd.uncertainty.draws import Dice


@pytest.fixture(scope="module")
def hot(project):
    changes = {"scenarios": warming_scenarios(scale=3), "years": {"base": 2020, "output": 2050}}
    return World(make_plan(project, overrides=changes))


def test_draws_of_warming_are_near_full_runs_at_the_bounds(hot):
    drawn, full = added_poor_at_the_bounds(hot)
    assert 0 < 2 * full[0] < full[1]
    np.testing.assert_allclose(drawn, full, rtol=0.15)


def test_warming_that_the_user_chose_is_not_drawn(hot):
    warmed = hot.result("solve_scenario/high").warmed
    (direct,) = direct_effects(*warmed, None, ["XAA", "elsewhere"], [2050])
    assert direct.central[0] != 0 and direct.central[1] == 0
    shocks = climate_shocks(Dice(0, 100), direct, np.ones(2), None)
    assert np.abs([*shocks.values()]).max() < 1e-12


def test_twice_the_coefficients_and_half_the_warming_is_no_change():
    central, solved = np.array([-0.1, 0.02]), (np.array([-0.15, 0.01]), np.array([0.01, 0.0]))
    direct = Direct(central, np.outer(central, [0.5] * 13), 2 * central[:, None])
    shocks = climate_shocks(Dice(0, 2), direct, np.array([5.0, 1]), solved)
    np.testing.assert_allclose(np.array(shocks["damages"])[..., 0], solved, atol=1e-12)
    np.testing.assert_allclose(np.sum([*shocks.values()], 0), 0, atol=1e-12)
