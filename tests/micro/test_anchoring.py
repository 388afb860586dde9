"""The steps that follow published surveys, and that change the Gini."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tests.measures.test_grouped import lognormal_shares
from tests.micro.test_simulation import NOW, THEN, prepared
from tests.support import ROOT, World, make_plan, simulate_survey

from opengidd import from_shares
from opengidd.drivers.history import Convergence
from opengidd.measures.distribution import Distribution
from opengidd.measures.reshape import flat_tax, stretched
from opengidd.micro.anchoring import on_distribution
from opengidd.micro.country import Outlook
from opengidd.micro.prepare import prepare
from opengidd.micro.settings import Assignment, Reweighting

PUBLISHED = {
    2020: from_shares(lognormal_shares(0.9), 8),
    2024: from_shares(lognormal_shares(0.6), 7),
}
PATH = {2020: THEN, 2024: THEN._replace(consumption_per_head=1.2, trend=1.2), 2050: NOW}


@pytest.fixture(scope="module", params=["XAA", "XAE"])
def survey(generated, request):
    own = (generated.survey(request.param), generated.incomes(request.param))
    return prepare(*own, generated.demography, list(PATH), Reweighting())[0]


def run(survey, path=PATH, chosen=True, **settings):
    outlook = Outlook(2024, PUBLISHED, chosen=chosen)
    return simulate_survey(survey, path, 8, Assignment(**settings), outlook=outlook)[0]


def test_observed_years_are_as_published_and_the_projection_starts_from_the_last(survey):
    *observed, last = run(survey)
    for snapshot, published in zip(observed, PUBLISHED.values(), strict=True):
        np.testing.assert_allclose(
            snapshot.result.bin_means(10), published.bin_means(10), rtol=1e-3
        )
    assert last.result.mean == pytest.approx(7 * 2 / 1.2)
    modelled = last.steps["growth"].gini() / observed[1].steps["growth"].gini()
    assert last.result.gini() / PUBLISHED[2024].gini() == pytest.approx(modelled, abs=0.02)
    poorer = run(survey, PATH | {2050: NOW._replace(consumption_per_head=1.8)})[-1]
    assert poorer.result.mean == pytest.approx(0.9 * last.result.mean)


def test_older_microdata_take_the_published_shape_and_keep_their_ranks(real):
    survey = prepared(real, "MEX")
    before, after = (
        s.reweighted(2011) for s in (survey, on_distribution(survey, 2011, PUBLISHED[2024]))
    )
    assert Distribution(after.welfare, after.households.people).gini() == pytest.approx(
        PUBLISHED[2024].gini(), abs=1e-4
    )
    ranks = np.argsort(before.welfare, kind="stable")  # ties stay in the order of the file
    assert (np.diff(after.welfare[ranks]) > -1e-6).all()


def test_the_inequality_step_starts_after_the_observed_years(survey):
    def factors(chosen=True, **rule):
        steps = [each.steps for each in run(survey, chosen=chosen, inequality=rule)]
        assert steps[-1]["inequality"].mean == pytest.approx(steps[-1]["anchoring"].mean)
        return [each["inequality"].gini() / each["anchoring"].gini() for each in steps]

    assert "inequality" not in run(survey)[-1].steps
    assert factors(yearly_change=-0.01) == pytest.approx([1, 1, 0.99**26])
    assert factors(yearly_change=0.01, start=2041) == pytest.approx([1, 1, 1.01**10], rel=1e-5)
    assert factors(chosen=False, yearly_change=-0.01) == [1, 1, 1]
    gap = Convergence().gini / PUBLISHED[2024].gini()
    expected = gap ** (Convergence().share * (1 - np.exp(-2.6)))
    assert factors(rule="convergence")[-1] == pytest.approx(expected, rel=1e-4)


@given(st.integers(0, 99), st.floats(0.6, 1.3))
def test_reshaping_meets_the_gini_and_keeps_the_mean_and_the_order(seed, factor):
    random = np.random.default_rng(seed)
    welfare = random.lognormal(1, 0.6, 300) * (random.random(300) > 0.02)
    people = Distribution(welfare, random.lognormal(size=300))
    for reshape in (stretched, flat_tax)[: 1 + (factor < 1)]:
        after = people.with_welfare(reshape(people, factor))
        assert (after.gini(), after.mean) == pytest.approx(
            (factor * people.gini(), people.mean), rel=1e-5
        )
        assert (np.diff(after.welfare) >= 0).all() and after.welfare[0] >= 0


def test_a_run_may_end_before_a_countrys_only_survey(data):
    plan = make_plan(
        ROOT / "config" / "world.yaml", data, overrides={"years": {"output": 2018}, "scenarios": {}}
    )
    assert set(World(plan).result("line_up_surveys").anchors["GNQ"]) == {2017, 2018}
