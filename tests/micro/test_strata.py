from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm
from tests.workflow.strata_checks import check_tables

from opengidd.core.errors import InputError
from opengidd.core.settings import validate
from opengidd.demand.aidads import aidads
from opengidd.demand.published import PUBLISHED
from opengidd.files.har import read_har, write_har
from opengidd.linkage.table import PRICES
from opengidd.micro.strata.effects import estimate, recount, reprice, summarise
from opengidd.micro.strata.elasticity import find_window
from opengidd.micro.strata.export import har_headers
from opengidd.micro.strata.households import STRATA, Stratified, find_rural, stratify, stratum_of
from opengidd.micro.strata.lines import find_lines
from opengidd.micro.strata.parameters import CountryStrata, at_line, country_strata
from opengidd.micro.strata.prices import PRICE_OF, Prices
from opengidd.micro.strata.settings import StrataSettings
from opengidd.micro.strata.tables import (
    change_table,
    earnings_table,
    parameter_table,
    summary_table,
)
from opengidd.survey.harmonised import Survey
from opengidd.survey.incomes import SOURCES, factor_incomes
from opengidd.survey.load import load_survey
from opengidd.survey.settings import SurveySettings

NAN = np.nan
DEFAULT = StrataSettings()
GRID = np.array([0.01, 1000.0])


def homes_of(welfare, source="wage_unskilled", people=1.0):
    """One stratum, living on one source."""
    welfare = np.asarray(welfare, float)
    sources = np.outer(welfare, np.array(SOURCES) == source)
    zeros = np.zeros(welfare.size)
    return Stratified(zeros.astype(int), zeros + people, welfare, sources, zeros)


def random_homes(seed, n):
    """With heaped, zero and negative incomes, and losses."""
    rng = np.random.default_rng(seed)
    welfare = np.round(rng.lognormal(1.3, 0.8, n), rng.integers(1, 6)) - 0.3 * (rng.random(n) < 0.1)
    welfare[rng.random(n) < 0.03] = 0
    sources = welfare[:, None] * (1.2 * rng.dirichlet(np.full(10, 0.3), n) - 0.02)
    stratum = rng.integers(0, rng.integers(1, 8), n)
    return Stratified(stratum, rng.lognormal(5, 1, n), welfare, sources, sources[:, -1] / 2)


def lognormal(n, sigma=0.8):
    return np.exp(sigma * norm.ppf((np.arange(n) + 0.5) / n))


def change_of(earnings=1.0, income=1.0, after_tax=1.0, cost=1.0):
    return Prices(earnings * np.ones(10), income, after_tax, GRID, cost * np.ones(2))


def random_change(seed, size):
    factors = np.exp(size * np.random.default_rng(seed).normal(size=13))
    return change_of(factors[:10], factors[9], factors[10], factors[11:])


def survey_of(farm, welfare_type="income", **households):
    """Each household is one employee, who earns 100."""
    n = len(farm)
    persons = pd.DataFrame({"household": range(n), "farm": farm}).assign(
        head=True, age=40, education=1, employed=True, farm_known=True, skilled=False,
        status="employee", wage=100.0,
    )  # fmt: skip
    homes = pd.DataFrame({"weight": np.ones(n), "size": 1.0, "welfare": 100.0, **households})
    return Survey("XAA", 2020, welfare_type, "test", homes, persons, [])


@pytest.mark.parametrize(
    ("receipts", "rural", "expected"),
    [
        ((96, 0, 4, 0, 0), False, "farm"),
        ((0, 96, 0, 4, 0), True, "nonfarm"),
        ((0, 0, 96, 0, 4), False, "urban_labour"),
        ((4, 0, 96, 0, 0), True, "rural_labour"),
        ((0, 0, 4, 96, 0), True, "transfer"),
        ((95, 0, 5, 0, 0), True, "rural_diverse"),
        ((50, 50, 0, 0, 0), False, "urban_diverse"),
        ((0, 0, 0, 0, 100), False, "urban_diverse"),  # a rentier is not self-employed
        ((-50, 0, 100, 0, 0), True, "rural_diverse"),
        ((0, 0, 0, 0, 0), True, "rural_diverse"),
    ],
)
def test_the_seven_strata(receipts, rural, expected):
    columns = ["farm_business", "nonfarm_business", "wages", "transfers", "property"]
    [stratum] = stratum_of(pd.DataFrame([receipts], columns=columns), np.array([rural]), 0.95)
    assert STRATA[stratum] == expected


