"""Where one published source takes over from another, both must measure the same thing.

Total GDP that is read as per head, or the reverse, shows as a gap that rises one for one with
population growth. That growth is taken from WDI here, and from the UN in the library.
"""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import theilslopes
from tests.drivers.past import observed_growth, projected_growth

from opengidd.climate.estimates import BURKE_WARMING
from opengidd.climate.warming import assessed_warming, usual_emissions
from opengidd.drivers.imputed import read_imputations
from opengidd.drivers.published.national import _ssp_growth, read_forecasts, read_pwt, read_wdi

RECOMMENDED = {"forecasts": True, "rule": "shrunk", "limit_booms": True}


@pytest.fixture(scope="module")
def people(data):
    return read_wdi(data / "wdi" / "sp.pop.totl.csv").unstack()


@pytest.fixture(scope="module")
def slope(people):
    def on_population_growth(gaps):
        both = pd.DataFrame({"gap": gaps, "growth": np.log(people[2025] / people[2020]) / 5})
        both = both.dropna()
        assert len(both) > 130
        return theilslopes(both["gap"], both["growth"]).slope

    return on_population_growth


@pytest.fixture(scope="module")
def growth(real, data):
    return projected_growth(real, data, **RECOMMENDED)


def test_the_imfs_forecasts_are_per_head_once_they_are_read(real, data, growth, slope):
    published = projected_growth(real, data, forecasts="as_published")
    assert slope(published[2028] - published[2027]) > 0.7
    assert abs(slope(growth[2028] - growth[2027])) < 0.15


def test_the_imfs_past_rows_then_agree_with_wdi(real, data):
    path = data / "growth" / "forecasts.csv"
    ours = read_forecasts(path, real.demography.growth(np.arange(1980, 2031))).stack()
    changed = (ours - read_forecasts(path, None).stack()).abs() > 0.01
    gaps = (ours - observed_growth(real, data).stack())[ours.index[changed]].dropna()
    assert len(gaps) > 200 and abs(gaps.median()) < 0.002


@pytest.mark.parametrize("year", [2025, 2026, 2027, 2029, 2030])
def test_no_other_year_of_the_forecasts_jumps_with_population(growth, slope, year):
    assert abs(slope(growth[year] - growth[year - 1])) < 0.3


def test_the_sources_that_stand_in_for_wdi_are_per_head_too(real, data, slope):
    penn = read_pwt(data / "accounts" / "pwt10.01.rda", "rgdpna", "pop")
    covariates = pd.read_csv(data / "pip" / "covariates.csv", index_col=["code", "year"])
    for other in (
        np.log(penn["rgdpna"] / penn["pop"]).unstack().diff(axis=1),
        np.log(covariates["gdp2021"]).unstack().diff(axis=1),
        _ssp_growth(data / "growth" / "ssp_gdp.csv", "SSP2"),
    ):
        gaps = (other - observed_growth(real, data)).loc[:, 2006:2015].mean(axis=1)
        assert abs(slope(gaps)) < 0.15 and abs(gaps.median()) < 0.001


def test_the_ssps_and_the_forecasts_agree_where_they_overlap(data, growth, slope):
    gaps = _ssp_growth(data / "growth" / "ssp_gdp.csv", "SSP2") - growth
    gaps = gaps.loc[:, 2026:2030].mean(axis=1)
    assert abs(slope(gaps)) < 0.3 and abs(gaps.median()) < 0.005


def test_growth_leaves_the_forecasts_without_a_cliff_and_no_economy_shrinks(growth):
    first, whole = growth[2030] - growth[2031], growth[2030] - growth[2050]
    assert (first / whole)[whole.abs() > 0.01].between(0.3, 0.5).all() and first["IND"] < 0.015
    assert (growth.loc[:, 2035:2050] > 0).all(axis=None)


def test_the_uns_people_are_wdis_in_mid_year_and_its_projection_goes_on_from_them(
    real, people, slope
):
    countries = people.index.intersection(list(real.demography.people))
    for year in (2020, 2025):  # the last of one file, and the first of the other
        ours = pd.Series({c: real.demography.totals(c, [year])[0] for c in countries})
        gaps = np.log(ours / people[year])
        assert abs(gaps.median()) < 0.001 and abs(slope(gaps)) < 0.15  # a year's end gives 0.5


def test_penns_gdp_in_dollars_is_wdis(data):
    penn = read_pwt(data / "accounts" / "pwt10.01.rda", "cgdpo", "pl_gdpo")
    ratios = 1e6 * penn["cgdpo"] * penn["pl_gdpo"] / read_wdi(data / "wdi" / "ny.gdp.mktp.cd.csv")
    np.testing.assert_allclose(ratios.dropna().groupby("year").median().loc[1990:], 1, atol=0.02)


def test_imputed_economies_do_not_jump_where_their_covariates_become_forecasts(data):
    table = read_imputations(data / "pip" / "covariates.csv").set_index(["country", "year"])
    changes = np.log(table["median"]).unstack().diff(axis=1).loc[:, 2023:].median()
    assert changes.between(0, 0.03).all()


def test_observed_warming_and_emissions_meet_the_pathways(data):
    observed = pd.read_csv(data / "climate" / "warming_observed.csv", index_col="Year")["Mean"]
    ours = assessed_warming("ssp245", range(2000, 2015))["mean"]
    np.testing.assert_allclose(ours, observed.loc[2000:2014], atol=0.08)
    assert observed.loc[1980:2010].mean() == pytest.approx(BURKE_WARMING, abs=0.005)
    world = pd.read_csv(data / "energy" / "co2_by_fuel.csv").query("`ISO 3166-1 alpha-3` == 'WLD'")
    world = world.set_index("Year")["Total"].loc[2000:2019] / 1000
    np.testing.assert_allclose(usual_emissions(world.index), world, rtol=0.04)
