"""The analysis of a cube, against brute force on the households that it was measured from."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from tests.cube.brute_force import Households, errors
from tests.cube.fictional import COUNTRIES, STEPS, fictional_world

from opengidd import OpenGIDDError
from opengidd.cube import storage  # noqa: F401  (adds `gidd` to datasets)
from opengidd.cube.layout import SEGMENTS
from opengidd.measures.distribution import Distribution

CODES, INDICES = list(COUNTRIES.index), ("gini", "theil", "mld")
LAST = {"scenario": "drought", "year": 2050}
SHOCKS = {"baseline": 0.0, "drought": 0.05, "slow": 0.2, "slow_drought": 0.21}
BASELINES = {"baseline": "baseline", "drought": "baseline", "slow": "slow", "slow_drought": "slow"}


@pytest.fixture(scope="module")
def made():
    return fictional_world(shocks=SHOCKS, baselines=BASELINES)


@pytest.fixture
def cube(made):
    return made[0]


def pooled(made, codes=CODES, scenario="drought", year=2050, step="prices"):
    return Households(made[1][scenario, year, code].steps[step] for code in codes)


def exactly(ours, theirs):
    np.testing.assert_allclose(ours, theirs, atol=1e-9, rtol=1e-12)


def nearly(ours, theirs):
    np.testing.assert_allclose(ours, theirs, atol=1e-3, rtol=0)


@settings(max_examples=10)
@given(st.integers(0, 999), st.sets(st.sampled_from(CODES), min_size=1), st.sampled_from([0, 40]))
def test_measures_agree_with_pooled_households(seed, codes, zeros):
    made = fictional_world(seed, {"baseline": 0}, zeros)
    truth = pooled(made, codes, "baseline")
    found = errors(made[0].sel(scenario="baseline", year=2050), codes, truth)
    assert max(found.values()) < 1e-3, found


def test_poverty_is_exact_at_the_cubes_lines_and_never_falls_with_the_line(made, cube):
    ours = cube.gidd.poverty(3, where="South").sel(LAST)
    truth = pooled(made, CODES[:2])
    exactly(ours["headcount"], truth.fgt(3, 0))
    exactly(ours["poor"], truth.fgt(3, 0) * truth.population)
    near = cube.sel(LAST).gidd.poverty([2.9999, 3, 3.0001], by="country")["headcount"]
    assert (near.diff("line") >= 0).all()


def test_poverty_by_segment(made, cube):
    farms = ["farm_unskilled", "farm_skilled"]
    truth = Households(made[1]["drought", 2050, c].segments[s] for c in CODES[:2] for s in farms)
    ours = cube.sel(LAST).gidd.poverty(3, segments=farms)
    exactly([ours["headcount"], ours["poverty_gap"]], [truth.fgt(3, 0), truth.fgt(3, 1)])
    nobody = cube.sel(LAST).gidd.poverty(3, segments=farms, where="XAC")
    assert nobody["poor"] == 0 and nobody["headcount"].isnull()


def test_selecting_first_or_afterwards_gives_the_same(cube):
    whole = cube.gidd.poverty(by="country").sel(**LAST, country="XAB", line=3.0)
    first = cube.sel(**LAST, country="XAB", line=3.0).gidd.poverty()
    xr.testing.assert_allclose(whole.drop_vars("country"), first)
    regions = cube.gidd.inequality(by="region").sel(region="South", drop=True)
    xr.testing.assert_equal(regions, cube.gidd.inequality(where=["XAB", "XAA", "South"]))
    exactly(cube.gidd.shares(5).sel(group=[1, 2]).sum("group"), cube.gidd.lorenz(0.4))


@pytest.mark.parametrize("between", ["country", "region", "segment"])
@pytest.mark.parametrize("zeros", [0, 40])
def test_decompositions(between, zeros):
    made = fictional_world(3, {"baseline": 0}, zeros)
    cube = made[0].sel(scenario="baseline", year=2050)
    own = {code: made[1]["baseline", 2050, code] for code in CODES}
    members = {
        "country": [[each.result] for each in own.values()],
        "region": [[own[c].result for c in g.index] for _, g in COUNTRIES.groupby("region")],
        "segment": [[x.segments[s] for x in own.values() if s in x.segments] for s in SEGMENTS],
    }
    groups, everyone = [*map(Households, members[between])], pooled(made, scenario="baseline")
    people = np.array([group.population for group in groups]) / everyone.population
    means = np.array([group.mean for group in groups])
    held, levelled = people * means / everyone.mean, Households([Distribution(means, people)])
    for name, weights in {"theil": held, "mld": people, "gini": people * held}.items():
        ours = cube.gidd.decompose(name, between)
        exactly(ours[1:].sum(), cube.gidd.inequality()[name])
        exactly(ours.sel(part="total"), cube.gidd.inequality()[name])
        agree = exactly if name == "theil" or (name == "mld" and not zeros) else nearly
        agree(ours.sel(part="between"), getattr(levelled, name)())
        agree(ours.sel(part="within"), weights @ [getattr(group, name)() for group in groups])
    assert ours.sel(part="overlap") > 0


def test_convergence_and_dispersion(made, cube):
    then, now = ([made[1]["drought", y, c].result for c in CODES] for y in (2020, 2050))

    def moved(shapes, levels):
        return Households(
            Distribution(shape.welfare * level.mean / shape.mean, shape.share * level.population)
            for shape, level in zip(shapes, levels, strict=True)
        )

    cases = [moved(then, then), moved(now, now), moved(now, then), moved(then, now)]
    ours = cube.gidd.convergence().sel(LAST)
    assert list(ours["case"]) == ["base_year", "projected", "dispersion_only", "convergence_only"]
    for name in INDICES:
        (nearly if name == "gini" else exactly)(ours[name], [getattr(c, name)() for c in cases])


def test_classes_and_their_make_up(made, cube):
    bounds = [pooled(made, [code], year=2020).mean for code in ("XAA", "XAD")]
    ours, truth = cube.sel(LAST).gidd.classes("XAA", "XAD"), pooled(made)
    exactly([ours.attrs["lower"], ours.attrs["upper"]], bounds)
    group = np.digitize(truth.y, bounds)
    nearly(ours["population_share"], np.bincount(group, truth.w))
    nearly(ours["welfare_share"], np.bincount(group, truth.w * truth.y) / truth.mean)
    parts = cube.sel(LAST).gidd.classes(*bounds, by="country")
    exactly(parts["population"].sum("country"), ours["population"])
    exactly(parts["share_of_group"], parts["population"] / ours["population"])


def test_incidence_is_against_the_own_baseline_a_scenario_or_a_year(made, cube):
    def deciles(scenario, year=2050):
        truth = pooled(made, CODES, scenario, year)
        return np.diff(truth.lorenz(np.linspace(0, 1, 11))) * truth.mean

    def ours(*given, **keywords):
        return cube.gidd.incidence(*given, groups=10, **keywords).sel(year=2050)[-1]

    now = deciles("slow_drought")
    nearly(ours(), now / deciles("slow") - 1)
    nearly(ours("baseline"), now / deciles("baseline") - 1)
    nearly((1 + ours(2020, annual=True)) ** 30, now / deciles("slow_drought", 2020))
    assert (cube.gidd.incidence().sel(scenario=["baseline", "slow"]) == 0).all()


@pytest.mark.parametrize(("power", "measure"), [(0, "headcount"), (1, "poverty_gap")])
@pytest.mark.parametrize(
    ("against", "start"), [(2020, {"year": 2020}), (None, {"scenario": "baseline"})]
)
def test_growth_and_redistribution(made, cube, power, measure, against, start):
    then, now = pooled(made, **start), pooled(made)
    rise = now.mean / then.mean
    first = then.fgt(3 / rise, power) - then.fgt(3, power)
    second = now.fgt(3, power) - now.fgt(3 * rise, power)
    total, growth, redistribution = cube.gidd.poverty_change(3, against, measure=measure).sel(LAST)
    exactly(total, now.fgt(3, power) - then.fgt(3, power))
    exactly(growth + redistribution, total)
    nearly(growth, (first + second) / 2)


def test_the_contribution_of_each_step(made, cube):
    levels = [pooled(made, year=2020), *(pooled(made, step=step) for step in STEPS[1:])]
    inequality = cube.gidd.inequality()
    for name in INDICES:
        ours = cube.gidd.steps(name)
        truth = np.diff([getattr(level, name)() for level in levels])
        (nearly if name == "gini" else exactly)(ours.sel(LAST), truth)
        exactly(ours.sum("step"), inequality[name] - inequality[name].sel(year=2020))
    exactly(cube.gidd.steps().sel(**LAST, line=3), np.diff([each.fgt(3, 0) for each in levels]))
    exactly(cube.gidd.steps("mean_welfare").sel(LAST), np.diff([each.mean for each in levels]))


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda c: c.gidd.poverty(where="Suoth"), "Did you mean 'South'"),
        (lambda c: c.gidd.poverty(where=["XAA", "Dlnd"]), "Did you mean '(XAD|Dland)'"),
        (lambda c: c.gidd.poverty(where=[]), "empty"),
        (lambda c: c.gidd.poverty(-1), "A line"),
        (lambda c: c.gidd.poverty("three"), "A line"),
        (lambda c: c.gidd.poverty(by="countries"), "Did you mean 'country'"),
        (lambda c: c.gidd.poverty(5, segments="farm_skilled"), "only at the lines 3.0, 8.3"),
        (lambda c: c.gidd.poverty(segments="farm_skiled"), "Did you mean 'farm_skilled'"),
        (lambda c: c.gidd.quantiles(50), "from 0.001 to 0.999"),
        (lambda c: c.gidd.growth_needed([0.03, 0.05], 2060), "one number"),
        (lambda c: c.gidd.atkinson(2.5), "one of 1.5, 2.0, 3.0"),
        (lambda c: c.gidd.decompose("thiel"), "Did you mean 'theil'"),
        (lambda c: c.gidd.classes(), "'BRA', which is not in the cube"),
        (lambda c: c.gidd.classes(10, 5), "must be below"),
        (lambda c: c.gidd.incidence("drougt"), "Did you mean 'drought'"),
        (lambda c: c.gidd.incidence(annual=True), "between years"),
        (lambda c: c.sel(year=2050).gidd.convergence(), "compares with 2020"),
        (lambda c: c.sel(scenario=["baseline", "slow_drought"]).gidd.incidence(), "Select both"),
        (lambda c: c.drop_vars("baseline_of").gidd.incidence(), "no 'baseline_of'"),
        (lambda c: c.isel(bin=slice(400)).gidd.inequality(), "every bin"),
        (lambda c: c.isel(segment=[0]).gidd.decompose("mld", "segment"), "every segment"),
        (lambda c: c.isel(step=[0, 1]).gidd.steps(), "every step"),
    ],
)
def test_a_bad_question_gets_a_remedy(cube, ask, message):
    with pytest.raises(OpenGIDDError, match=message):
        ask(cube)