def test_a_missing_location_follows_farm_work_and_the_locality():
    farm, locality = [True, False, False, False, True], ["a", "a", "b", None, None]
    assert find_rural(survey_of(farm, region="one"))[0].tolist() == farm
    rural, [remark] = find_rural(survey_of(farm, locality=locality))
    assert rural.tolist() == [True, True, False, False, True] and "The 3 with" in remark
    partly = survey_of(farm, urban=[1, 0, 1, 1, 1], urban_known=[True] * 4 + [False])
    assert find_rural(partly)[0].tolist() == [False, True, False, False, True]


def test_a_harmonised_file_keeps_which_locations_were_missing(tmp_path):
    rows = {"hhid": range(8), "urban": [NAN, NAN, *[1] * 6], "psu": [1, 2, 1, 3, 3, 3, 3, 3]}
    pd.DataFrame(rows).assign(
        industrycat4=[2, 2, 1, 2, 2, 2, 2, 2], welfare=9, welfaretype="INC", year=2020, weight=1,
        age=40, relationharm=1, lstatus=1, educy=6,
    ).to_csv(path := tmp_path / "xaa.csv", index=False)  # fmt: skip
    survey = load_survey("XAA", SurveySettings(file=str(path)), path, {})
    assert find_rural(survey)[0].tolist() == [True] + [False] * 7


def test_remittances_are_transfers_and_imputed_rent_decides_nothing():
    survey = survey_of(
        [False] * 2, welfare=[150, 4100], imputed_rent=[50, 0], transfers=[0, 1000],
        remittances=[0, 3000],
    )  # fmt: skip
    homes, _ = stratify(survey, factor_incomes(survey, 0.4), np.ones(2), 21.25, 0.95)
    assert [STRATA[s] for s in homes.stratum] == ["urban_labour", "transfer"]
    assert homes.sources[0, SOURCES.index("nonfarm_capital")] == pytest.approx(0.5)
    assert (homes.sources[1, -1], homes.remittances[1]) == pytest.approx((40, 30))


def test_consumption_is_shared_out_by_income_or_else_follows_the_wage():
    survey = survey_of([False] * 2, "consumption", transfers=[300, 0], welfare=[8, 2])
    survey.persons.loc[1, ["wage", "skilled"]] = 0.0, True
    homes, remarks = stratify(survey, factor_incomes(survey, 0.4), np.ones(2), 5, 0.95)
    np.testing.assert_allclose(homes.sources[:, -3:], [[2, 0, 6], [0, 2, 0]])
    assert "1 households report no income" in remarks[-1]


def test_what_cannot_be_measured_is_reported():
    survey = survey_of(
        [True, False, False], wages=[1, 50, 60], welfare=[1, 50, 60], urban=[0, 1, 1]
    )
    incomes = factor_incomes(survey, 0.4)
    result, notes = country_strata(survey, incomes, np.ones(3), 37, [3], DEFAULT)
    text = " ".join(note.message for note in notes)
    assert "No household is in farm, nonfarm, transfer" in text
    assert "nobody is poor in urban_labour" in text and "side of the line in rural_labour" in text
    assert not result.lines["usd3"].elasticity.any()
    result, [note] = country_strata(survey, None, np.ones(3), 37, [3], DEFAULT)
    assert result is None and "no income sources" in note.message


def test_a_line_from_an_official_headcount():
    homes = homes_of([0, 2, 4, 6, 8], people=[1, 2, 3, 2, 2])

    def lines(share):
        settings = StrataSettings(headcounts={"own": {"XAA": share}, "other": {"XAB": 0.5}})
        return find_lines("XAA", homes, [4.2], settings)

    assert lines(0.6) == ({"usd4_2": 4.2, "own": 5}, [])
    assert lines(0.35)[0]["own"] == 3 and "0.3000" in lines(0.35)[1][0]
    homes = homes_of([-3, -1, 4])
    with pytest.raises(InputError, match="strata.headcounts.own.XAA"):
        lines(0.3)


