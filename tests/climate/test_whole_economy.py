"""The families that estimate the whole effect on GDP, and their way through the world model."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from tests.climate.test_damages import climate_of, last_changes
from tests.support import project

from opengidd.cge.settings import CgeSettings
from opengidd.cge.shock_settings import Shock
from opengidd.climate.estimates import BURKE_WARMING, read_bootstrap, read_estimates
from opengidd.climate.families import BURKE
from opengidd.climate.settings import BOOTSTRAP, ClimateSettings
from opengidd.linkage.table import COLUMNS, with_gdp_times

BETTER = Shock(variable="productivity", scale=1.02)


@pytest.fixture(scope="module")
def climate(generated, tmp_path_factory):
    """Countries range from cold to as hot as any."""
    countries, path = generated.economy.countries.index, tmp_path_factory.mktemp("own") / "own.csv"
    table = pd.DataFrame({"country": countries, "pattern": 1.1, "beta1": 0.03, "beta2": 0.001})
    table.assign(temperature=np.linspace(28, 5, len(table))).to_csv(path, index=False)
    return lambda **keys: climate_of(generated, {"damages": path}, coefficients="own", **keys)[0]


@pytest.fixture(scope="module")
def solve(generated):
    accounts = generated.accounts
    solve = partial(project, accounts.data, accounts.roles, generated.paths, CgeSettings(), "test")
    baseline = solve()

    def gaps(**keys):
        own, usual = (
            each.regions.set_index(["year", "region"]).drop(columns=["iterations", "residual"])
            for each in (solve(baseline=baseline.baseline, **keys), baseline)
        )
        return own / usual - 1

    return gaps


@pytest.mark.parametrize("family", ["kalkuhl_wenz", "burke"])
def test_no_warming_is_the_baseline(climate, solve, family):
    assert (
        solve(climate=climate(damages=family, warming=1.5, base_warming=1.5)).abs().max().max() == 0
    )


def test_gdp_meets_the_formula_and_another_shock_keeps_its_effect(climate, solve):
    hot = climate(damages="kalkuhl_wenz", warming=3, base_warming=1)
    loss = 0.03 * (3.3 - 1.1) + 0.001 * (3.3**2 - 1.1**2)
    np.testing.assert_allclose(solve(climate=hot).loc[2050, "gdp"], -loss, rtol=1e-5)
    both, alone = (solve(shocks=[BETTER], climate=c).loc[2050, "gdp"] for c in (hot, None))
    np.testing.assert_allclose((1 + both) / (1 - loss) - 1, alone, rtol=0.05)


def test_large_losses_solve(climate, solve):
    hot = climate(damages="burke", warming=5.5)
    gaps = solve(climate=hot).loc[2050]
    assert gaps["gdp"].min() < -0.6 and gaps["gdp"].max() > 0
    wanted = np.expm1(hot.damages.by_region(hot.atmosphere.path)["gdp"])
    np.testing.assert_allclose(gaps["gdp"], wanted, atol=1e-6)
    assert gaps.loc[gaps["gdp"].idxmin(), "food_share"] > 0


def test_a_loss_that_falls_on_farms_makes_food_dearer_at_the_same_gdp(climate, solve):
    even, farms = (
        solve(climate=climate(damages="kalkuhl_wenz", farm_weight=w)).loc[2050] for w in (1, 3)
    )
    np.testing.assert_allclose(farms["gdp"], even["gdp"], rtol=1e-2)
    assert (farms["price_food"] > even["price_food"]).all()


@pytest.mark.parametrize("family", ["burke", "sectors"])
def test_a_scenario_is_its_baseline_in_the_years_observed(generated, climate, solve, family):
    hot = climate(damages=family) if family == "burke" else climate_of(generated)[0]
    dearer = Shock(variable="food_price", scale=1.1)
    gaps = solve(climate=hot, shocks=[BETTER, dearer], observed_until=2024).abs()
    assert gaps.loc[:2024].max().max() < 1e-9 and gaps.loc[2025, "gdp"].min() > 0.01


def test_only_later_warming_counts(climate):
    for family in ("kalkuhl_wenz", "burke"):
        damages = climate(damages=family).damages.after(2025)
        assert not damages.direct_gdp(np.minimum(np.linspace(1, 7, 31), 2)).any()


def published(data, real, family):
    files = {key: data / name for key, name in ClimateSettings(damages=family).files.items()}
    return climate_of(real, files, damages=family)[0].damages


def test_kalkuhl_and_wenzs_losses(data, real):
    change = last_changes(published(data, real, "kalkuhl_wenz"), 1.15, 1.95)["gdp"]
    np.testing.assert_allclose(change[["IND", "NGA", "USA"]], [-0.035, -0.031, -0.016], atol=6e-4)


def test_a_warm_economy_does_not_borrow_a_cold_neighbours_gain(data, real):
    files = {key: data / name for key, name in ClimateSettings(damages="burke").files.items()}
    estimates, _ = read_estimates(ClimateSettings(damages="burke"), files, [2020])
    temperature = estimates.tables["gdp"]["meantemp"]
    # Both cities' weather stations report yearly means of about 23 degrees, and Singapore's 27.
    np.testing.assert_allclose(temperature[["MAC", "HKG", "SGP"]], [23, 23, 27], atol=1.5)


def test_burkes_own_projection(data, real):
    """Their 3.7 degrees over 2010-2100, for as many years as the run has.

    They start 2010 from the temperatures of 1980-2010, and so from the warming of those years.
    """
    damages = published(data, real, "burke")
    warm, usual = (
        pd.read_csv(data / "climate" / f"burke_gdp_{name}.csv", encoding="latin-1", index_col=0)
        for name in ("warming", "no_warming")
    )
    years = len(damages.years) - 1
    warming = BURKE_WARMING + 3.7 / 90 * np.arange(years + 1)
    theirs = (warm[str(2010 + years)] / usual[str(2010 + years)] - 1).dropna()
    ours, theirs = last_changes(damages, *warming)["gdp"].align(theirs, join="inner")
    print(ours.corr(theirs), (ours - theirs).abs().mean())
    assert len(ours) > 150 and ours.corr(theirs) > 0.98 and (ours - theirs).abs().mean() < 0.03

    draws = read_bootstrap(data / BOOTSTRAP)
    drawn = damages.direct_gdp(warming, np.vstack([BURKE, draws[:100]]))
    np.testing.assert_allclose(drawn[0], damages.direct_gdp(warming))
    india = drawn[:, -1, damages.origins.index.get_loc("IND")]
    assert len(draws) == 1000 and np.quantile(india, 0.1) < india[0] < np.quantile(india, 0.9) < 0
    beyond = damages.beyond_region(warming).xs(damages.years[-1], level=1)
    assert beyond["MNG"] > 1 > beyond["SDN"]
    assert "PRK" not in real.paths.members.index and beyond["PRK"] > 1  # cold, and without GDP


def test_a_country_outside_the_regions_drivers_keeps_its_regions_gap():
    table = pd.DataFrame({"country": ["MNG", "PRK"], "year": 2050, **dict.fromkeys(COLUMNS, 2.0)})
    moved = with_gdp_times(table, pd.Series({("MNG", 2050): 1.5}))
    assert moved["consumption_per_head"].tolist() == [3, 2] and (moved["price_food"] == 2).all()
