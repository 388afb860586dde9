"""A study of Mexico alone, from its survey and a sheet."""

import shutil

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from tests.support import assert_clean_failure, opengidd

from opengidd import households, open_cube
from opengidd.files.reader.read import read_file

CONFIG = """countries: [MEX]
years: {base: 2010, output: [2011]}
surveys:
  MEX: {mapping: surveys/mex_2010.yaml}
forecast: sheet.csv
national_lines:
  MEX: {amount: 2121, per: month}
"""
SHEET = """scenario,country,year,agriculture,industry,services,employment,remittances,oil
baseline,Mexico,2011,3,3,3,,,70
farm,Mexico,2011,13,3,3,,,70
less_sent,Mexico,2011,,,,,-48.5,
"""


@pytest.fixture(scope="module")
def results(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("mexico")
    (folder / "config.yaml").write_text(CONFIG)
    (folder / "sheet.csv").write_text(SHEET)
    result = opengidd("run", "config.yaml", "--data", data, "--results", "out", cwd=folder)
    assert result.returncode == 0, result.stderr
    assert "World" not in result.stdout
    return folder / "out"


@pytest.fixture(scope="module")
def national(results):
    table = pd.read_csv(results / "tables" / "national_poverty.csv")
    return table.set_index(["scenario", "year", "group"]).sort_index()


@pytest.fixture(scope="module")
def merged(results, data):
    """The exported households, beside their own rows of the raw file."""
    raw = read_file(data / "surveys" / "mex_2010" / "Concen.RData").frame
    own = households(results, "MEX", year=2010)
    keys = ["folioviv", "foliohog"]
    both = own.astype(dict.fromkeys(keys, int)).merge(
        raw.astype(dict.fromkeys(keys, int)), on=keys, validate="1:1", suffixes=("", "_raw")
    )
    assert len(both) == len(raw) == 27_655
    return both.copy()


def test_the_headcount_and_its_error(national):
    row = national.loc["baseline", 2010, "all"]
    assert 100 * row["headcount"] == pytest.approx(53.94, abs=0.005)
    assert 100 * row["standard_error"] == pytest.approx(0.603, abs=0.0005)


def test_errors_by_state_agree_with_statsmodels(national, merged):
    """A regression's clustered errors, within each stratum, are the parts of a state's error.
    The survey's amounts are for a quarter."""
    merged = merged.assign(
        poor=1.0 * (merged["welfare_local"] < 3 * 2121), people=merged["weight"] * merged["size"]
    )
    for state, rows in merged.groupby("state"):
        fit = sm.WLS(rows["poor"], np.ones(len(rows)), rows["people"]).fit()
        scores = fit.wresid * np.sqrt(rows["people"]) / rows["people"].sum()
        variance = 0.0
        for _, totals in scores.groupby([rows["est_dis"], rows["upm"]]).sum().groupby(level=0):
            if len(totals) > 1:
                variance += sm.OLS(totals * len(totals), np.ones(len(totals))).fit().bse.item() ** 2
        ours = national.loc["baseline", 2010, f"state: {state}"]
        assert ours["headcount"] == pytest.approx(fit.params.item(), abs=1e-6)
        assert ours["standard_error"] == pytest.approx(np.sqrt(variance), rel=0.02)


@pytest.mark.parametrize("kind", ["state", "head_sex", "segment", "urban|rural", "children|adults"])
def test_groups_add_up_to_the_nation(national, kind):
    poor = national.loc["farm", 2011]["poor"]
    assert poor[poor.index.str.match(kind)].sum() == pytest.approx(poor["all"])


def test_equal_growth_moves_all_alike_and_farm_growth_reaches_farms(results):
    start, even, farm = (
        households(results, "MEX", *each).query("welfare > 0")
        for each in (("baseline", 2010), ("baseline", 2011), ("farm", 2011))
    )
    assert np.ptp(even["welfare"] / start["welfare"]) < 1e-9
    gain = (farm["welfare"] / even["welfare"]).groupby(start["segment"], observed=True).mean() - 1
    assert gain["farm_unskilled"] > 0.03 > 0.01 > abs(gain["nonfarm_skilled"])


def test_a_series_may_be_a_scenarios_alone(results, merged):
    """Remittances end at half of what they would be if they grew with GDP."""
    usual, less = (households(results, "MEX", name, 2011) for name in ("baseline", "less_sent"))
    lost = (1 - less["welfare"] / usual["welfare"]).fillna(0)
    share = (merged["remesa"] / merged["ingcor"]).fillna(0)
    # The pay of a job that has ended moves with its household's other income.
    plain = (merged["trabajo"] + merged["otros_trab"] == 0) | (merged["remesa"] == 0)
    np.testing.assert_allclose(lost[plain], share[plain] / 2, atol=1e-4)
    assert (share[plain] > 0).sum() > 300
    assert "baseline has no remittances" in (results / "tables" / "notes.csv").read_text()


def test_an_unused_column_is_named(results):
    assert "sheet.csv: 'oil' is not used" in (results / "tables" / "notes.csv").read_text()


def test_no_file_for_readers_holds_the_users_folder(results):
    for name in ("tables/notes.csv", "report.html", "cube.nc"):
        assert str(results.parent).encode() not in (results / name).read_bytes()


@pytest.mark.parametrize("suffix", ["dta", "csv", "parquet"])
def test_exported_households_give_the_cubes_figures(results, tmp_path, suffix):
    path = tmp_path / f"farm.{suffix}"
    opengidd("households", results, "--country", "Mexico", "--scenario", "farm", "--to", path)
    table = {"dta": pd.read_stata, "csv": pd.read_csv, "parquet": pd.read_parquet}[suffix](path)
    table = table.sort_values("welfare")
    people = (table["weight"] * table["size"]).to_numpy()
    people, held = people / people.sum(), people * table["welfare"].to_numpy()
    gini = 1 - people @ (2 * held.cumsum() - held) / held.sum()
    cube = open_cube(results).sel(scenario="farm", year=2011, country="MEX", line=3)
    assert people[table["welfare"] < 3].sum() == pytest.approx(cube["headcount"].item(), abs=1e-6)
    assert gini == pytest.approx(cube["gini"].item(), abs=1e-6)
    assert not table["synthetic"].any()


def test_with_its_own_population_and_mean_it_needs_no_published_driver(data, national, tmp_path):
    shutil.copytree(data / "surveys" / "mex_2010", tmp_path / "surveys" / "mex_2010")
    (tmp_path / "config.yaml").write_text(CONFIG.replace(".yaml}", ".yaml, mean: 13.72}"))
    (tmp_path / "sheet.csv").write_text(
        "year,agriculture,industry,services,population_growth\n2011,3,3,3,2\n"
    )
    result = opengidd("run", "config.yaml", "--results", "out", cwd=tmp_path)
    assert result.returncode == 0 and "Download" not in result.stderr, result.stderr
    cube = open_cube(tmp_path / "out").sel(scenario="baseline", country="MEX")
    assert cube["population"].values == pytest.approx(114_559_931 * np.array([1, 1.02]))
    assert cube["mean_welfare"].values == pytest.approx(13.72 * np.array([1, 1.03 / 1.02]))
    assert (cube["children"] / cube["population"]).values == pytest.approx(0.35, abs=0.01)
    own = pd.read_csv(tmp_path / "out" / "tables" / "national_poverty.csv").iloc[0]
    assert own["headcount"] == pytest.approx(national.loc["baseline", 2010, "all"]["headcount"])


def test_a_year_that_was_not_run_is_refused(results, tmp_path):
    to = tmp_path / "x.csv"
    result = opengidd("households", results, "--country", "MEX", "--year", 2030, "--to", to)
    assert_clean_failure(result, "2030 is not an output year")


def test_the_growth_that_a_target_needs_reaches_it(results):
    cube, start = open_cube(results), households(results, "MEX", year=2010)
    needed = cube.gidd.growth_needed(0.03, 2030, 4.2).sel(scenario="baseline").item()
    poor = start["welfare"] * (1 + needed) ** 20 < 4.2
    assert np.average(poor, weights=start["weight"] * start["size"]) == pytest.approx(
        0.03, abs=1e-3
    )
    assert cube.gidd.growth_needed(0.03, 2030, 4.2, gini_change=-0.01)[0] < needed