def test_wrong_settings_are_refused():
    for wrong in ({"own": {"XAA": 46}}, {"usd3": {"XAA": 0.4}}):
        with pytest.raises(InputError, match="headcounts"):
            validate(StrataSettings, {"headcounts": wrong}, "config")
    with pytest.raises(ValueError, match="no survey of XAB"):
        StrataSettings(headcounts={"own": {"XAB": 0.4}}).require_surveys(["XAA"])


@pytest.mark.parametrize("smoothing", [None, 0.3, 2])
@pytest.mark.parametrize("headcount", [0.01, 0.05, 0.3, 0.8])
def test_the_elasticity_of_a_lognormal(headcount, smoothing):
    score, settings = norm.ppf(headcount), StrataSettings(smoothing=smoothing)
    window = find_window(lognormal(20_000), np.ones(20_000), np.exp(0.8 * score), settings)
    reach = min(0.05, headcount / 2)
    rise = 0.8 * (norm.ppf(headcount + reach) - norm.ppf(headcount - reach))
    assert window.elasticity == pytest.approx(2 * reach / headcount / rise, rel=1e-3)
    # On a power law, an arc over half of the poor is 0.5 / atanh(0.5) of the point elasticity.
    assert 0.91 < window.elasticity / (norm.pdf(score) / headcount / 0.8) <= 1
    assert window.members.mean() == pytest.approx(min(0.1, headcount), abs=2e-4)


def test_smoothing_steadies_a_small_sample():
    draws = np.random.default_rng(0).lognormal(0, 0.8, (100, 150))

    def error(settings):
        found = [find_window(draw, np.ones(150), 1.0, settings).elasticity for draw in draws]
        return np.abs(np.array(found) - norm.pdf(0) / 0.5 / 0.8).mean()

    assert error(StrataSettings(smoothing=1)) < 0.7 * error(DEFAULT)


def test_equation_6_by_hand():
    """Market wages rise 5 log points, income 2, the tax 1 and the cost of living 3."""
    change = change_of(np.exp([0.04] * 9 + [0.02]), *np.exp([0.02, -0.01, 0.03]))
    for source, expected in (("wage_unskilled", [-3, 1, 1]), ("transfers", [0, 0, 1])):
        line = at_line(homes_of(lognormal(500), source), 1.0, DEFAULT)
        assert estimate(line, change)[0] / line.elasticity[0] == pytest.approx(expected, abs=1e-9)


def test_the_recount_by_hand():
    homes = homes_of([1, 2.9, 3.1, 3.5, 9], people=[1, 2, 4, 8, 16])
    line = at_line(homes, 3.0, DEFAULT)
    for change, people, households in ((change_of(cost=1.2), 12, 2), (change_of(1.1), -2, 1)):
        more_poor, _, crossing = recount(homes, line, reprice(homes, change))
        assert (more_poor[0], crossing[0]) == (people, households)


@given(st.integers(0, 10_000), st.integers(1, 400), st.floats(0.51, 19.9))
def test_a_tiny_shock_agrees_with_the_averaged_recount_in_any_sample(seed, n, dollars):
    homes, change = random_homes(seed, n), random_change(seed, 1e-8)
    change = replace(change, cost_of_living=change.cost_of_living[[0, 0]])
    line = at_line(homes, dollars + np.pi * 1e-6, DEFAULT)
    _, exact, _ = recount(homes, line, reprice(homes, change))
    estimated = estimate(line, change).sum(1) * line.poor / 100
    np.testing.assert_allclose(exact, estimated, rtol=1e-3, atol=1e-13 * homes.people.sum())


def test_a_small_shock_agrees_with_the_plain_recount_in_a_large_sample():
    welfare = lognormal(200_000)
    mix = np.random.default_rng(0).dirichlet(np.arange(1, 11), welfare.size)
    homes = replace(homes_of(welfare), sources=welfare[:, None] * mix)
    change = change_of(np.linspace(0.97, 1.01, 10), 1.01, 0.995, np.array([1.02, 0.99]))
    line = at_line(homes, 0.6, DEFAULT)
    more_poor, _, _ = recount(homes, line, reprice(homes, change))
    exact = 100 * more_poor[0] / line.poor[0]
    assert exact > 1 and estimate(line, change)[0].sum() == pytest.approx(exact, rel=0.03)


