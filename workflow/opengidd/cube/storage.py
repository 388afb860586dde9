"""Write and open the cube."""

from numbers import Integral
from pathlib import Path

import xarray as xr

from opengidd.core.errors import InputError
from opengidd.cube.layout import FORMAT_VERSION
from opengidd.files.storage import PathLike, atomic


def write_cube(cube: xr.Dataset, path: PathLike) -> None:
    """Write compressed NetCDF-4, in chunks of one scenario and year."""
    encoding: dict[object, dict[str, object]] = {
        name: {"zlib": True, "complevel": 3, "chunksizes": (1, 1, *values.shape[2:])}
        for name, values in cube.data_vars.items()
        if values.ndim > 2
    }
    encoding["line"] = {"_FillValue": None}
    with atomic(path) as draft:
        cube.to_netcdf(draft, engine="netcdf4", encoding=encoding)


def open_cube(path: PathLike) -> xr.Dataset:
    """Open `cube.nc`, or the results folder that holds it. Values are read as they are used."""
    path = Path(path)
    if path.is_dir():
        path = path / "cube.nc"
    try:
        cube = xr.open_dataset(path, engine="netcdf4")
    except OSError as error:
        raise InputError(
            f"{path}: cannot be opened as NetCDF ({error.strerror}). Give the cube.nc of a run."
        ) from None
    found = cube.attrs.get("format_version")
    if isinstance(found, str) and found.isdigit():
        found = int(found)
    if isinstance(found, Integral) and int(found) <= FORMAT_VERSION:
        return cube
    cube.close()
    if found is None:
        raise InputError(f"{path}: not an OpenGIDD cube. Give the cube.nc of a run.")
    raise InputError(
        f"{path}: the cube has format version {found}, newer than the {FORMAT_VERSION} that this "
        "release reads. Upgrade OpenGIDD."
    )
