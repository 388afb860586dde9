import numpy as np
import pandas as pd
import pytest
from tests.support import ROOT, opengidd

from opengidd import open_cube
from opengidd.drivers.lined_up import line_up
from opengidd.micro.settings import BaseYearPassThrough

CONFIG = ROOT / "config" / "backcast.yaml"


@pytest.fixture(scope="module")
def results(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("backcast")
    result = opengidd("run", CONFIG, "--data", data, "--results", folder)
    assert result.returncode == 0, result.stderr
    return folder


def test_the_backcast(results, data):
    table = pd.read_csv(results / "tables" / "backcast.csv")
    assert list(table) == [
        "country",
        "year",
        "line",
        "observed",
        "projected",
        "neutral",
        "low",
        "high",
    ]
    assert table["country"].nunique() >= 70 and len(table) == 3 * table["country"].nunique()
    assert table["year"].between(2015, 2019).all()

    cube = open_cube(results).load()
    assert cube["survey_year"].max() < 2008
    pip = pd.read_stata(data / "pip" / "surveys.dta").astype({"welfare_type": str})
    gdp = pd.read_csv(results / "drivers" / "gdp.csv", index_col=[0, 1])["gdp_per_head"]
    for row in table.query("line == 3").itertuples():
        ours = cube.sel(scenario="baseline", country=row.country)
        own = pip[
            (pip["country_code"] == row.country)
            & (pip["welfare_type"] == ours["welfare_type"].item())
        ]
        assert np.isclose(own.loc[own["year"] == row.year, "headcount"], row.observed).any()
        assert np.isclose(ours["headcount"].sel(year=row.year, line=3), row.projected)
        path = gdp.loc[row.country]
        growth = (path[row.year] / path[2007]) ** (1 if ours["welfare_type"] == "income" else 0.7)
        if ours["survey_year"] == 2007:  # the standard method, from the cube's own start
            assert abs((ours["welfare"][0] * growth < 3).mean() - row.neutral) < 0.002

    scores = pd.read_csv(results / "tables" / "backcast_scores.csv", index_col=[0, 1]).loc["all"]
    print(scores)
    errors = (table["projected"] - table["observed"]).abs().groupby(table["line"]).mean()
    np.testing.assert_allclose(
        scores.filter(like="headcount", axis="index")["projected_error"], errors
    )
    assert {"gini", "farm_gdp_share", "output_per_worker_gap"} <= set(scores.index)
    assert (
        scores.loc["farm_employment", "projected_error"]
        < 0.6 * scores.loc["farm_employment", "neutral_error"]
    )


def test_without_hindsight_later_surveys_change_nothing(real):
    table = real.distributions.table.query("country in ['IDN', 'QAT']")
    spoiled = table.assign(mean=table["mean"].where(table["year"] < 2008, 999))
    first, second = (
        line_up(
            type(real.distributions)(rows, ""),
            real.economy,
            2007,
            dict(BaseYearPassThrough()),
            2007,
        )[0]
        for rows in (table, spoiled)
    )
    assert list(first) == ["IDN"]
    assert first["IDN"].distribution.mean == second["IDN"].distribution.mean