def test_sign_consistency():
    assert summarise(np.array([-3.0, 1.0])) == (-1, 2, -0.5)
    assert summarise(np.array([1e-12, 0])).sign_consistency == 0


def macro_tables(countries, seed):
    rng, years = np.random.default_rng(seed), [2020, 2030]
    rows = pd.MultiIndex.from_product([countries, years], names=["country", "year"])
    columns = [*PRICE_OF.values(), "after_tax_share", *PRICES]
    linkage = pd.DataFrame(rng.lognormal(0, 0.1, (len(rows), len(columns))), rows, columns)
    return linkage.reset_index()


@pytest.mark.parametrize("sizes", [(), (1,), (3, 12, 300)])
def test_tables_and_har_are_defined_however_thin_the_strata(sizes, tmp_path):
    names, countries = ["XAA", "XAB", "XAC"], []
    for name, n in zip(names, sizes, strict=False):
        homes, lines = random_homes(n, n), {"low": 0.001, "mid": 3.0, name.lower(): 900.0}
        measured = {key: at_line(homes, line, DEFAULT) for key, line in lines.items()}
        countries.append(CountryStrata(name, homes, measured))
    linkage = {"baseline": macro_tables(names, 0), "reform": macro_tables(names, 1)}
    tastes = dict.fromkeys(names, PUBLISHED)
    cobb_douglas = aidads([1, 1], [1, 1], [0.4, 0.6], 0.0)  # above a subsistence of 1
    parameters, undefined = parameter_table(countries, dict.fromkeys(names, cobb_douglas))
    earnings = earnings_table(countries)
    baselines = dict.fromkeys(linkage, next(iter(linkage)))
    changes, notes = change_table(countries, linkage, tastes, baselines)
    demand = pd.DataFrame({"country": np.repeat(names, 2), "good": ["food", "other"] * 3}).assign(
        alpha=[0.7, 0.3] * 3, beta=[0.1, 0.9] * 3, gamma=np.arange(6.0), kappa=2.0
    )[: 2 * len(sizes)]
    write_har(har_headers(parameters, earnings, demand), tmp_path / "strata.har")
    har = read_har(tmp_path / "strata.har")
    check_tables(parameters, earnings, demand, changes, summary_table(changes), har)
    assert len(changes) == len(sizes) * 2 * 3 * 8
    if sizes:
        assert har["UP"].values[0, 1] == pytest.approx(np.log((3 - 1) / 2), abs=1e-6)
        assert len(undefined) == len(sizes) and "Line low" in undefined[0].message
        assert "prefer the exact columns" in notes[0].message
        linkage["reform"].loc[1, "land_rent"] = NAN
        with pytest.raises(InputError, match="land_rent is nan for XAA in 2030"):
            change_table(countries, linkage, tastes, baselines)


@pytest.mark.parametrize(("country", "official"), [("MEX", 0.2), ("CHL", 0.3859)])
def test_real_elasticities_predict_the_surveys_own_headcounts(real, country, official):
    survey = real.survey(country)
    people = (survey.households["weight"] * survey.households["size"]).to_numpy()
    settings = StrataSettings(headcounts={"own": {country: official}})
    result, _ = country_strata(survey, real.incomes(country), people, 15, [], settings)
    homes, line = result.households, result.lines["own"]
    assert line.poor.sum() / people.sum() == pytest.approx(official, abs=1e-3)
    np.testing.assert_allclose(homes.sources.sum(1), homes.welfare, atol=1e-6)
    lower, upper = (people @ (homes.welfare < line.dollars * k) for k in (1 / 1.1, 1.1))
    arc = np.log(upper / lower) / np.log(1.21)
    assert line.poverty_shares @ line.elasticity == pytest.approx(arc, rel=0.1)
    # As in Hertel's Table 2, most of the poor are diverse.
    assert line.poverty_shares[-2:].sum() > 0.5
