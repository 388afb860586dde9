"""Snakemake's own options, users' rules and profiles, and a contributor's new measure."""

import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from tests.report.browser import chromium
from tests.support import ROOT

from opengidd.pipeline import launch


def snakemake(*options, cwd=ROOT):
    command = [sys.executable, "-m", "snakemake", "--cores", "2", *map(str, options)]
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    return result.returncode, result.stdout + result.stderr


def test_nothing_that_only_looks_writes(small):
    def files():
        found = (p for p in small.results.rglob("*") if p.is_file() and ".snakemake" not in p.parts)
        return {path: (path.stat().st_mtime_ns, path.stat().st_size) for path in found}

    before, config = files(), (small.folder / "config.yaml").read_text()
    small.configure(poverty_lines=[5])
    said = {
        flag: small.run("--", flag).stdout for flag in ("--dag", "--lint", "--list-rules", "-n")
    }
    assert files() == before and "digraph" in said["--dag"]
    assert "solve_scenario (Solve the world model for one scenario" in said["--list-rules"]
    assert all("(" in line for line in said["--list-rules"].splitlines())

    small.run("--", "--touch")
    assert {path for path in files().keys() ^ before.keys() if path.suffix != ".log"} == set()
    (small.folder / "config.yaml").write_text(config)
    assert "Nothing has changed" in small.progress()
    small.configure(poverty_lines=[5])
    assert "Simulating" in small.progress() and list(small.cube()["line"]) == [5]


def test_the_manuals_own_rule_redoes_nothing_and_never_gets_a_stale_cube(small, tmp_path):
    page = (ROOT / "docs" / "clusters.md").read_text(encoding="utf-8")
    (snakefile,) = re.findall(r"```snakemake\n(.*?)```", page, re.DOTALL)
    paths = {"file": str(small.folder / "config.yaml"), "results": str(small.results)}
    snakefile = re.sub(r'(config\["opengidd"\] = ).*', lambda m: f"{m[1]}{paths}", snakefile)
    (tmp_path / "Snakefile").write_text(f'{snakefile}\nonstart:\n    print("their own start")\n')

    def lines():
        status, said = snakemake(cwd=tmp_path)
        assert status == 0, said
        return set(pd.read_csv(small.results / "mine" / "poor.csv")["line"]), said

    found, said = lines()
    assert found == {3, 4.2, 8.3} and "their own start" in said and "opengidd: " not in said
    assert "Nothing to be done" in lines()[1]
    small.configure(poverty_lines=[5])
    shutil.rmtree(small.results / ".snakemake")  # so Snakemake has no record of its own to go by
    found, said = lines()
    assert found == {5} and "Simulating" in said and "Solving" not in said
    assert "Simulating" not in small.progress() and "Nothing to be done" in lines()[1]


def test_a_module_is_refused_in_a_sentence(tmp_path):
    module = f'module gidd:\n    snakefile: "{ROOT / "Snakefile"}"\nuse rule * from gidd\n'
    (tmp_path / "Snakefile").write_text(module)
    status, said = snakemake(cwd=tmp_path)
    assert status == 1 and "take it with 'include:'" in said and "Traceback" not in said
    assert not (tmp_path / "results").exists()


def test_other_workflows_profiles_do_not_take_over(small, monkeypatch, capsys):
    (small.folder / "slurm").mkdir()
    (small.folder / "slurm" / "config.yaml").write_text("executor: no-such-queue")
    (small.results / "report.html").unlink()
    result = small.run(env=os.environ | {"SNAKEMAKE_PROFILE": str(small.folder / "slurm")})
    assert result.returncode == 0 and (small.results / "report.html").exists()

    monkeypatch.chdir(small.folder)
    assert launch._profile_folder("slurm") == ROOT / "workflow" / "profiles" / "slurm"
    assert "--profile ./slurm" in capsys.readouterr().err
    assert launch._profile_folder("./slurm") == small.folder / "slurm"


def test_a_new_measure_is_one_entry(small, tmp_path):
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    (entry,) = re.findall(r"```python\n(MEASURES.*?)```", page, re.DOTALL)
    (tmp_path / "sitecustomize.py").write_text(
        f"import numpy as np\nfrom opengidd.cube.measures import *\n{entry}"
    )
    shutil.rmtree(small.results / "work" / "simulate_scenario")  # as a change of the code would
    shutil.rmtree(small.results / "work" / "analyse_scenario")
    small.configure(uncertainty={"draws": 100})
    result = small.run(env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert result.returncode == 0, result.stderr

    cube = small.cube().sel(scenario="baseline", year=2023)
    from_bins = (10 / np.maximum(cube["welfare"], 0.28)).mean("bin")
    np.testing.assert_allclose(cube["gap_to_ten"], from_bins, rtol=0.01)
    world = small.table("inequality").query("area == 'World' and year == 2023")["gap_to_ten"].item()
    assert world == pytest.approx(np.average(from_bins, weights=cube["population"]), rel=0.01)
    drawn = small.table("uncertainty").query("measure == 'gap_to_ten' and area == 'World'")
    low, _, median, _, high = drawn.query("year == 2023")["value"]
    assert low < 0.97 * world < median < 1.03 * world < high
    assert "gap_to_ten" in small.table("countries") and "gap_to_ten_by_step" in cube
    with chromium() as browser:
        browser.open(small.results / "report.html", view="measure=gap_to_ten")
        assert "Gap to $10" in browser.text("#map figcaption") and not browser.problems()
