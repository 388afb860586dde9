import pytest
import xarray as xr

from opengidd import OpenGIDDError, open_cube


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
