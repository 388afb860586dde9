import tracemalloc
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr
from tests.cube.fictional import fictional_world

from opengidd import OpenGIDDError, open_cube
from opengidd.core.errors import InputError
from opengidd.cube import storage
from opengidd.cube.storage import write_cube

FORMAT_1 = Path(__file__).with_name("format_1.nc")
"""`fictional_world()`, as the first release measured and wrote it. Never write it again."""


@pytest.mark.parametrize(
    ("attributes", "message"),
    [({"format_version": 99}, "format version 99.*Upgrade"), ({}, "not an OpenGIDD cube")],
)
def test_other_files_are_refused(tmp_path, attributes, message):
    xr.Dataset(attrs=attributes).to_netcdf(tmp_path / "cube.nc")
    with pytest.raises(OpenGIDDError, match=message):
        open_cube(tmp_path)


def test_a_missing_cube_is_named(tmp_path):
    with pytest.raises(OpenGIDDError, match="cube.nc: cannot be opened"):
        open_cube(tmp_path)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    cube, _ = fictional_world(shocks={"baseline": 0, "sécheresse": 0.05})
    path = tmp_path_factory.mktemp("cube") / "cube.nc"
    write_cube(cube, path)
    return cube, path


def test_a_cube_reads_back_with_or_without_opengidd(written):
    cube, path = written
    with open_cube(path) as ours, xr.open_dataset(path) as plain:
        assert type(ours) is xr.Dataset and ours["country"].dtype.kind == "U"
        xr.testing.assert_identical(ours, cube)
        place = {"scenario": "sécheresse", "year": 2050, "country": "XAB"}
        assert ours["gini"].sel(place).item() == plain["gini"].sel(place).item()


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_cube_can_be_open_several_times(tmp_path):
    """HDF5 crashed on strings of variable length, after the handle that first read them closed."""
    write_cube(fictional_world()[0], tmp_path / "cube.nc")
    rng, held = np.random.default_rng(0), []
    for _ in range(40):
        held.append(open_cube(tmp_path))
        assert held[-1]["evidence"].dtype.kind == "U"
        while held and rng.random() < 0.45:
            held.pop(rng.integers(len(held))).close()


def test_the_cube_passes_the_cf_checker(written):
    from compliance_checker.cf.cf import CF1_8Check
    from compliance_checker.suite import CheckSuite

    suite = CheckSuite()
    suite.checkers = {"cf:1.8": CF1_8Check}
    with netCDF4.Dataset(written[1]) as file:
        results, crashes = suite.run_all(file, ["cf:1.8"])["cf:1.8"]
    assert results and not crashes
    assert [result.msgs for result in results if result.value[0] != result.value[1]] == []


def test_dask_gives_the_same_numbers(written):
    cube, path = written
    with open_cube(path, dask=True) as lazy:
        assert lazy["welfare"].chunks[0] == (1, 1)
        xr.testing.assert_allclose(lazy["welfare"].mean("bin").compute(), cube["mean_welfare"])
        xr.testing.assert_equal(lazy.gidd.inequality(), cube.gidd.inequality())


def test_one_slice_of_100_scenarios_reads_no_other(written, tmp_path):
    names = ["welfare", "population", "mean_welfare", "gini", "theil", "mld", "floored"]
    large = written[0][names].isel(scenario=[0] * 100, country=[0, 1, 2, 3] * 2)
    large = large.assign_coords(scenario=[f"s{n}" for n in range(100)], country=list("ABCDEFGH"))
    large.to_netcdf(tmp_path / "cube.nc")
    open_cube(written[1]).gidd.inequality()  # imports are not counted
    tracemalloc.start()
    with open_cube(tmp_path) as cube:
        gini = cube.sel(scenario="s57", year=2050).gidd.inequality()["gini"].item()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert gini == pytest.approx(written[0].gidd.inequality()["gini"][0, 1].item(), abs=1e-4)
    assert peak < large["welfare"].nbytes / 4


def test_a_cube_of_the_first_release_opens_whole():
    with open_cube(FORMAT_1) as old, xr.open_dataset(FORMAT_1) as plain:
        xr.testing.assert_identical(old, plain)
        assert old.attrs["format_version"] == 1 and "baseline_of" not in old
        assert set(old.variables) <= set(fictional_world()[0].variables)


def test_a_cube_of_the_first_release_is_analysed():
    with open_cube(FORMAT_1) as old:
        gidd, mean = old.gidd, old.gidd.inequality()["mean_welfare"]
        poor = (old["headcount"] * old["population"]).sum("country")
        np.testing.assert_allclose(gidd.poverty()["poor"], poor)
        steps = gidd.steps("poor")
        assert list(steps["step"]) == ["demography", "migration", "wage_gaps", "growth"]
        np.testing.assert_allclose(steps.sum("step"), poor - poor.sel(year=2020), atol=1e-3)
        np.testing.assert_allclose(gidd.incidence(groups=1)[..., 0], mean / mean[0] - 1, atol=1e-12)
        assert gidd.decompose("theil", "segment").notnull().all()
        assert gidd.decompose("gini", "segment", where="XAA").notnull().all()
        assert gidd.convergence()["gini"].notnull().all()
        for ask in (
            lambda: gidd.decompose("gini", "segment"),
            lambda: gidd.steps("gini"),
            lambda: gidd.atkinson(2),
        ):
            with pytest.raises(OpenGIDDError, match="has no .* earlier release .* run"):
                ask()


