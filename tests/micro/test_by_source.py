"""Factor incomes reach those who hold the factors."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tests.micro.test_simulation import NOW, THEN, prepared
from tests.support import simulate_survey

from opengidd.micro.by_source import Growth, assign_by_source
from opengidd.micro.migrate import migrate
from opengidd.micro.settings import Assignment
from opengidd.micro.sources import USUAL_MIX, typical_mix

SAME = np.ones(4)


@pytest.fixture(scope="module")
def mexico(real):
    return prepared(real, "MEX")


def change(survey, wages=SAME, others=SAME):
    base = survey.reweighted(min(survey.weights))
    paid = assign_by_source(survey, base, base, Growth(np.array(wages), np.array(others)))
    assert paid.mean() == pytest.approx(base.mean())
    before = base.welfare
    return paid.welfare / np.where(before > 0, before, np.nan) - 1, base.households


def test_more_farm_pay_reaches_farm_workers_and_costs_others_under_one_percent(real, mexico):
    gain, homes = change(mexico, wages=[1.2, 1, 1, 1])
    people, incomes = real.survey("MEX").persons, real.incomes("MEX")
    farm_pay = np.bincount(people["household"], incomes.farm_labour * ~people["skilled"]) > 0
    assert np.nanmin(gain[~farm_pay]) > -0.01 and np.nanmax(gain[~farm_pay]) < 0
    on_farms = homes.farm & ~homes.skilled & np.isfinite(gain)
    assert np.average(gain[on_farms], weights=homes.people[on_farms]) > 0.06


@pytest.mark.parametrize("source", ["land", "farm_capital", "nonfarm_capital", "transfers"])
def test_a_higher_rent_reaches_its_owners_in_proportion(real, mexico, source):
    names = ["land", "farm_capital", "nonfarm_capital", "transfers"]
    gain, _ = change(mexico, others=1 + 0.2 * (np.array(names) == source))
    sources = real.incomes("MEX").sources
    plain = (sources >= 0).all(axis="columns") & (sources.sum(axis="columns") > 0)
    held = (sources[source] / sources.sum(axis="columns"))[plain]
    beyond_others = (1 + gain[plain]) / (1 + np.median(gain[plain][held == 0])) - 1
    missed = np.abs(beyond_others - 0.2 * held)  # a few have wages but no job
    assert held.max() > 0.3 and np.quantile(missed, 0.95) < 1e-9


def test_a_household_that_reports_only_consumption_has_its_segments_mix(real):
    gain, homes = change(prepared(real, "VNM"), others=[2, 1, 1, 1])
    assert gain[homes.farm].min() > 0 > gain[~homes.farm].max()
    assert np.ptp(gain[homes.farm & ~homes.skilled]) < 1e-12


def test_the_usual_mix_is_that_of_mexico_and_chile(real, mexico):
    np.testing.assert_allclose(USUAL_MIX.sum(1), 1)
    both = (mexico.typical_mix + prepared(real, "CHL").typical_mix) / 2
    np.testing.assert_allclose(USUAL_MIX, both, atol=0.03)
    assert (typical_mix(np.zeros((1, 8)), np.ones(1), np.zeros(1, int)) == USUAL_MIX).all()


@pytest.fixture(scope="module", params=["XAA", "XAD", "XAE"])
def survey(generated, request):
    return prepared(generated, request.param)


@given(growth=st.floats(0.2, 5), seed=st.integers(0, 99))
def test_only_relative_incomes_matter_and_nobody_changes_sign(survey, growth, seed):
    base, (wages, others) = (
        survey.reweighted(2020),
        np.random.default_rng(seed).lognormal(size=(2, 4)),
    )
    moved = migrate(survey.reweighted(2050), base.workers.farm_shares() / 2)
    one, other = (
        assign_by_source(survey, base, moved, Growth(wages * each, others * each)).welfare
        for each in (1, growth)
    )
    np.testing.assert_allclose(one, other, rtol=1e-9, atol=1e-6)
    assert (one[moved.households.other_income >= 0] >= -1e-6).all()


@pytest.mark.parametrize(("rate", "left"), [({}, 0.9), ({"consumption": 0.5}, 0.9**0.5)])
def test_a_gap_from_the_baseline_passes_in_full_unless_told_otherwise(generated, rate, left):
    settings = Assignment(pass_through={"consumption": 0.7}, scenario_pass_through=rate)
    path = {2020: THEN, 2050: NOW._replace(consumption_per_head=0.9 * NOW.trend)}
    last = simulate_survey(prepared(generated, "XAE"), path, 10.0, settings)[0][-1]
    assert last.result.mean == pytest.approx(10 * 2**0.7 * left)
