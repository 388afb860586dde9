"""The drivers, against other files than those they were built from."""

import numpy as np
import pandas as pd
import pytest

from opengidd.drivers.lined_up import line_up
from opengidd.drivers.published.people import read_education
from opengidd.micro.settings import BaseYearPassThrough


def test_population_agrees_with_wdi(real, data):
    wdi = pd.read_csv(data / "wdi" / "sp.pop.totl.csv").set_index(["Country Code", "Year"])["Value"]
    for country in ("IND", "NGA", "MEX", "NAM", "NOR"):
        assert real.demography.totals(country, [2011])[0] == pytest.approx(
            wdi[country, 2011], rel=0.01
        )


def test_growth_agrees_with_published_levels(real, data):
    levels = pd.read_csv(data / "wdi" / "consumption_per_head.csv", index_col=[0, 1])[
        "NY.GDP.PCAP.KD"
    ]
    for country in ("CHN", "MEX", "USA"):
        expected = levels[country, 2019] / levels[country, 2011]
        assert real.economy.growth(country, 2011, [2019])[0] == pytest.approx(expected, rel=0.03)
    ssp = pd.read_csv(data / "growth" / "ssp_gdp.csv").set_index(["Scenario", "Region", "Variable"])
    path = ssp.sort_index().loc["SSP2", "IND", "GDP|PPP [per capita]"]
    assert real.economy.growth("IND", 2030, [2050])[0] == pytest.approx(path["2050"] / path["2030"])


def test_finer_levels_of_higher_education_are_not_counted_twice(data):
    table = read_education(data / "education" / "attainment.rda", 2100)
    table = table.set_index(["country", "year", "sex", "age", "education"])["share"]
    assert 0.40 < table["DEU", 2020, "male", 25, "higher"] < 0.45  # counted twice, it would be 0.6


@pytest.mark.parametrize("year", [2011, 2017])
def test_lined_up_headcounts_agree_with_the_official_series(real, data, year):
    lined_up, _ = line_up(real.distributions, real.economy, year, dict(BaseYearPassThrough()))
    people = [real.demography.totals(country, [year])[0] for country in lined_up]
    official = pd.read_stata(data / "pip" / "aggregates.dta").query(
        "region_code == 'WLD' and year == @year"
    )
    assert len(official) == 3
    for row in official.itertuples():
        ours = [each.distribution.headcount(row.poverty_line) for each in lined_up.values()]
        assert np.average(ours, weights=people) == pytest.approx(row.headcount, abs=0.015)