def test_every_method_answers_on_the_example_of_release_bf16a70():
    """The file is that release's own, but for the folders in `input_sha256`."""
    arguments = {"atkinson": [2], "extended_gini": [3], "quantiles": [0.5], "poverty_change": [3]}
    arguments |= {"classes": [5, 20], "growth_needed": [0.03, 2050]}
    with open_cube(FORMAT_1.with_name("example_bf16a70.nc")) as old:
        methods = [name for name in vars(type(old.gidd)) if not name.startswith("_")]
        methods.remove("uncertainty")
        with pytest.raises(OpenGIDDError, match="no ranges. Add 'uncertainty"):
            old.gidd.uncertainty()
        assert len(methods) >= 13
        for name in methods:
            found = getattr(old.gidd, name)(*arguments.get(name, []))
            found = found.isel(year=slice(1, None)) if name == "indicators" else found
            found = found.to_dataarray() if isinstance(found, xr.Dataset) else found
            assert np.isfinite(found).all(), name
        poor = (old["headcount"] * old["population"]).sum("country")
        np.testing.assert_allclose(old.gidd.poverty()["poor"], poor)
        np.testing.assert_allclose(old.gidd.steps("poor").sum("step"), poor - poor[:, 0], atol=1e-3)


def test_the_example_of_release_65f55ce_opens_whole_with_its_ranges_and_its_transfer():
    """The file is that release's own, but for the folders in `input_sha256`."""
    path = FORMAT_1.with_name("example_65f55ce.nc")
    arguments = {"atkinson": [2], "extended_gini": [3], "quantiles": [0.5], "poverty_change": [3]}
    arguments |= {"classes": [5, 20], "growth_needed": [0.03, 2050]}
    with open_cube(path) as old, xr.open_dataset(path) as plain:
        xr.testing.assert_identical(old, plain)
        assert old.attrs["opengidd_version"] == "0.1.0"
        for name in (name for name in vars(type(old.gidd)) if not name.startswith("_")):
            found = getattr(old.gidd, name)(*arguments.get(name, []))
            found = found.isel(year=slice(1, None)) if name == "indicators" else found
            values = found.values() if isinstance(found, xr.Dataset) else [found]
            assert all(np.isfinite(each).all() for each in values), name
        place = {"scenario": "transfer", "year": 2030, "line": 3}
        assert old.gidd.steps("poor").sel(place).sel(step="transfer") < 0
        low, high = old.gidd.uncertainty()["poor"].sel(place).sel(quantile=[0.1, 0.9])
        assert low < old.gidd.poverty()["poor"].sel(place) < high


def test_a_cube_says_which_steps_it_has(written):
    cube = written[0].assign_coords(step=["base_year", "a", "b", "c", "growth", "d"])
    cube["step"].attrs["all_steps"] = "base_year a b c growth d"
    np.testing.assert_array_equal(cube.gidd.steps("theil"), written[0].gidd.steps("theil"))


def test_added_scenarios_give_the_cube_that_a_fresh_write_does(tmp_path, monkeypatch):
    cube, _ = fictional_world(shocks={"baseline": 0, "hot": 0.02, "une longue sécheresse": 0.05})
    changed = cube.assign(welfare=cube["welfare"] * (1 + 1e-15 * (cube["scenario"] == "hot")))
    whole, wrote_whole = storage._write_whole, []
    monkeypatch.setattr(storage, "_write_whole", lambda *a: wrote_whole.append(1) or whole(*a))
    first = cube.isel(scenario=[0]).assign_attrs(gone="later")
    for each, again in ((first, 1), (cube, 0), (cube, 0), (changed, 1), (first, 1)):
        wrote_whole.clear()
        write_cube(each, tmp_path / "kept.nc", tmp_path / "record")
        assert len(wrote_whole) == again
        whole(tmp_path / "fresh.nc", each)
        with open_cube(tmp_path / "kept.nc") as kept, open_cube(tmp_path / "fresh.nc") as fresh:
            xr.testing.assert_identical(kept, fresh)
            assert list(kept["scenario"]) == list(each["scenario"])


@pytest.mark.parametrize("fault", ["edited", "deleted", "garbled record", "long name"])
def test_a_last_cube_that_cannot_be_added_to_is_written_again(tmp_path, fault):
    added = "a very long drought " * 4 if fault == "long name" else "hot"
    cube, _ = fictional_world(shocks={"baseline": 0, added: 0.02})
    path, record = tmp_path / "cube.nc", tmp_path / "record"
    write_cube(cube.isel(scenario=[0]), path, record)
    if fault == "edited":
        with netCDF4.Dataset(path, "a") as file:
            file["gini"][0, 0, 0] = 0.99
    elif fault == "deleted":
        path.unlink()
    elif fault == "garbled record":
        record.write_bytes(b"\xff")
    write_cube(cube, path, record)
    with open_cube(path) as kept:
        np.testing.assert_array_equal(kept["gini"], cube["gini"])
        assert list(kept["scenario"]) == ["baseline", added]


def test_ranges_by_region_are_refused_for_a_part_of_one():
    with open_cube(Path(__file__).with_name("example_65f55ce.nc")) as old:
        cube = old.assign_attrs(groups='{"G": ["XAA"]}')
        region = cube["region"].sel(country="XAA").item()
        assert cube.gidd.uncertainty(where=region, by="region")["region"].item() == region
        with pytest.raises(InputError, match="no ranges by region for G"):
            cube.gidd.uncertainty(where="G", by="region")
