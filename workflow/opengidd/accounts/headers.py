"""Checked access to the headers of one GTAP file."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from opengidd.accounts.layout import NEGATIVE, SIGNED, Stored
from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError, listing
from opengidd.files.har import Header, read_har

Names = tuple[str, ...]


class HeaderFile:
    """A HAR file whose arrays come back in the order of the sets that are asked for."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._headers = read_har(path)

    def __contains__(self, name: str) -> bool:
        return name in self._headers

    def header(self, name: str) -> Header:
        if name not in self._headers:
            raise InputError(
                f"{self.path}: header {name} is missing. Export the database again with it."
            )
        return self._headers[name]

    def names(self, name: str) -> Names:
        return tuple(str(item) for item in self.header(name).values.ravel())

    def elements(self, name: str) -> Names:
        """Return the elements of a set, which must differ by more than letter case."""
        names = self.names(name)
        if not names or len({element.lower() for element in names}) < len(names):
            raise InputError(
                f"{self.path}, header {name}: the set is empty or repeats a name. Correct it."
            )
        return names

    def field(self, stored: Stored, axes: Mapping[str, Names]) -> Floats:
        """Return a header with the region axis first. `axes` gives the set of each letter."""
        names = [axes[letter] for letter in stored.axes]
        if stored.default is not None and stored.header not in self:
            values = np.full([len(axis) for axis in names], stored.default)
        else:
            values = self.array(stored.header, *names, signed=stored.header in SIGNED)
        return np.ascontiguousarray(np.moveaxis(values, -1, 0) if "r" in stored.axes else values)

    def parameter(self, stored: Stored, axes: Mapping[str, Names]) -> Floats:
        """As `field`, for a parameter that may be stored once for all regions."""
        common = stored._replace(axes=stored.axes[:-1])
        if (
            len(stored.axes) == 2
            and stored.header in self
            and self.header(stored.header).values.ndim == 1
        ):
            values = np.tile(self.field(common, axes), (len(axes["r"]), 1))
        else:
            values = self.field(stored, axes)
        if stored.header in NEGATIVE and values.max() > 0:
            raise InputError(
                f"{self.path}, header {stored.header}: found {values.max():g}, but GTAP's "
                "elasticities of transformation are zero or negative. Change its sign."
            )
        return values

    def array(self, name: str, *axes: Names, signed: bool = False) -> Floats:
        """Return a numeric header in double precision. Labels match in any letter case."""
        header = self.header(name)
        shape = tuple(len(axis) for axis in axes)
        values = header.values
        if values.dtype.kind == "U" or _beyond_one(values.shape) != _beyond_one(shape):
            raise InputError(
                f"{self.path}, header {name}: its shape is {values.shape}, but the sets give "
                f"{shape}. Use data, sets and parameters of one aggregation."
            )
        values = values.reshape(shape).astype(float)
        if len(header.sets) == len(axes):
            for number, ((_, stored), wanted) in enumerate(zip(header.sets, axes, strict=True)):
                if stored and stored != wanted:
                    values = values.take(self.positions(name, stored, wanted), axis=number)
        # Aggregation programs leave specks below zero.
        lowest = -np.inf if signed else -1e-7 * np.abs(values).max(initial=0)
        wrong = ~np.isfinite(values) | (values < lowest)
        if wrong.any():
            cell = tuple(np.argwhere(wrong)[0])
            place = ", ".join(axis[i] for axis, i in zip(axes, cell, strict=True))
            raise InputError(
                f"{self.path}, header {name} ({place}): {values[cell]:g} is not possible there. "
                "Correct that cell."
            )
        return values if signed else np.maximum(values, 0)

    def positions(self, name: str, stored: Sequence[str], wanted: Sequence[str]) -> list[int]:
        """Return where each wanted element stands among the stored ones."""
        index = {label.lower(): number for number, label in enumerate(stored)}
        absent = [label for label in wanted if label.lower() not in index]
        if absent:
            raise InputError(
                f"{self.path}, header {name}: no element {listing(absent)}. "
                "Use data, sets and parameters of one aggregation."
            )
        return [index[label.lower()] for label in wanted]


def _beyond_one(shape: tuple[int, ...]) -> list[int]:
    return [size for size in shape if size != 1]
