"""Ranges, against the same draws applied to households one by one."""

import numpy as np
import pytest
from scipy.special import ndtri
from tests.cube.fictional import COUNTRIES, LINES, fictional_world

from opengidd.cube.ranges import QUANTILES, SOURCES
from opengidd.measures.distribution import Distribution
from opengidd.measures.reshape import stretched
from opengidd.uncertainty.draws import Dice, Exposure, draw_shocks
from opengidd.uncertainty.errors import Errors
from opengidd.uncertainty.ranges import year_ranges
from opengidd.uncertainty.response import Distributions

CODES, REGIONS = list(COUNTRIES.index), list(COUNTRIES["region"])
WORLD, HOMES = fictional_world()


def exposure(codes=CODES, regions=REGIONS, imputed=False, years=25.0):
    each = np.ones(len(codes))
    return Exposure(codes, regions, each < 0, each == imputed, 0.7 * each, years * each, years)


def distributions(scenario):
    own = WORLD.sel(scenario=scenario, year=2050)
    values = {name: own[name].to_numpy() for name in own.variables}
    values["children"] = values["population"] / 3
    return Distributions(values["welfare"], values["population"], values, values["line"], 0.1)


def ranges(shocks):
    ginis = [
        WORLD.gidd.inequality(where=area)["gini"][1, 1] for area in (None, *sorted(set(REGIONS)))
    ]
    pair = (distributions("drought"), distributions("baseline"))
    return year_ranges(*pair, REGIONS, shocks, {}, np.array(ginis), [0.1], np.ones((1, len(CODES))))


def test_the_world_matches_households_moved_draw_by_draw():
    shocks = draw_shocks(Dice(0, 100), Errors(), exposure())
    means, ginis = (sum(shock[i] for shock in shocks.values()) for i in (0, 1))

    def world(scenario, draw):
        parts = [HOMES[scenario, 2050, code].result for code in CODES]
        moves = zip(parts, np.exp(means[:, draw]), np.exp(ginis[:, draw]), strict=True)
        welfare = np.concatenate([mean * stretched(part, gini) for part, mean, gini in moves])
        pooled = Distribution(welfare, np.concatenate([p.share * p.population for p in parts]))
        return pooled.headcount(LINES[1]), pooled.gini(), pooled.mean

    drawn, usual = (np.array([world(s, d) for d in range(100)]) for s in ("drought", "baseline"))
    expected, found = np.quantile(drawn, QUANTILES, 0).T, ranges(shocks)
    np.testing.assert_allclose(found["headcount_range"][0, 1], expected[0], atol=0.003)
    np.testing.assert_allclose(found["gini_range"][0], expected[1], atol=0.003)
    np.testing.assert_allclose(found["mean_welfare_range"][0], expected[2])
    pushed = found["pushed_into_poverty_range"][0, 1] / WORLD["population"][1, 1].sum().item()
    np.testing.assert_allclose(pushed, np.quantile((drawn - usual)[:, 0], QUANTILES), atol=0.001)
    assert np.ptp(pushed) < 0.2 * np.ptp(expected[0])  # the scenarios share their draws
    assert found["poor_range"][0, 1, -1] < found["poor_range"][-4:, 1, -1].sum()


def test_with_no_error_every_quantile_is_the_cubes_own_figure():
    found = ranges(draw_shocks(Dice(0, 100), Errors(), exposure(years=0.0)))
    own = WORLD.sel(scenario="drought", year=2050)
    for name in ("headcount", "gini", "mean_welfare"):
        assert np.abs(found[f"{name}_range"][-4:] - own[name].to_numpy()[..., None]).max() < 1e-9
    np.testing.assert_array_equal(found["chance"][-4:, :, 0], own["headcount"] <= 0.1)
    assert not found["share_of_spread"].any()


def test_an_imputed_economy_starts_wide_and_the_sources_say_why():
    found = ranges(draw_shocks(Dice(0, 2000), Errors(), exposure(imputed=True, years=0.0)))
    low, high = np.log(found["mean_welfare_range"][-1, [1, 3]])
    assert high - low == pytest.approx(2 * ndtri(0.9) * Errors().imputed[0], rel=0.05)
    np.testing.assert_allclose(found["share_of_spread"][0, :, SOURCES.index("start")], 1)


def test_errors_are_shared_within_regions_and_no_country_changes_anothers():
    dice, spread = Dice(3, 20_000), Errors().growth
    growth = draw_shocks(dice, Errors(), exposure())["growth"][0]
    assert np.corrcoef(growth)[0, 1:3] == pytest.approx([spread.regional, spread.world], abs=0.03)
    assert growth[0].std() == pytest.approx(0.7 * spread.usual * 25**0.7, rel=0.03)
    alone = draw_shocks(dice, Errors(), exposure(CODES[1:2], REGIONS[1:2]))["growth"][0]
    np.testing.assert_array_equal(alone[0], growth[1])
