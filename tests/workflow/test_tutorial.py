import re
import shutil

import pandas as pd
import pytest
from tests.support import ROOT, opengidd
from tests.workflow.report_checks import run_page


def test_the_tutorial(project, tmp_path, monkeypatch):
    monkeypatch.chdir(folder := shutil.copytree(project.parent, tmp_path / "my_project"))
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setenv("MPLCONFIGDIR", str(tmp_path))
    found = run_page(page := ROOT / "docs" / "tutorial.md")
    added = found["added"][2050]
    assert added["protected"] < added["hot"]
    assert 0 < found["low"][-1] < added["hot"] < found["high"][-1]
    paid = found["costs"].query("area == 'World' and year == 2050").iloc[0]
    assert paid["cost"] == pytest.approx(0.05 * 365 * 1e6 * found["poor"][2050]["hot"], rel=0.05)
    assert (folder / "added_poor.png").stat().st_size > 10_000

    assert len(found["states"]) == 4 and (found["states"]["change_from_baseline"] > 0).all()
    (command,) = re.findall(r"^opengidd (households .*)", page.read_text(), re.MULTILINE)
    assert opengidd(*command.split()).returncode == 0
    assert pd.read_stata("drought.dta")["hhid"].is_unique


def test_the_shipped_country_study(tmp_path):
    result = opengidd("run", ROOT / "config" / "country.yaml", "--results", tmp_path)
    assert result.returncode == 0 and "World" not in result.stdout, result.stderr
    table = pd.read_csv(tmp_path / "tables" / "national_poverty.csv").query("group == 'all'")
    assert table["headcount"].iloc[0] == pytest.approx(0.3, abs=0.001)
    assert table.query("scenario == 'drought' and year == 2022")["change_from_baseline"].item() > 0
