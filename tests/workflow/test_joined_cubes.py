"""Cubes that users join and share."""

import json

import numpy as np
import pytest
import xarray as xr

from opengidd import OpenGIDDError


@pytest.mark.parametrize("dim", ["scenario", "year"])
def test_a_cube_joined_from_its_parts_gives_the_same_answers(clean, dim):
    cube = xr.concat([clean, clean.assign_coords(scenario=["other"])], "scenario", "minimal")
    parts = [cube.sel({dim: [label]}) for label in cube[dim].to_numpy()]
    joined = xr.concat(parts, dim, data_vars="all")
    xr.testing.assert_allclose(joined.gidd.poverty(by="region"), cube.gidd.poverty(by="region"))


@pytest.mark.parametrize(("dim", "words"), [("scenario", "other names"), ("run", "isel")])
def test_an_ambiguous_join_says_what_to_do(clean, dim, words):
    with pytest.raises(OpenGIDDError, match=words):
        xr.concat([clean, clean], dim, data_vars="all").gidd.poverty(3.0)


def test_each_scenario_of_a_join_keeps_the_baseline_of_its_own_run(small):
    first, fairer = small.cube(), {"inequality": {"yearly_change": -0.01}}  # the means stay
    small.configure(microsimulation=fairer, scenarios={"fast": {"extra_growth": {"points": 1}}})
    small.progress()
    second = small.cube().drop_sel(step="inequality")
    second = second.assign_coords(scenario=second["scenario"] + "_fairer")
    joined = xr.concat([first, second], "scenario", data_vars="minimal")
    alone = small.cube().gidd.poverty_change(4.2)
    np.testing.assert_allclose(joined.gidd.poverty_change(4.2)[1:], alone, atol=1e-12)
    with pytest.raises(OpenGIDDError, match="_fairer' is of another run than 'baseline'"):
        joined.drop_sel(scenario="baseline_fairer").gidd.poverty_change(4.2)


def test_the_order_of_years_changes_no_answer(clean):
    needed = clean.gidd.growth_needed(0.03, 2045)
    xr.testing.assert_allclose(clean.sortby("year", False).gidd.growth_needed(0.03, 2045), needed)
    with pytest.raises(OpenGIDDError, match="This compares with 2020"):
        clean.isel(year=[-1]).gidd.growth_needed(0.03, 2045)


def test_where_takes_the_cubes_own_coordinate(clean):
    own, listed = clean["country"][:2], clean["country"].to_numpy()[:2].tolist()
    xr.testing.assert_equal(clean.gidd.poverty(where=own), clean.gidd.poverty(where=listed))


def test_a_cube_names_no_folder_above_its_project(first_run, clean):
    assert "resources/surveys/xab.dta" in json.loads(clean.attrs["input_sha256"])
    assert str(first_run[0].folder.parent) not in str(clean.attrs)


def test_a_control_character_in_a_name_becomes_a_space(small):
    path = small.folder / "resources" / "drivers" / "countries.csv"
    name = small.cube()["country_name"].sel(country="XAB").item()
    path.write_text(path.read_text().replace(name, "Upper\vLand"))
    small.progress()
    assert small.cube()["country_name"].sel(country="XAB").item() == "Upper Land"
