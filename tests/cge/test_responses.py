"""The projection model answers shocks as growth theory says, in every region of the real world."""

import numpy as np
import pandas as pd
import pytest
from tests.cge.responses import FREE_TRADE, Runs, productivity
from tests.support import ROOT, open_world

CONFIG = ROOT / "config" / "world.yaml"


@pytest.fixture(scope="module")
def open_data(data):
    return open_world(CONFIG, data)


@pytest.fixture(scope="module", params=["open_data", "real"])
def runs(request):
    return Runs(request.getfixturevalue(request.param))


def giants(runs):
    return ("USA", "CHN") if "USA" in runs.regions else ("NAmerica", "EastAsia")


def test_every_region_gains_from_its_own_productivity_about_as_solow_says(runs):
    batches = [runs.regions[start::3] for start in range(3)]
    own = pd.concat([runs.gap(productivity(1.01, batch))[batch] for batch in batches])
    assert len(own) == len(runs.regions) and own.between(0.008, 0.05).all(), own.describe()

    batch = batches[0]
    twice, opposite = (runs.gap(productivity(scale, batch))[batch] for scale in (1.02, 0.99))
    np.testing.assert_allclose(twice, 2 * own[batch], rtol=0.05)
    np.testing.assert_allclose(opposite, -own[batch], rtol=0.05)


@pytest.mark.parametrize("giant", [0, 1])
def test_a_giants_shock_moves_others_little(runs, giant):
    giant = giants(runs)[giant]
    up, down = (runs.gap(productivity(scale, giant)) for scale in (1.05, 0.95))
    assert up[giant] > 0.05 and down[giant] < -0.05
    assert max(up.drop(giant).abs().max(), down.drop(giant).abs().max()) < 0.01
    np.testing.assert_allclose(down, -up, rtol=0.15, atol=1e-4)


def test_lenders_and_borrowers_keep_their_shares_and_free_trade_ruins_none(runs):
    first, last = runs.baseline.regions.groupby("region", sort=False).first(), runs.last()
    np.testing.assert_allclose(last["investment_share"], first["investment_share"])
    np.testing.assert_allclose(last["trade_balance_share"], first["trade_balance_share"], atol=0.02)
    assert runs.gap(FREE_TRADE, "consumption_per_head").between(-0.03, 0.08).all()


@pytest.mark.parametrize(
    ("base", "ssp", "demand", "rule"),
    [(2023, "SSP5", "aidads", "equal_returns"), (2020, "SSP3", "cde", "fixed_shares")],
)
def test_other_choices_solve_on_the_open_world(data, base, ssp, demand, rule):
    world = open_world(CONFIG, data, base, ssp=ssp)
    runs = Runs(world, {"demand": demand}, closure={"investment": rule})
    np.testing.assert_allclose(runs.last()["gdp"], world.paths.gdp[-1], rtol=1e-7)
    gaps = runs.gap(productivity(1.05, "USA"))
    assert gaps["USA"] > 0.05 and gaps.drop("USA").abs().max() < 0.03


def test_each_investment_rule_does_what_it_says(generated):
    def response(rule, fixed=()):
        runs = Runs(generated, closure={"investment": rule, "fixed_trade_balance": list(fixed)})
        assert runs.gap(productivity(1.0, "XAA")).abs().max() < 1e-8
        shocked, usual = runs.last(productivity(1.05, "XAA")), runs.last()
        lent = shocked["trade_balance_share"] - usual["trade_balance_share"]
        return shocked["capital"] / usual["capital"] - 1, lent

    capital, lent = response("saving_driven")
    assert capital["XAA"] > 0.04 > 5 * capital.drop("XAA").abs().max() and abs(lent["XAA"]) < 0.002
    capital, lent = response("fixed_shares")  # its added saving is invested all over the world
    assert capital.between(0.003, 0.007).all() and lent["XAA"] > 0.005
    capital, _ = response("equal_returns")
    assert capital.idxmax() == "XAA" and capital["XAA"] > 0.03
    assert abs(response("fixed_shares", ["XAA"])[1]["XAA"]) < 0.002


def test_no_tariff_applies_inside_a_customs_union(open_data):
    data = open_data.accounts.data
    duties = (data.imports_basic - data.imports_cif).sum(0)
    rate = pd.DataFrame(duties / np.maximum(data.imports_cif.sum(0), 1e-9), *[data.regions] * 2)
    for union in ("DEU LUX HRV GBR MLT", "ZAF LSO NAM", "RUS KAZ ARM", "KEN UGA RWA", "BEN NGA"):
        assert rate.loc[union.split(), union.split()].abs().max(axis=None) < 1e-6, union
    assert (rate.loc["CHN", ["DEU", "LUX", "ZAF", "KEN"]] > 0.005).all()


def test_a_boom_and_a_large_deficit_stay_in_bounds_for_decades(data):
    """From 2006, Guyana's GDP grows sixtyfold, and Sao Tome's deficit is four times its exports."""
    last = Runs(open_world(CONFIG, data, 2006)).last()
    assert last["real_exchange_rate"].between(0.4, 1.6).all()
    assert last["revenue_share"].max() < 0.3
    assert (last["consumption_per_head"] / last["gdp_per_head"]).between(0.5, 1.5).all()
