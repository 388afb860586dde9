"""Write and open the cube."""

import shutil
from contextlib import suppress
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from opengidd.core.errors import InputError
from opengidd.cube.accessor import Analysis
from opengidd.cube.layout import FORMAT_VERSION
from opengidd.files.storage import PathLike, atomic

_NAME_BYTES = 64
"""Kept for each scenario's name, so that a later one may be longer than the first ones."""

xr.register_dataset_accessor("gidd")(Analysis)


def write_cube(cube: xr.Dataset, path: PathLike) -> None:
    """Write compressed NetCDF-4, in chunks of one scenario and year.

    If the cube at that path holds the first scenarios already, only the others are compressed.
    """
    with atomic(path) as draft:
        try:
            if held := _scenarios_held(Path(path), cube):
                shutil.copyfile(path, draft)
                _add_scenarios(draft, cube, held)
            else:
                _write_whole(draft, cube)
        except RuntimeError as error:  # how netCDF4 reports a full disk
            raise OSError(str(error)) from None


def _write_whole(path: Path, cube: xr.Dataset) -> None:
    encoding: dict[object, dict[str, object]] = {
        name: {"zlib": True, "complevel": 1, "chunksizes": (1, 1, *values.shape[2:])}
        for name, values in cube.data_vars.items()
        if values.ndim > 2
    }
    for name, variable in cube.variables.items():
        # CF wants a coordinate variable to be a number and never missing. Text is characters: with
        # strings, HDF5 can crash a notebook that has opened the same file several times.
        if variable.dtype.kind in "OUT":
            encoding[name] = {"dtype": "S1", "char_dim_name": f"{name}_characters"}
        elif name in cube.coords:
            encoding[name] = {"_FillValue": None}
    grows = ["scenario"] if "scenario" in cube.dims else []
    named = {n: _names(cube.variables[n]) for n in ("scenario", "baseline_of") if n in cube}
    cube.assign(named).to_netcdf(path, engine="netcdf4", encoding=encoding, unlimited_dims=grows)


def _names(labels: xr.Variable) -> xr.Variable:
    encoded = np.char.encode(labels.values.astype(str), "utf-8")
    padded = encoded.astype(f"S{max(encoded.dtype.itemsize, _NAME_BYTES)}")
    return xr.Variable(labels.dims, padded, labels.attrs | {"_Encoding": "utf-8"})


def _scenarios_held(path: Path, cube: xr.Dataset) -> int:
    """Count the scenarios of a file that equals the cube's first ones, and has room for more."""
    with suppress(InputError, OSError, RuntimeError, ValueError), open_cube(path) as old:
        count = old.sizes.get("scenario", 0)
        first = cube.isel(scenario=slice(count), missing_dims="ignore")
        by_size = sorted(first.variables.items(), key=lambda each: each[1].size)
        if (
            old.encoding.get("unlimited_dims") == {"scenario"}
            and _names(cube["scenario"].variable).dtype.itemsize == _NAME_BYTES
            and old.variables.keys() == cube.variables.keys()
            and all(_same(old.variables[name], own) for name, own in by_size)
        ):
            return count
    return 0


def _same(stored: xr.Variable, own: xr.Variable) -> bool:
    if (stored.dims, stored.attrs) != (own.dims, own.attrs):
        return False
    if own.dtype.kind != "f" or own.ndim < 3 or stored.shape != own.shape:
        return stored.equals(own)
    pairs = ((stored[row].values, values) for row, values in enumerate(own.values))  # less memory
    return all(((old == new) | (np.isnan(old) & np.isnan(new))).all() for old, new in pairs)


def _add_scenarios(path: Path, cube: xr.Dataset, held: int) -> None:
    import netCDF4

    with netCDF4.Dataset(path, "a") as file:
        for attribute in file.ncattrs():
            file.delncattr(attribute)
        file.setncatts(cube.attrs)
        for name, own in cube.variables.items():
            if "scenario" in own.dims and own.sizes["scenario"] > held:
                values = own.values[held:]
                file[str(name)][held:] = values.astype(str) if own.dtype.kind in "OU" else values


def open_cube(path: PathLike, *, dask: bool = False) -> xr.Dataset:
    """Open `cube.nc`, or the results folder that holds it. Values are read as they are used.

    The dataset's `gidd` attribute analyses it. With `dask`, its numbers are Dask arrays in chunks
    of one scenario, so that arithmetic on a whole cube need not fit in memory.
    """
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
        for name, labels in list(cube.variables.items()):
            if labels.dtype == object:
                cube[name] = (labels.dims, labels.to_numpy().astype(str), labels.attrs)
        return _in_chunks(cube) if dask else cube
    cube.close()
    if found is None:
        raise InputError(f"{path}: not an OpenGIDD cube. Give the cube.nc of a run.")
    raise InputError(
        f"{path}: the cube has format version {found}, newer than the {FORMAT_VERSION} that this "
        "release reads. Upgrade OpenGIDD."
    )


def _in_chunks(cube: xr.Dataset) -> xr.Dataset:
    from dask.utils import SerializableLock

    one_reader: Any = SerializableLock("opengidd")  # netCDF4 is not safe under threads
    for name, values in list(cube.data_vars.items()):
        if values.ndim > 2:
            cube[name] = values.chunk({"scenario": 1}, lock=one_reader)
    return cube
