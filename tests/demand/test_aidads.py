import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from opengidd.demand.aidads import aidads
from opengidd.demand.calibrate import calibrate, mean_budget_shares
from opengidd.demand.estimate import aggregate_shares, estimate, maximum_entropy
from opengidd.demand.food_prices import food_price_experiment
from opengidd.demand.published import PUBLISHED
from opengidd.demand.settings import PriceRise
from opengidd.drivers.lined_up import LinedUp
from opengidd.measures.distribution import Distribution
from opengidd.micro.prices import deflate

SEEDS = st.integers(0, 9999)
ONES = np.ones(3)


def draw(seed):
    rng = np.random.default_rng(seed)
    tastes = aidads(
        rng.dirichlet([8, 3, 2]), rng.dirichlet([1, 4, 8]), rng.uniform(0, 0.2, 3), rng.normal(2)
    )
    return tastes, rng.uniform(0.6, 1.6, 3), 1 + rng.lognormal(1.5, 1.5, 50)


@given(SEEDS)
def test_duality(seed):
    """Demand adds up, is the gradient of the expenditure function, and has no money illusion."""
    tastes, prices, spending = draw(seed)
    utility, bought = tastes.utility(prices, spending), tastes.demand(prices, spending)
    np.testing.assert_allclose(tastes.expenditure(prices, utility), spending, rtol=1e-11)
    np.testing.assert_allclose(bought @ prices, spending)
    np.testing.assert_allclose(tastes.demand(3 * prices, 3 * spending), bought)
    for good, step in enumerate(1e-6 * np.eye(3)):
        rise = tastes.expenditure(prices + step, utility) - tastes.expenditure(
            prices - step, utility
        )
        np.testing.assert_allclose(rise / 2e-6, bought[:, good], rtol=1e-5)


def test_no_cheaper_bundle_gives_the_same_utility():
    tastes, prices, _ = draw(1)
    utility = float(tastes.utility(prices, 9.0))
    weights = tastes.discretionary_shares(utility)
    same = {"type": "eq", "fun": lambda x: weights @ x - utility - tastes.kappa}
    best = minimize(
        lambda x: prices @ (tastes.gamma + np.exp(x)), ONES, constraints=same, tol=1e-12
    )
    np.testing.assert_allclose(tastes.gamma + np.exp(best.x), tastes.demand(prices, 9.0), rtol=1e-4)


@given(SEEDS)
def test_elasticities_are_the_derivatives_of_demand(seed):
    tastes, prices, spending = draw(seed)
    up, down = (tastes.demand(prices, spending * np.exp(h)) for h in (1e-5, -1e-5))
    engel = tastes.marginal_shares(prices, spending) / tastes.budget_shares(prices, spending)
    np.testing.assert_allclose(engel, np.log(up / down) / 2e-5, atol=1e-6)


@pytest.mark.parametrize("gamma", [(0.3, 0.1, 0), (0, 0, 0)])
def test_spending_below_subsistence_is_defined_and_continuous(gamma):
    tastes = aidads(PUBLISHED.alpha, PUBLISHED.beta, gamma, PUBLISHED.kappa)
    least, dearer = sum(gamma), np.array([1.2, 1, 1])
    spending = np.array([-1, 0, least / 2, least, least + 1e-9])
    costs = tastes.cost_of_living(ONES, dearer, spending)
    np.testing.assert_allclose(costs, costs[-1], rtol=1e-6)
    np.testing.assert_allclose(tastes.demand(ONES, spending[1:]).sum(1), spending[1:])
    assert np.isfinite(deflate(tastes, dearer, np.r_[spending, 9], np.ones(6))).all()


@given(SEEDS)
def test_calibration_meets_any_shares_over_any_distribution(seed):
    rng = np.random.default_rng(seed)
    observed = rng.dirichlet([2, 2, 2], 6)
    observed[0] = [0.4, 0.6, 0]
    spending = rng.lognormal(rng.uniform(0, 5, (6, 1)), 0.9, (6, 40))
    people = rng.random((6, 40))
    own = calibrate(PUBLISHED, observed, spending, people)
    np.testing.assert_allclose(mean_budget_shares(own, spending, people), observed, atol=1e-10)


def test_estimation_recovers_known_parameters():
    rng = np.random.default_rng(3)
    truth = aidads((0.62, 0.23, 0.15), (0.04, 0.28, 0.68), (0.15, 0.05, 0.02), 2.4)
    deciles = np.sort(rng.lognormal(0, rng.uniform(0.4, 0.9, (120, 1)), (120, 2000)), axis=1)
    deciles = deciles.reshape(120, 10, -1).mean(2)
    levels, people = maximum_entropy(deciles)
    np.testing.assert_allclose(people.reshape(120, 10, 3).sum(2), 0.1)
    np.testing.assert_allclose(
        (levels * people).reshape(120, 10, 3).sum(2), deciles / deciles.sum(1, keepdims=True)
    )
    spending, prices = (
        levels * np.geomspace(1.5, 150, 120)[:, None],
        rng.lognormal(0, 0.25, (120, 3)),
    )
    noise = rng.normal(0, 0.001, (120, 3))
    observed = aggregate_shares(truth, prices, spending, people) + noise - noise.mean(1)[:, None]
    found = estimate(observed, prices, spending, people, PUBLISHED, 0.5).preferences
    for name, tolerance in {"alpha": 0.01, "beta": 0.005, "gamma": 0.03, "kappa": 0.05}.items():
        np.testing.assert_allclose(getattr(found, name), getattr(truth, name), atol=tolerance)


def test_deflating_hurts_the_poor_more_and_keeps_the_mean():
    welfare = 0.5 + np.sort(np.random.default_rng(0).lognormal(1.5, 0.8, 5000))
    people, dearer = np.ones(5000), np.array([1.3, 1, 0.9])
    real = deflate(PUBLISHED, dearer, welfare, people)
    assert real.mean() == pytest.approx(welfare.mean())
    assert (np.diff(real / welfare) > -1e-9).all() and real[0] < welfare[0]
    exact = PUBLISHED.expenditure(ONES, PUBLISHED.utility(dearer, welfare))
    np.testing.assert_allclose(real, exact * real.mean() / exact.mean(), rtol=1e-5)

    # Equation 4 counts as poor those whose utility is below that of the line.
    published = {"XAA": LinedUp(Distribution(welfare, people), "income", 2020)}
    table, _ = food_price_experiment({"XAA": PUBLISHED}, published, [3.0], PriceRise(rise=0.3))
    poor = PUBLISHED.utility([1.3, 1, 1], welfare) < PUBLISHED.utility(ONES, 3.0)
    assert table["headcount_after"][0] == pytest.approx(poor.mean())
