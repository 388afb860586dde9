"""Each closure and shock, against what theory says that it must do."""

from dataclasses import replace

import numpy as np
import pytest
from tests.cge.hard_cases import CASES
from tests.support import random_database, solve

from opengidd.accounts.aggregate import aggregate
from opengidd.accounts.settings import Aggregation
from opengidd.cge.shock_settings import Shock
from opengidd.cge.shocks import apply_shocks, phase
from opengidd.cge.static import divisia
from opengidd.core.errors import ConvergenceError, InputError

DATA = random_database(0, regions=5, sectors=8)
TARIFFS = [{"variable": "import_tariff", "scale_power": 1.1}]
FACTOR = {name: f for f, name in enumerate(DATA.factors)}


@pytest.mark.parametrize("preset", ["gtap", "linkage"])
def test_no_shock_reports_no_change(preset):
    for name, values in solve(DATA, [], model=preset)[2].items():
        assert np.abs(values).max() < 1e-6, name


def test_equal_returns():
    values = solve(DATA, TARIFFS, closure={"investment": "equal_returns"})[2]
    np.testing.assert_allclose(values["rore"], values["rorg"], atol=1e-7)


def test_fixed_shares_and_the_files_own_default():
    model, state, values = solve(replace(DATA, equal_returns=False), TARIFFS)
    net = state.demand.allocation.net_investment / np.exp(state.prices.investment.price)
    assert np.ptp(net / model.bank.net_investment) < 1e-12 < np.ptp(values["rore"])


@pytest.mark.parametrize("investment", ["equal_returns", "fixed_shares"])
@pytest.mark.parametrize("demand", ["cde", "eles", "aidads"])
def test_a_fixed_trade_balance(investment, demand):
    closure = {"investment": investment, "fixed_trade_balance": ["R1", "r3"]}
    values = solve(DATA, TARIFFS, closure=closure, model={"preset": "gtap", "demand": demand})[2]
    fixed = np.isin(DATA.regions, ["R1", "R3"])
    assert ((np.abs(values["del_tbalry"]) < 1e-7) == fixed).all()
    assert ((values["dpsave"] != 0) == fixed).all()


def test_tax_replacement_keeps_taxes_a_fixed_share_of_income():
    shocks = [{"variable": "import_tariff", "scale_rate": 0}]
    model, state, values = solve(DATA, shocks, closure={"tax_replacement": ["R0", "R2"]})
    earned = (DATA.factor_earned * np.exp(state.prices.earned + state.factor_supply.quantity)).sum(
        (1, 2)
    )
    share = (state.gdp.values.sum(1) - earned) / state.demand.income
    replaced = np.isin(DATA.regions, ["R0", "R2"])
    assert (np.isclose(share, model.benchmark.taxes / model.benchmark.income) == replaced).all()
    assert ((values["tinc"] > 0) == replaced).all()


@pytest.mark.parametrize(
    ("factor", "elasticity"), [("UnSkLab", 0.5), ("SkLab", 0.5), ("Capital", 2)]
)
def test_farm_mobility_has_its_elasticity(factor, elasticity):
    model, state, values = solve(
        DATA, TARIFFS, closure={"farm_mobility": {"labour": 0.5, "capital": 2}}
    )
    quantity = np.log1p(values["qfe"][FACTOR[factor]] / 100)
    price = state.prices.earned[:, FACTOR[factor]].T
    earned, farm = DATA.factor_earned[:, FACTOR[factor]].T, model.roles.farm
    used = [np.average(np.exp(quantity[rows]), 0, earned[rows]) for rows in (farm, ~farm)]
    assert np.abs(price[0] - price[-1]).min() > 1e-4
    np.testing.assert_allclose(
        np.log(used[0] / used[1]), elasticity * (price[0] - price[-1]), atol=1e-8
    )


@pytest.mark.parametrize("demand", ["eles", "aidads"])
def test_each_demand_system_values_a_small_shock_as_cde_does(demand):
    shocks = [{"variable": "productivity", "scale": 1.001}]
    cde, other = (
        solve(DATA, shocks, model={"preset": "gtap", "demand": d})[2] for d in ("cde", demand)
    )
    np.testing.assert_allclose(other["EV"], cde["EV"], rtol=0.03)


@pytest.mark.parametrize(
    ("shock", "stake"),
    [
        ({"variable": "productivity", "commodity": DATA.commodities[-1]}, DATA.costs[:, -1].sum()),
        ({"variable": "factor_productivity", "factor": "SkLab"}, DATA.factor_paid[:, 2].sum()),
        (
            {"variable": "endowment", "factor": "UnSkLab", "region": "R2"},
            DATA.factor_paid[2, 1].sum(),
        ),
        ({"variable": "trade_cost", "source": "R2"}, -DATA.imports_basic[:, 2].sum()),
    ],
)
def test_a_small_gain_is_worth_its_stake(shock, stake):
    """Hulten's theorem, which taxes bend a little."""
    assert solve(DATA, [shock | {"scale": 1.001}])[2]["WEV"] == pytest.approx(
        0.001 * stake, rel=0.25
    )


def test_better_labour_is_the_same_as_more_of_it():
    better, more = (
        solve(DATA, [{"variable": variable, "factor": "UnSkLab", "scale": 1.2}])[2]
        for variable in ("factor_productivity", "endowment")
    )
    np.testing.assert_allclose(better["qxs"], more["qxs"], atol=1e-5)


