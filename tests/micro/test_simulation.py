import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import logit
from tests.support import simulate_survey

from opengidd.core.errors import InputError
from opengidd.drivers.lined_up import line_up
from opengidd.drivers.segments import SEGMENTS
from opengidd.linkage.table import FARM_SHARES, Macro
from opengidd.micro.base_year import base_year_mean
from opengidd.micro.migrate import migrate, target_farm_shares
from opengidd.micro.prepare import prepare
from opengidd.micro.regressions import earnings_elsewhere, probit
from opengidd.micro.settings import Assignment, BaseYearPassThrough, Reweighting
from opengidd.micro.wage_gaps import assign_wages, target_ratios
from opengidd.survey.settings import SurveySettings

THEN = Macro(1.0, np.array([0.4, 0.1]), np.array([1.0, 2.5, 4.0, 7.0]), np.ones(3), np.ones(4), 1.0)
NOW = Macro(
    2.0,
    np.array([0.25, 0.07]),
    np.array([1.5, 4.2, 5.7, 9.0]),
    np.array([1.2, 1.0, 0.9]),
    np.array([0.8, 1.1, 2.2, 2.0]),
    2.0,
)


def prepared(world, country):
    years = [world.demography.base_year, 2050]
    return prepare(
        world.survey(country), world.incomes(country), world.demography, years, Reweighting()
    )[0]


@pytest.fixture(scope="module")
def households(generated):
    return prepared(generated, "XAA").reweighted(2020)


@pytest.fixture(scope="module")
def sample():
    rng = np.random.default_rng(0)
    traits = sm.add_constant(rng.normal(size=(600, 2)))
    farm = traits @ [0.2, 1, -0.5] + rng.normal(size=600) > 0
    earnings = np.exp(traits @ [5, 0.3, 0.1] - farm + rng.normal(0, np.where(farm, 0.9, 0.4)))
    return traits, farm, earnings, rng.integers(1, 5, 600)


def test_the_probit_agrees_with_statsmodels(sample):
    traits, farm, _, weights = sample
    expected = sm.Probit(np.repeat(farm, weights), np.repeat(traits, weights, 0)).fit(disp=0).params
    np.testing.assert_allclose(probit(traits, farm, weights), expected, atol=1e-6)


def test_perfect_separation_still_ranks_households(sample):
    traits, *_ = sample
    outcome = traits[:, 1] > 0.3
    score = traits @ probit(traits, outcome, np.ones(600))
    assert np.isfinite(score).all() and score[outcome].min() > score[~outcome].max()


def test_movers_earnings_are_equation_5_3(sample):
    traits, farm, earnings, weights = sample
    here, there = (
        sm.WLS(np.log(earnings[rows]), traits[rows], weights[rows]).fit() for rows in (farm, ~farm)
    )
    spread = [np.sqrt(fit.ssr / fit.model.weights.sum()) for fit in (here, there)]
    moved, pooled = earnings_elsewhere(traits, earnings, farm, weights)
    np.testing.assert_allclose(
        np.log(moved[farm]), there.predict(traits[farm]) + here.resid * spread[1] / spread[0]
    )
    assert not pooled


def test_a_tiny_farm_sector_shares_one_equation(sample):
    traits, farm, earnings, weights = sample
    rows = ~farm | (np.cumsum(farm) <= 2)
    moved, pooled = earnings_elsewhere(traits[rows], earnings[rows], farm[rows], weights[rows])
    assert pooled
    assert np.ptp(np.abs(np.log(moved / earnings[rows]))) < 1e-9


@given(st.floats(0, 1), st.floats(0, 1))
def test_migration_meets_any_shares_exactly_and_loses_nobody(households, unskilled, skilled):
    moved = migrate(households, [unskilled, skilled])
    assert moved.workers.farm_shares() == pytest.approx([unskilled, skilled], abs=1e-11)
    assert moved.households.people.sum() == pytest.approx(households.households.people.sum())
    assert moved.workers.weight.sum() == pytest.approx(households.workers.weight.sum())


