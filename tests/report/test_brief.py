"""A brief's sentences, from a fictional cube."""

import pandas as pd
import pytest
from tests.cube.fictional import fictional_world

from opengidd.cli.brief import write_brief
from opengidd.core.errors import InputError
from opengidd.cube.reading import Reader
from opengidd.cube.storage import write_cube
from opengidd.report.brief import Brief


@pytest.fixture(scope="module")
def cube():
    shocks = {"baseline": 0.0, "slow": 0.2, "worse": 0.3}
    baselines = {"baseline": "baseline", "slow": "slow", "worse": "slow"}
    made = fictional_world(shocks=shocks, baselines=baselines)[0]
    return made.assign(children=made["population"] / 3, child_headcount=made["headcount"])


def test_a_second_baseline_says_what_it_is_compared_with(cube):
    rows = Brief(Reader(cube), "XAA", {}).scenarios()
    assert [row[0] for row in rows] == ["slow, against baseline", "worse"]


def test_farm_shares_leave_out_the_countries_whose_work_is_unknown(cube):
    known = cube.sel(country=["XAA", "XAB", "XAC"])
    some, whole = (Brief(Reader(each), "World", {}).who() for each in (cube, known))
    assert "Where their work is known" in some and "Where" not in whole
    assert some.partition(" held ")[2][:50] == whole.partition(" held ")[2][:50]


def test_a_study_has_no_brief_for_a_region(cube, tmp_path):
    write_cube(cube.sel(country=["XAA", "XAC"]).assign_attrs(whole_world=0), tmp_path / "cube.nc")
    (tmp_path / "tables").mkdir()
    for name in ("indicators", "notes"):
        pd.DataFrame({"area": ["XAA"]}).to_csv(tmp_path / "tables" / f"{name}.csv")
    with pytest.raises(InputError, match="not all of South"):
        write_brief(tmp_path, "South", tmp_path / "south.html")