def test_taxes_at_a_rate_of_zero_raise_nothing():
    shocks = [
        {"variable": tax, "rate": 0} for tax in ("output_tax", "factor_tax", "consumption_tax")
    ]
    model, state, _ = solve(DATA, shocks)
    np.testing.assert_allclose(state.supply.basic_revenue, state.supply.revenue)
    prices = state.prices
    np.testing.assert_allclose(
        DATA.factor_paid * np.exp(prices.paid), DATA.factor_basic * np.exp(prices.basic)
    )
    private = state.demand.final * [1, 0, 0]
    received = model.final_users.purchases(private, prices.final, prices.final_taxes)
    np.testing.assert_allclose(sum(received), private.sum(2))


def test_a_tax_on_a_fixed_factor_falls_on_its_owner():
    shock = {"variable": "factor_tax", "factor": "NatRes", "scale_power": 1.25}
    values = solve(DATA, [shock])[2]
    assert np.abs(values["qo"]).max() < 1e-6
    real_rent = (100 + values["pes"][FACTOR["NatRes"]]) / (100 + values["pds"])
    np.testing.assert_allclose(real_rent[DATA.sales.T > 0], 0.8)


def test_a_transfer_is_spent_abroad():
    amount = 0.01 * DATA.income[1]
    shock = {"variable": "foreign_transfer", "amount": amount, "region": "R1", "source": "R2"}
    values = solve(DATA, [shock], model="linkage")[2]
    np.testing.assert_allclose(values["del_tbal"][[1, 2]], [-amount, amount], rtol=0.02)
    assert values["EV"][1] > amount and abs(values["walraslack"]) < 1e-6  # terms of trade add to it


def test_filters_and_phases():
    given = solve(DATA, [])[0].benchmark_exogenous()
    tariff = Shock(
        variable="import_tariff",
        scale_rate=0,
        commodity=DATA.commodities[0],
        region="R1",
        phase_in=(2021, 2024),
    )
    export = Shock(variable="export_tax", scale_power=2, region="R1", destination="R2")
    assert [phase(tariff, year) for year in (2020, 2021, 2024, 2030)] == [0, 0.25, 1, 1]
    shocked = apply_shocks(DATA, given, [tariff, export], [0.25, 1])
    routes = DATA.imports_cif[0, :, 1] > 0
    power = DATA.imports_basic[0, routes, 1] / DATA.imports_cif[0, routes, 1]
    np.testing.assert_allclose(
        power * np.exp(shocked.import_tariff[0, routes, 1]) - 1, 0.75 * (power - 1), atol=1e-12
    )
    assert (
        np.count_nonzero(shocked.import_tariff)
        == np.count_nonzero(shocked.import_tariff[0, :, 1])
        > 0
    )
    assert {tuple(route) for route in np.argwhere(shocked.export_tax)[:, 1:]} == {(1, 2)}


@pytest.mark.parametrize(
    ("shocks", "settings", "message"),
    [
        ([{"variable": "endowment", "scale": 2, "factor": "Lnd"}], {}, "Did you mean 'Land'"),
        ([{"variable": "import_tariff", "scale_rate": -900}], {}, "subsidy would reach 100"),
        ([{"variable": "foreign_transfer", "amount": 1}], {}, "nobody is left to pay"),
        ([], {"closure": {"fixed_trade_balance": list(DATA.regions)}}, "leave one region out"),
    ],
)
def test_impossible_experiments_are_refused(shocks, settings, message):
    with pytest.raises(InputError, match=message):
        solve(DATA, shocks, **settings)


def test_two_makers_of_one_commodity_compete_by_esbq():
    data = aggregate(DATA, Aggregation(commodities={"Services": list(DATA.commodities[-2:])}))
    sourcing = data.elasticities.sourcing + 0.25
    data = replace(data, elasticities=replace(data.elasticities, sourcing=sourcing))
    values = solve(
        data, [{"variable": "productivity", "activity": data.activities[-1], "scale": 1.05}]
    )[2]
    output, price = (np.diff(np.log1p(values[name][-2:] / 100), axis=0) for name in ("qo", "pb"))
    assert output.min() > 0.1
    np.testing.assert_allclose(price, -0.25 * output, atol=1e-8)


def test_a_divisia_index_of_a_ces_nest_is_its_price():
    prices = [np.log1p(t * np.array([0.3, -0.1])) for t in (0, 0.5, 1)]
    costs = [np.array([0.4, 0.6]) * np.exp(-2 * p) for p in prices]
    index = divisia([c / c.sum() for c in costs], prices, None)
    assert index == pytest.approx(np.log(costs[-1].sum()) / -2, abs=2e-5)


ALWAYS_SOLVED = ("tariffs_of_500_percent", "zero_and_tiny_flows", "negative_saving")


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("preset", ["gtap", "linkage"])
@pytest.mark.parametrize("seed", [0, 1, 2])
def test_hard_cases_converge_or_name_the_worst_equation(case, preset, seed):
    data, shocks = CASES[case](random_database(seed, 7, 12), np.random.default_rng(seed))
    try:
        _, state, values = solve(data, shocks, model=preset)
    except ConvergenceError as error:
        assert case not in ALWAYS_SOLVED
        assert "The worst equation is " in str(error) and ", region R" in str(error)
    else:
        assert all(np.isfinite(each).all() for each in values.values())
        assert state.demand.final.min() >= 0 and abs(values["walraslack"]) < 1e-5


def test_productivity_halved_everywhere_is_solved():
    shock = {"variable": "factor_productivity", "scale": 0.5}
    values = solve(DATA, [shock], closure={"investment": "fixed_shares"})[2]
    np.testing.assert_allclose(values["qgdp"], -50, atol=2)
