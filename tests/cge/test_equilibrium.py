from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from opengidd.cge.equilibrium import evaluate
from opengidd.cge.forms import ces, ces_pair
from opengidd.cge.model import calibrate
from opengidd.cge.settings import CgeSettings
from opengidd.cge.shock_settings import Shock
from opengidd.cge.shocks import apply_shocks
from opengidd.cge.solver import Solver
from opengidd.core.errors import ConvergenceError

FREE_TRADE = [Shock(variable="import_tariff", scale_rate=0)]


@pytest.fixture(params=["linkage", "gtap", {"demand": "aidads"}])
def solver(world, request):
    settings = CgeSettings(model=request.param)
    return Solver(calibrate(world.accounts.data, world.accounts.roles, settings), settings.solver)


@given(st.integers(0, 999), st.sampled_from([-5, 0, 0.5, 1, 1 + 1e-9, 4, 34]))
def test_ces_matches_the_textbook_form(seed, elasticity):
    rng = np.random.default_rng(seed)
    prices, shares = rng.lognormal(0, 0.7, (1, 2)), rng.dirichlet([1, 1], 1)
    if abs(elasticity - 1) < 1e-6:
        index = np.prod(prices**shares)
    else:
        index = np.sum(shares * prices ** (1 - elasticity)) ** (1 / (1 - elasticity))
    nest = ces(np.log(prices), shares, np.array([elasticity]))
    pair = ces_pair(*np.log(prices).T, tuple(shares.T), np.array([elasticity]))
    assert np.exp([nest.price[0], pair.price[0]]) == pytest.approx([index, index])
    expected = shares[0] * (prices[0] / index) ** (1 - elasticity)
    assert nest.shares[0] == pytest.approx(expected)
    assert [pair.first[0], pair.second[0]] == pytest.approx(expected)


def test_the_benchmark_replicates(solver):
    state, data = solver.benchmark(), solver.model.data
    assert np.abs(state.residuals).max() < 1e-12
    np.testing.assert_allclose(state.demand.final, data.purchases[..., -3:], rtol=1e-10, atol=1e-9)
    np.testing.assert_allclose(state.demand.factors, data.factor_paid, rtol=1e-10)
    np.testing.assert_allclose(state.gdp.values.sum(1), data.gdp, rtol=1e-10)


def test_walras_law_holds_away_from_equilibrium(solver):
    model = solver.model
    given = apply_shocks(model.data, model.benchmark_exogenous(), FREE_TRADE)
    state = evaluate(model, given, np.random.default_rng(1).normal(0, 0.03, model.active.shape))
    assert np.abs(state.residuals).max() > 0.01
    demand, prices, supply = state.demand, state.prices, state.supply
    carried = state.trade.margins * np.exp(prices.home[:, model.data.margin_index])
    exports = state.trade.exports * np.exp(prices.export)
    hired = demand.factors * model.benchmark.earned_per_paid * np.exp(prices.earned - prices.paid)
    offered = model.data.factor_earned * np.exp(state.factor_supply.quantity + prices.earned)
    unspent = demand.income * np.expm1(model.unpack(state.residuals)["income"][:, 0])
    goods = (demand.purchases.domestic + exports).sum() + carried.sum() - supply.basic_revenue.sum()
    excess = goods + (hired - offered).sum() + (supply.revenue - demand.costs).sum() + unspent.sum()
    assert abs(excess) < 1e-12 * demand.income.sum()


def test_free_trade_clears_every_market_and_world_trade_balances(solver):
    start = solver.benchmark()
    solution = solver.solve(apply_shocks(solver.model.data, start.given, FREE_TRADE), start, "")
    state = solution.state
    assert solution.residual < 1e-9 and 0 < solution.iterations < 40
    np.testing.assert_allclose(state.trade.cif_per_basic[solver.model.benchmark.imports > 0], 1)
    balances = state.gdp.values.sum(1) - state.demand.final.sum((1, 2))
    assert abs(balances.sum()) < 1e-10 * state.demand.income.sum()
    assert state.trade.exports.sum() > start.trade.exports.sum()


def test_doubling_the_numeraire_doubles_prices_and_moves_no_quantity(solver):
    model, start = solver.model, solver.benchmark()
    given = apply_shocks(model.data, start.given, FREE_TRADE)
    one = solver.solve(given, start, "").state
    two = solver.solve(replace(given, numeraire=np.log(2)), start, "").state
    change = (two.unknowns - one.unknowns)[model.active]
    np.testing.assert_allclose(
        change, (np.log(2) * model.nominal * model.active)[model.active], atol=1e-7
    )
    np.testing.assert_allclose(two.trade.shipped, one.trade.shipped, rtol=1e-6)
    np.testing.assert_allclose(two.demand.final, 2 * one.demand.final, rtol=1e-6)


def test_no_convergence_names_the_worst_equation(generated):
    settings = CgeSettings(solver={"max_iterations": 1})
    solver = Solver(
        calibrate(generated.accounts.data, generated.accounts.roles, settings), settings.solver
    )
    start = solver.benchmark()
    with pytest.raises(
        ConvergenceError, match=r"Mine: .*not converge.*worst equation is .*, region \w+"
    ):
        solver.solve(apply_shocks(solver.model.data, start.given, FREE_TRADE), start, "Mine")