def test_the_likeliest_move_first_and_the_others_keep_their_incomes(households):
    before = households.workers
    moved = migrate(households, before.farm_shares() - [0.05, 0])
    left = before.farm & ~moved.workers.farm[: before.farm.size]
    score = households.households.nonfarm_score[before.household]
    assert score[left].min() >= score[before.farm & ~left & ~before.skilled].max()
    stayed = np.setdiff1d(before.household, before.household[left])
    np.testing.assert_array_equal(moved.welfare[stayed], households.welfare[stayed])


def test_farm_odds_move_as_the_macro_odds_do(households):
    workers = households.workers
    odds = logit(
        [np.average(workers.farm, weights=workers.weight * (workers.skilled == s)) for s in (0, 1)]
    )
    wanted = 1 / (1 + np.exp(-(odds + logit(NOW.farm_shares) - logit(THEN.farm_shares))))
    assert target_farm_shares(workers, THEN.farm_shares, NOW.farm_shares) == pytest.approx(wanted)


def test_wage_gaps_follow_6_2_and_leave_unskilled_farm_pay_alone(households):
    before = households.workers.mean_earnings
    target = target_ratios(before, THEN.wages, NOW.wages)
    after = assign_wages(households, target).workers.mean_earnings

    def gaps(wages):
        return wages[1:] / wages[0] - 1

    assert not target.by_ratio.any()
    np.testing.assert_allclose(gaps(after) / gaps(before), gaps(NOW.wages) / gaps(THEN.wages))
    assert after[0] == pytest.approx(before[0])


@pytest.mark.parametrize("macro_ratio", [1.0, 1.02, 0.8, 1.15])
def test_an_explosive_gap_moves_by_the_wage_ratio(macro_ratio):
    then = np.array([1, macro_ratio, 4, 7])
    target = target_ratios(np.array([10.0, 30, 40, 70]), then, then * [1, 1.1, 1, 1])
    assert target.values == pytest.approx([1, 3.3, 4, 7])
    assert target.by_ratio.tolist() == [False, True, False, False]


@pytest.mark.parametrize("rule", ["by_source", "wage_gaps"])
def test_every_survey_meets_the_macro_results(world, rule):
    settings = Assignment(pass_through={"consumption": 0.7, "income": 0.7}, income_assignment=rule)
    base_year = world.demography.base_year
    for country in world.plan.surveys:
        survey = prepared(world, country)
        (first, last), checks = simulate_survey(
            survey, {base_year: THEN, 2050: NOW}, 10.0, settings
        )
        for step in first.steps.values():  # with no shock, no step changes anything
            np.testing.assert_allclose(
                step.welfare, first.steps["base_year"].welfare, rtol=1e-9, atol=1e-9
            )
        assert (first.result.mean, last.result.mean) == pytest.approx((10, 10 * 2**0.7))
        assert sum(s.population for s in last.segments.values()) == pytest.approx(
            last.result.population
        )
        assert checks[1]["farm_share"] < checks[0]["farm_share"]
        for name in (*FARM_SHARES, *(f"ratio_{segment}" for segment in SEGMENTS)):
            assert checks[1][name] == pytest.approx(checks[1][f"{name}_target"])
        assert abs(last.result.gini() - first.result.gini()) < 0.08


def test_mexico_reaches_pips_mean_by_cpi_and_ppp_and_a_wrong_period_is_refused(real):
    survey, growth = prepared(real, "MEX"), BaseYearPassThrough()
    published = line_up(real.distributions, real.economy, 2011, dict(growth))[0]["MEX"]

    def mean(ppp):
        settings = SurveySettings(mapping="m", cpi=0.644, ppp=ppp)
        return base_year_mean(survey, settings, published, real.economy, 2011, growth)[0]

    assert mean(10.9) == pytest.approx(published.distribution.mean, rel=0.05)
    with pytest.raises(InputError, match="Check the survey's period and currency"):
        mean(10.9 * 4)
