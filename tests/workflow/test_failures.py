"""Each fault stops a real run with one message, and leaves no partial results."""

import os
import shutil

import pandas as pd
import pytest
import yaml
from tests.support import assert_clean_failure, opengidd

from opengidd import open_cube
from opengidd.files.har import read_har, write_har


@pytest.fixture
def folder(project, tmp_path):
    """The example, cut down to one survey, one scenario and two years."""
    copy = shutil.copytree(project.parent, tmp_path / "project")
    surveys = {"XAB": {"file": "resources/surveys/xab.dta"}}
    configure(copy, surveys=surveys, scenarios={}, years={"base": 2020, "output": 2022})
    return copy


def configure(folder, **keys):
    path = folder / "config.yaml"
    path.write_text(yaml.safe_dump(yaml.safe_load(path.read_text()) | keys))


def edit_survey(folder, change):
    path = folder / "resources" / "surveys" / "xab.dta"
    change(pd.read_stata(path)).to_stata(path, write_index=False)


def run(folder):
    return opengidd("run", "config.yaml", "--results", "out", cwd=folder)


def assert_stops(folder, *words):
    assert_clean_failure(run(folder), *words)
    assert not (folder / "out" / "cube.nc").exists()
    assert not (folder / "out" / "tables").exists()


def test_a_bad_config_key(folder):
    configure(folder, senarios={})
    assert_stops(folder, "config.yaml", "Did you mean 'scenarios'")


def test_a_missing_column(folder):
    edit_survey(folder, lambda table: table.drop(columns="welfare"))
    assert_stops(folder, "xab.dta: no column 'welfare'")


def test_an_unbalanced_database(folder):
    path = folder / "resources" / "gtap" / "basedata.har"
    headers = read_har(path)
    headers["VDPB"].values[0, 1] *= 1.5
    write_har(headers, path)
    assert_stops(folder, "basedata.har", "does not balance", "XAB, Farming")


def test_an_infeasible_ras(folder):
    edit_survey(
        folder, lambda t: t.assign(welfare=t["welfare"] * 12, laborincome=t["laborincome"] * 12)
    )
    assert_stops(folder, "Reconciling XAB (farm)", "infeasible")


def test_a_solve_that_does_not_converge(folder):
    configure(folder, solver={"max_iterations": 1})
    assert_stops(folder, "baseline, year 2021", "did not converge", "worst equation")


def test_reruns_redo_what_changed_and_a_failure_keeps_the_last_cube(folder):
    assert run(folder).returncode == 0
    with open_cube(folder / "out") as held:
        configure(folder, poverty_lines=[5], microsimulation={"welfare": "reconciled"})
        again = run(folder)
        assert "Simulating" in again.stderr
        assert "Solving" not in again.stderr and "Reading" not in again.stderr
        with open_cube(folder / "out") as new:
            assert list(new["line"]) == [5]
            rise = (new["mean_welfare"] / held["mean_welfare"])[0, 0]
            assert rise.sel(country="XAB") > 1.1 and rise.sel(country="XAF") == 1

    survey = folder / "resources" / "surveys" / "xab.dta"
    survey.touch()
    assert "Reading" not in run(folder).stderr
    edit_survey(folder, lambda table: table[table["hhid"] > 100])
    os.utime(survey, (0, 0))  # new content, but an older date
    progress = run(folder).stderr
    assert "Reading the survey of XAB" in progress and "Reading population" not in progress

    cube = (folder / "out" / "cube.nc").read_bytes()
    configure(folder, surveys={"XAB": {"file": "resources/surveys/xab.dta", "mean": 9000}})
    assert_clean_failure(run(folder), "xab.dta", "period and currency")  # raised in a Dask worker
    assert (folder / "out" / "cube.nc").read_bytes() == cube
