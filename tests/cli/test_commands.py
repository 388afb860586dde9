import json
import shutil

import pandas as pd
import pytest
import yaml
from tests.support import ROOT, assert_clean_failure, make_plan, opengidd

from opengidd import __version__
from opengidd.files.text import read_yaml


def test_describe(tmp_path):
    (tmp_path / "s.csv").write_text("Y,w,n\n1,1,3\n5,1,1\n,1,1\n")
    options = ["--welfare", "y", "--weight", "w", "--size", "n", "--line", 2, "--line", 9, "--json"]
    figures = json.loads(opengidd("describe", tmp_path / "s.csv", *options).stdout)
    assert (figures["population"], figures["mean"], figures["dropped"]) == (4, 2, 1)
    assert figures["headcount"] == [0.75, 1]
    assert figures["gini"] == pytest.approx(0.375)
    assert_clean_failure(opengidd("describe", tmp_path / "s.csv", "--welfare", "z"), "s.csv", "'z'")


def test_init_replaces_nothing(project):
    assert_clean_failure(opengidd("init", project.parent), "config.yaml exists")


def test_a_new_user_is_led_to_the_real_world(tmp_path):
    assert "init DIR --world" in opengidd("--help").stdout
    assert_clean_failure(opengidd("run", "world.yaml", cwd=tmp_path), "init DIR --world")
    assert "opengidd run" in opengidd("init", "study", "--world", cwd=tmp_path).stdout
    config = make_plan(tmp_path / "study" / "config.yaml").config
    assert config.extends == ["open_world"] and config.open_accounts and config.report.map


def test_the_version_is_new_and_the_same_everywhere():
    assert opengidd("--version").stdout.split() == ["opengidd", __version__]
    assert __version__ == read_yaml(ROOT / "CITATION.cff")["version"] != "0.1.0"


def test_check_lists_every_problem(project, tmp_path):
    assert "no problem found" in opengidd("check", project).stdout
    folder = shutil.copytree(project.parent, tmp_path / "copy")
    survey = folder / "resources" / "surveys" / "xab.dta"
    pd.read_stata(survey).drop(columns="age").to_stata(survey, write_index=False)
    config = folder / "config.yaml"
    config.write_text(config.read_text().replace("scale_rate: 0", "scale_rate: 0, region: Isle"))
    result = opengidd("check", config)
    assert_clean_failure(result, "2 problem", "xab.dta: no column 'age'", "Did you mean 'Isles'")


def test_check_refuses_the_emissions_that_a_run_would(project, tmp_path):
    folder = shutil.copytree(project.parent, tmp_path / "copy")
    (folder / "resources" / "drivers" / "emissions.csv").write_text("country,year\nXAA,2020\n")
    config = yaml.safe_load(project.read_text()) | {"scenarios": {}, "surveys": {}, "strata": None}
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    assert_clean_failure(opengidd("check", folder / "config.yaml"), "emissions.csv", "'co2'")


def test_aggregate_then_solve(project, tmp_path):
    database = project.parent / "resources" / "gtap"
    (tmp_path / "map.yaml").write_text("regions: {'A, \"5%\"': [XAA, XAB], Rest: '*'}\n")
    assert (
        opengidd("aggregate", database, tmp_path / "map.yaml", "--out", tmp_path / "db").returncode
        == 0
    )
    again = opengidd("aggregate", database, tmp_path / "map.yaml", "--out", tmp_path / "db")
    assert_clean_failure(again, "already holds HAR files")

    shock, out = tmp_path / "shock.yaml", tmp_path / "out.csv"
    shock.write_text("shocks: [{variable: import_tariff, scale_power: 1.1, region: Rest}]\n")
    assert "2 regions" in opengidd("solve", tmp_path / "db", shock, "--out", out).stdout
    values = pd.read_csv(out, keep_default_na=False, index_col=[0, 1])["value"].to_dict()
    assert (values["tm", "Food|Rest"], values["tm", 'Food|A, "5%"']) == (10, 0)
    assert values["tot", "Rest"] > 0 > values["WEV", ""]


def test_solve_names_the_file_at_fault_and_writes_nothing(project, tmp_path):
    database = shutil.copytree(project.parent / "resources" / "gtap", tmp_path / "db")
    shock, out = tmp_path / "shock.yaml", tmp_path / "out.csv"
    shock.write_text("shocks: [{variable: import_tariff, scale_rate: 0, commodity: Fod}]\n")
    assert_clean_failure(opengidd("solve", database, shock, "--out", out), "shock.yaml", "'Food'")
    (database / "basedata.har").write_bytes((database / "basedata.har").read_bytes()[:2000])
    assert_clean_failure(
        opengidd("solve", database, shock, "--out", out), "basedata.har, header EVFB: truncated"
    )
    assert not out.exists()
