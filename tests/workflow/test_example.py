import subprocess
import sys

import pytest
from tests.support import ROOT, opengidd
from tests.workflow.cube_checks import check_results
from tests.workflow.strata_checks import check_strata


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a folder")
    result = opengidd("run", "--cores", 2, cwd=folder)
    assert result.returncode == 0, result.stderr
    return folder / "results" / "example", result


def test_the_example(run):
    results, output = run
    cube = check_results(results, pass_through=1.0)
    assert list(cube["scenario"]) == ["baseline", "free_trade"]
    assert (cube.sizes["country"], (cube["evidence"] == "survey").sum()) == (12, 7)
    assert (cube["mean_welfare"][1, -1] != cube["mean_welfare"][0, -1]).all()
    check_strata(results)
    assert "FICTIONAL" in output.stdout and str(results / "cube.nc") in output.stdout
    assert "Solving baseline: 2040" in output.stderr


def test_plain_snakemake_finds_the_same_run_up_to_date(run):
    results, _ = run
    written = (results / "cube.nc").stat().st_mtime_ns
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--cores",
        "all",
        "--config",
        f"results={results}",
    ]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert "Nothing to be done" in result.stdout + result.stderr
    assert (results / "cube.nc").stat().st_mtime_ns == written
