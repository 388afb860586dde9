"""Write and open the cube."""

import hashlib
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
from opengidd.files.storage import PathLike, atomic, sha256, write_text

_NAME_BYTES = 64
"""Kept for each scenario's name, so that a later one may be longer than the first ones."""

xr.register_dataset_accessor("gidd")(Analysis)


def write_cube(cube: xr.Dataset, path: PathLike, record: Path | None = None) -> None:
    """Write compressed NetCDF-4, in chunks of one scenario and year.

    `record` keeps digests of the file and of what it holds. If they show that the last file holds
    the first scenarios already, only the others are compressed.
    """
    digests = _digests(cube) if record else []
    held = _scenarios_held(cube, digests, path, record) if record else 0
    with atomic(path) as draft:
        try:
            if held:
                shutil.copyfile(path, draft)
                _add_scenarios(draft, cube, held)
            else:
                _write_whole(draft, cube)
        except RuntimeError as error:  # how netCDF4 reports a full disk
            raise OSError(str(error)) from None
        if record:
            write_text(f"{digests[-1]} {sha256(draft)}", record)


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


def _scenarios_held(cube: xr.Dataset, digests: list[str], path: PathLike, record: Path) -> int:
    """Count the cube's first scenarios that the last file holds, if it is as it was written."""
    if _names(cube["scenario"].variable).dtype.itemsize > _NAME_BYTES:
        return 0
    with suppress(OSError, ValueError):  # either file is gone, or the record is garbled
        content, file = record.read_text(encoding="utf-8").split()
        if content in digests and file == sha256(path):
            return digests.index(content) + 1
    return 0


def _digests(cube: xr.Dataset) -> list[str]:
    """Digest the variables of the cube's first scenario, then of its first two, and so on."""
    running, found = hashlib.sha256(), []
    for row in range(cube.sizes["scenario"]):
        for name, variable in cube.variables.items():
            own = variable.isel(scenario=row, missing_dims="ignore")
            running.update(repr((name, variable.dims, own.shape, own.dtype, own.attrs)).encode())
            is_text = own.dtype.kind in "OUT"
            running.update(
                repr(own.values.tolist()).encode() if is_text else own.values.ravel().data
            )
        found.append(running.hexdigest())
    return found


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
