from tests.support import ROOT, opengidd
from tests.workflow.cube_checks import check_results

OFFICIAL_HEADCOUNT = 0.191  # PIP, the world in 2011, at $3.00


def test_the_real_world_on_gtap_9(data, tmp_path):
    result = opengidd("run", ROOT / "config" / "gtap.yaml", "--data", data, "--results", tmp_path)
    assert result.returncode == 0, result.stderr
    print(result.stdout)
    cube = check_results(tmp_path, pass_through=0.7)
    assert cube.sizes["country"] >= 150
    assert {2011, 2030, 2050} <= set(cube["year"].to_numpy())
    assert list(cube["country"][cube["evidence"] == "survey"]) == ["MEX", "VNM"]
    base = cube.sel(scenario="baseline", year=2011, line=3)
    assert abs(base["headcount"].weighted(base["population"]).mean() - OFFICIAL_HEADCOUNT) < 0.015
    assert "INEGI" in cube.attrs["credits"]
    assert "VNM,The survey is not reconciled" in (tmp_path / "tables" / "notes.csv").read_text()
