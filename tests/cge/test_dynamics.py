from functools import partial

import numpy as np
import pandas as pd
import pytest
from tests.support import project

from opengidd.accounts.database import PRIVATE
from opengidd.cge.settings import CgeSettings, for_projection
from opengidd.cge.shock_settings import Shock
from opengidd.linkage.table import PRICES, link_countries


@pytest.fixture(scope="module")
def run(world):
    return partial(
        project, world.accounts.data, world.accounts.roles, world.paths, CgeSettings(), "test"
    )


@pytest.fixture(scope="module")
def baseline(run):
    return run()


def by_year(projection, column):
    return projection.regions[column].to_numpy().reshape(projection.regions["year"].nunique(), -1)


def test_gdp_meets_its_path(world, baseline):
    np.testing.assert_allclose(by_year(baseline, "gdp"), world.paths.gdp, rtol=1e-7)
    assert baseline.regions["residual"].max() < 1e-9


def test_base_year_workers_give_the_observed_farm_share(world, baseline):
    people = np.array([world.paths.unskilled[0], world.paths.skilled[0]])
    shares = [by_year(baseline, f"farm_share_{skill}")[0] for skill in ("unskilled", "skilled")]
    np.testing.assert_allclose(np.average(shares, 0, people), world.paths.farm_employment_share)


def test_2050_is_credible(baseline):
    def change(column):
        return by_year(baseline, column)[-1] / by_year(baseline, column)[0]

    assert (change("farm_share_unskilled") < 1).all()
    for ratio, bound in [
        (change("consumption_per_head") / change("gdp_per_head"), 1.15),
        (change("farm_price"), 2),
        (change("wage_nonfarm_skilled") / change("wage_nonfarm_unskilled"), 2),
    ]:
        assert (np.abs(np.log(ratio)) < np.log(bound)).all(), ratio
    # History closes the gap in output per worker by 1.5 percent a year, and wide gaps faster.
    premium = by_year(baseline, "wage_nonfarm_unskilled") / by_year(baseline, "wage_farm_unskilled")
    assert (premium[-1] < np.maximum(1.1 * premium[0], 1.5)).all(), premium[[0, -1]]
    assert (premium[-1] > np.maximum(premium[0] / 2.5, np.minimum(premium[0], 1))).all()


def test_a_zero_shock_changes_nothing(run, baseline):
    same = run([Shock(variable="import_tariff", scale_rate=1)], baseline.baseline)
    columns = baseline.regions.columns.drop(["iterations", "residual"])
    pd.testing.assert_frame_equal(same.regions[columns], baseline.regions[columns], rtol=1e-9)


def test_a_scenario_keeps_productivity_and_lets_gdp_move(world, run, baseline):
    first = world.paths.years[5]
    shock = Shock(variable="productivity", scale=0.98, phase_in=(first, first + 3))
    poorer = run([shock], baseline.baseline)
    np.testing.assert_allclose(by_year(poorer, "productivity"), by_year(baseline, "productivity"))
    gap = by_year(poorer, "gdp") / by_year(baseline, "gdp")
    np.testing.assert_allclose(gap[:5], 1)
    assert (np.diff(gap[4:9], axis=0) < -0.004).all()
    assert (gap[-1] < gap[8]).all()  # less is invested, so the loss grows

    members = world.paths.members["region"]
    years = [world.paths.years[0], 2050]
    linked = link_countries(poorer.regions, baseline.regions, members, world.economy, years)
    for row in linked[linked["year"] == 2050].itertuples():
        own_path = world.economy.growth(row.country, years[0], [2050])[0]
        region = world.accounts.data.regions.index(members[row.country])
        assert row.gdp_per_head == pytest.approx(own_path * gap[-1, region])


def test_the_gtap_preset_also_runs_through_time(world):
    closure = {"tax_replacement": True, "farm_mobility": {"labour": 1, "capital": 1}}
    settings = CgeSettings(model=for_projection("gtap"), closure=closure)
    projection = project(world.accounts.data, world.accounts.roles, world.paths, settings, "test")
    np.testing.assert_allclose(by_year(projection, "gdp"), world.paths.gdp, rtol=1e-7)


def test_with_aidads_food_loses_its_share_as_people_grow_richer(world):
    settings = CgeSettings(model={"demand": "aidads"})
    projection = project(world.accounts.data, world.accounts.roles, world.paths, settings, "test")
    np.testing.assert_allclose(by_year(projection, "gdp"), world.paths.gdp, rtol=1e-7)
    food = by_year(projection, "food_share")
    assert (food[-1] < food[0]).all() and (food[-1] > 0.2 * food[0]).all()


def test_the_three_goods_prices_add_up_to_the_consumer_price_index(world, baseline):
    shares = world.accounts.roles.by_good(world.accounts.data.purchases[..., PRIVATE])
    prices = np.array([by_year(baseline, name)[1] for name in PRICES]).T
    assert shares.min() > 0 and np.abs(np.log(prices)).max() > 1e-3
    np.testing.assert_allclose(np.average(np.log(prices), 1, shares), 0, atol=1e-4)
