"""The rules for growth, booms, convergence and imputation, against the published past."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit
from tests.drivers.past import RULE, STARTS, backtest, observed_growth, projected_growth

from opengidd.core.errors import InputError
from opengidd.drivers.growth import FADE, booms, later_growth, recent_lead, without_booms
from opengidd.drivers.history import Convergence, estimate_convergence
from opengidd.drivers.imputed import impute, out_of_reach, read_imputations
from opengidd.drivers.settings import GrowthSettings
from opengidd.scoring.official import read_observed


def test_the_shrunk_rule_beats_a_countrys_own_growth(real, data):
    observed = observed_growth(real, data)

    def error(rule):
        errors = pd.concat([backtest(observed, rule, start, 20) for start in STARTS])
        return 100 * errors.abs().mean()

    own, shrunk = error(GrowthSettings(rule="own")), error(GrowthSettings(rule="shrunk"))
    print(f"Points a year: own {own:.2f}, shrunk {shrunk:.2f}, without booms {error(RULE):.2f}")
    assert max(shrunk, error(RULE)) <= 1.36 and shrunk < 0.75 * own


def test_a_lead_fades_as_it_has_in_history(real, data):
    growth = without_booms(observed_growth(real, data))
    leads = pd.DataFrame({start: recent_lead(growth.loc[:, :start]) for start in range(1970, 2024)})
    horizons, slopes = np.arange(1, 21), []
    for years in horizons:
        later = (growth - growth.mean()).shift(-years, axis="columns")
        pairs = pd.DataFrame({"lead": leads.stack(), "later": later.stack()}).dropna()
        slopes.append(pairs["lead"] @ pairs["later"] / (pairs["lead"] @ pairs["lead"]))
    fitted, _ = curve_fit(
        lambda h, lasts, fade: lasts + (1 - lasts) * fade**h, horizons, slopes, [0, 0.5]
    )
    np.testing.assert_allclose(fitted, [RULE.own_weight, FADE], atol=0.005)


@given(st.lists(st.floats(-0.4, 0.3), min_size=10, max_size=10), st.floats(-0.3, 0.3))
def test_whatever_a_countrys_past_it_soon_grows_again(own, forecast):
    past = pd.DataFrame([own, *[[0.018] * 10] * 99], columns=range(2015, 2025))
    ahead = pd.DataFrame(np.nan, past.index, range(2025, 2051))
    ahead.loc[0, 2025] = forecast
    path = later_growth(past, past, ahead, RULE).loc[0]
    assert path[2025] == forecast and path.loc[2028:].between(0, 0.045).all()


def test_growth_is_observed_then_forecast_then_ruled(real, data):
    def growth(**keys):
        return np.expm1(projected_growth(real, data, forecasts="as_published", **keys).loc["KEN"])

    forecast = pd.read_csv(data / "growth" / "forecasts.csv").query(
        "country_code == 'KEN' and gdp_data_level == 'national'"
    )
    forecast, observed = (
        forecast.set_index("year")["gdppc_growth"],
        observed_growth(real, data).loc["KEN"],
    )
    own, fixed = growth(rule="own"), growth(rule="fixed", rate=0.04, start=2027)
    np.testing.assert_allclose(np.log1p(own.loc[2018:2024]), observed.loc[2018:2024])
    np.testing.assert_allclose(own.loc[2025:2030], forecast.loc[2025:2030])
    np.testing.assert_allclose(np.log1p(own.loc[2031:]), observed.loc[2015:2024].mean())
    np.testing.assert_allclose(fixed.loc[2026:2028], [forecast[2026], 0.04, 0.04])
    assert growth()[2040] == pytest.approx(real.economy.growth("KEN", 2039, [2040])[0] - 1)
    with pytest.raises(InputError, match="observed up to 2024"):
        growth(rule="fixed", start=2020)


def test_oil_and_booked_profits_are_booms_but_a_recovery_is_not(real):
    economy = replace(real.economy, limit_booms=True)

    def shared(country, start, end):
        return (
            economy.shared_growth(country, start, [end]) / economy.growth(country, start, [end])
        )[0]

    assert shared("GUY", 2019, 2024) < 0.4 and shared("IRL", 2014, 2015) < 0.92
    assert shared("MDV", 2019, 2021) == shared("IND", 2000, 2024) == pytest.approx(1)


@given(st.lists(st.floats(-0.5, 0.6), min_size=1, max_size=30))
def test_booms_only_ever_add_up_and_never_exceed_the_rise_in_the_peak(growth):
    level = np.cumsum([0, *growth])
    found = booms(np.arange(level.size, dtype=float), level)
    assert (np.diff(found) >= 0).all() and found[-1] <= level.max() + 1e-12


def test_convergence_is_what_pip_gives_and_uses_nothing_later(data):
    surveys = read_observed(data / "pip" / "surveys.dta")
    assert estimate_convergence(surveys, 2025) == pytest.approx(Convergence(), abs=0.005)
    spoiled = surveys.assign(gini=surveys["gini"].where(surveys["welfare_time"] < 2008, 0.9))
    assert estimate_convergence(spoiled, 2007) == estimate_convergence(surveys, 2007)
    with pytest.raises(InputError, match="Start the backcast later"):
        estimate_convergence(surveys, 1975)


def test_imputed_headcounts_are_near_the_world_banks(data):
    table = read_imputations(data / "pip" / "covariates.csv")
    found = impute(table, ["AFG", "SOM"], 2024)
    headcounts = [each.distribution.headcount(3) for each in found.values()]
    np.testing.assert_allclose(headcounts, [0.467, 0.635], atol=0.02)
    assert found["AFG"].distribution.gini() == pytest.approx(0.346489, abs=1e-3)
    latest = pd.Series({"VEN": 2006, "GUY": 1998, "YEM": 2014})
    assert out_of_reach(table, latest, None) == ["VEN"]
