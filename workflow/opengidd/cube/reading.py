"""Read a cube, or any selection from it, one scenario and year at a time."""

import json
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from numbers import Integral
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from opengidd.core.arrays import Floats, Ints
from opengidd.core.country_codes import country_code
from opengidd.core.errors import InputError, listing, suggestion
from opengidd.cube.layout import BASELINE, BASELINE_INDEX, BINS, PERCENTILES, SEGMENTS, sen_index
from opengidd.cube.measures import MEASURES
from opengidd.cube.pool import Pool, measured_pool, pooled_gini

WORLD, ALL = "World", "All countries"
"""All of a cube's countries, and their name in a study of only some."""
Where = str | Iterable[str] | None
_WHOLE = {"bin": BINS, "percentile": PERCENTILES, "segment": len(SEGMENTS)}


def require_choice(given: object, valid: Iterable[str], what: str) -> None:
    """Stop unless `given` is one of the valid names."""
    valid = list(valid)
    if not isinstance(given, str) or given not in valid:
        raise InputError(f"Unknown {what} '{given}'. {suggestion(given, valid)}")


def _plain(name: object) -> str:
    return str(name).lower().replace("_", " ")


class Reader:
    """Holds only the last few arrays read, so that memory does not grow with the cube."""

    def __init__(self, cube: xr.Dataset) -> None:
        self.cube = cube
        self.labels = lru_cache(None)(self._labels)
        self.scenarios, self.years, self.countries = map(
            self.labels, ("scenario", "year", "country")
        )
        if not (self.scenarios and self.years and self.countries):
            raise InputError("The selection is empty. Keep a scenario, a year and a country.")
        for name in ("country", "scenario", "year"):
            if twice := [each for each, count in Counter(self.labels(name)).items() if count > 1]:
                raise InputError(
                    f"The selection holds a {name} twice: {listing(twice)}. Select each once. To "
                    "join two runs, first give their scenarios other names, with assign_coords."
                )
        sizes = cube.variables["population"].sizes if "population" in cube else {}
        if others := [dim for dim in sizes if dim not in ("scenario", "year", "country")]:
            raise InputError(
                f"The cube has gained the dimension '{others[0]}'. Select one of its values, as in "
                f"cube.isel({others[0]}=0), or join cubes along 'scenario'."
            )
        self.fictional = bool(cube.attrs.get("fictional", 0))
        self.read = lru_cache(96)(self._read)
        self.baseline = lru_cache(None)(self._baseline)
        self._world = lru_cache(3)(self._pool)
        self.pool = lru_cache(32)(lambda s, y, rows: self._world(s, y).take(np.array(rows)))

    def variable(self, name: str) -> xr.Variable:
        if name not in self.cube.variables:
            raise InputError(
                f"The cube has no '{name}', which this needs. If an earlier release wrote it, run "
                "its config again; if it is a selection, keep that variable."
            )
        return self.cube.variables[name]

    def _labels(self, name: str) -> list[Any]:
        """xarray.concat repeats labels along the dimension by which it joins."""
        values = self.variable(name)
        own = "scenario" if name == "baseline_of" else name if name in values.dims else "country"
        for dim in (dim for dim in values.dims if dim != own):
            first = values.isel({dim: 0})
            if not first.broadcast_equals(values):
                raise InputError(
                    f"The cubes that were joined differ in '{name}'. Analyse each alone, or join "
                    "only those of the same countries and data."
                )
            values = first
        return list(np.atleast_1d(values.values).tolist())

    def _read(self, name: str, scenario: str, year: int, *dims: str) -> Floats:
        place = {"scenario": self.scenarios.index(scenario), "year": self.years.index(year)}
        values = self.variable(name).isel(place, missing_dims="ignore").compute()
        if name in ("population", "headcount", "welfare") and values.isnull().any():
            raise InputError(
                f"The cube has gaps in '{name}' under {scenario} in {year}, as when cubes of "
                "different years, countries or lines are joined. Join them with join='inner'."
            )
        for dim in dims:
            if dim in _WHOLE and values.sizes.get(dim) != _WHOLE[dim]:
                raise InputError(f"This needs every {dim}. Do not select by {dim} first.")
        return np.ascontiguousarray(values.set_dims(("country", *dims)).values, float)

    def _pool(self, scenario: str, year: int) -> Pool:
        bins = self.read("welfare", scenario, year, "bin")
        names = ("population", "mean_welfare", "gini", "theil", "mld")
        people, means, *indices = (self.read(name, scenario, year) for name in names)
        return measured_pool(people, bins, means, indices, self.slice(scenario, year).floor)

    def attribute(self, name: str) -> dict[str, Any]:
        """Read one that holds JSON. An older cube may lack it."""
        return dict(json.loads(self.cube.attrs.get(name, "{}")))

    def setting(self, *keys: str) -> Any:
        found: Any = self.attribute("config")
        try:
            for key in keys:
                found = found[key]
        except KeyError:
            raise InputError(
                f"The cube's attributes do not give {'.'.join(keys)}. "
                "Use the cube as open_cube returns it, or a selection from it."
            ) from None
        return found

    @cached_property
    def floor(self) -> float:
        return float(self.setting("microsimulation", "log_floor"))

    @cached_property
    def base_year(self) -> int:
        return int(self.cube.attrs.get("base_year") or self.setting("years", "base"))

    @cached_property
    def last_observed(self) -> int:
        """The latest of the cube's years that is not projected, to compare the others with."""
        until = self.cube.attrs.get("observed_until", self.base_year)
        return int(max((year for year in self.years if year <= until), default=until))

    @cached_property
    def baselines(self) -> dict[str, str]:
        """Each scenario's own baseline. A cube from before these two names has only one."""
        if "baseline_of" not in self.cube.variables and "base_year" not in self.cube.attrs:
            return dict.fromkeys(self.scenarios, BASELINE)
        return dict(zip(self.scenarios, self.labels("baseline_of"), strict=True))

    def _baseline(self, scenario: str, year: int) -> str:
        """In joined cubes, the baseline that a scenario names may be renamed, or another run's."""
        name = self.baselines[scenario]
        if BASELINE_INDEX not in self.cube.variables:
            return name
        wanted = self.read(BASELINE_INDEX, scenario, year)
        matches = partial(np.allclose, wanted, rtol=1e-9, equal_nan=True)
        is_here, is_older = name in self.scenarios, np.isnan(wanted).all()
        if is_older or (is_here and matches(self.read(BASELINE_INDEX, name, year))):
            return name
        for other in self.scenarios:
            if matches(sen_index(*(self.read(n, other, year) for n in ("mean_welfare", "gini")))):
                return other
        if is_here:
            raise InputError(
                f"'{scenario}' is of another run than '{name}', so their gap is not its effect. "
                f"Join its own baseline too, under another name, or give against='{name}'."
            )
        return name

    @cached_property
    def regions(self) -> Any:
        return np.array(self.labels("region"))

    @cached_property
    def named_groups(self) -> dict[str, Ints]:
        """The countries of the Bank's groups, and of the config's."""
        groups = self.attribute("groups")
        found = {
            name: np.flatnonzero(np.isin(self.countries, codes)) for name, codes in groups.items()
        }
        return {name: rows for name, rows in found.items() if rows.size}

    @cached_property
    def titles(self) -> dict[str, str]:
        given = self.attribute("titles")
        return {name: given.get(name, name) for name in self.scenarios}

    @cached_property
    def names(self) -> dict[str, str]:
        """Each country's, by its code."""
        return dict(zip(self.countries, self.labels("country_name"), strict=True))

    @cached_property
    def whole_world(self) -> bool:
        """Whether the run had every country, and not just those of a study."""
        return bool(self.cube.attrs.get("whole_world", 1))

    @property
    def everyone(self) -> str:
        """What readers are told that all its countries are."""
        return WORLD if self.whole_world else self.countries[0] if len(self.countries) == 1 else ALL

    def rows(self, where: Where = None) -> Ints:
        """Return the positions of the countries that these codes, names, regions or groups mean."""
        if where is None:
            return np.arange(len(self.countries))
        if isinstance(where, Iterable) and not isinstance(where, str | xr.DataArray):
            where = list(where)
        names = np.atleast_1d(where).tolist()
        if not names:
            raise InputError("The list of countries is empty. Name one, or leave it out.")
        return np.unique(np.concatenate([self.places[self.place(name)] for name in names]))

    @cached_property
    def places(self) -> dict[str, Ints]:
        """Every area, with its countries."""
        own = {code: np.array([row]) for row, code in enumerate(self.countries)}
        return dict(self.areas()) | self.named_groups | {ALL: self.rows()} | own

    def place(self, name: object) -> str:
        """Return the one of `places` that a name means."""
        if name in self.places:
            return str(name)
        plain = {_plain(known): code for code, known in self.names.items()}
        plain |= {_plain(known): known for known in self.places}
        if found := plain.get(_plain(name)) or plain.get(_plain(country_code(str(name)))):
            return str(found)
        raise InputError(f"Unknown region or country '{name}'. {self.nearest(name)}")

    def nearest(self, name: object) -> str:
        return suggestion(name, [*self.places, *self.labels("country_name")])

    def groups(self, rows: Ints, by: str) -> dict[str, Ints]:
        """Split countries by `country` or by `region`."""
        require_choice(by, ("country", "region"), "grouping")
        if by == "country":
            return {self.countries[row]: np.array([row]) for row in rows}
        own = self.regions[rows]
        return {name: rows[own == name] for name in sorted(set(own.tolist()))}

    def areas(self) -> list[tuple[str, Ints]]:
        """Return the world and each region."""
        return [(WORLD, self.rows()), *self.groups(self.rows(), "region").items()]

    def slice(self, scenario: str, year: int) -> "Slice":
        return Slice(self, scenario, year, self.rows())

    def each(
        self, find: Callable[["Slice"], ArrayLike], where: Where, by: str | None, **axes: Any
    ) -> xr.DataArray:
        """Measure every scenario, year and group. `axes` label what `find` returns.

        One label alone gives no dimension; a list gives one.
        """
        rows = self.rows(where)
        groups = {"": rows} if by is None else self.groups(rows, by)
        values = [
            [[find(Slice(self, s, y, own)) for own in groups.values()] for y in self.years]
            for s in self.scenarios
        ]
        for cache in (self.read, self._world, self.pool):  # else they wait for the cycle collector
            cache.cache_clear()
        labels = {"scenario": self.scenarios, "year": self.years, by or "all": list(groups)}
        labels |= {name: np.atleast_1d(each).tolist() for name, each in axes.items()}
        result = xr.DataArray(np.array(values, float), labels, list(labels))
        result = result if by else result.isel(all=0, drop=True)
        alone = [dim for dim in ("scenario", "year") if dim not in self.cube.dims]
        return result.squeeze(alone + [dim for dim, each in axes.items() if not np.ndim(each)])


@dataclass(frozen=True, eq=False)
class Slice:
    """Some countries, in one scenario and year."""

    reader: Reader
    scenario: str
    year: int
    rows: Ints

    def read(self, name: str, *dims: str) -> Floats:
        """Return a variable by country, and then by `dims`."""
        values = self.reader.read(name, self.scenario, self.year, *dims)
        return values if len(self.rows) == len(values) else values[self.rows]

    @cached_property
    def pool(self) -> Pool:
        return self.reader.pool(self.scenario, self.year, tuple(self.rows.tolist()))

    @cached_property
    def floor(self) -> float:
        """The floor of the log measures, or zero if no one is below it."""
        return self.reader.floor if self.read("floored").any() else 0.0

    def value(self, name: str) -> Floats | float:
        """Return one of `MEASURES` for the countries together, at each line if it has them."""
        measure, people = MEASURES[name], self.read("population")
        if measure.pooled:
            return measure.pooled(self.pool)
        return people @ self.read(name, *measure.dims) / people.sum()

    def split(self, by: str) -> dict[str, "Slice"]:
        groups = self.reader.groups(self.rows, by)
        return {name: replace(self, rows=rows) for name, rows in groups.items()}

    def reference(self, against: int | str | None) -> "Slice":
        """Return the same countries in another year, another scenario or else the own baseline."""
        reader = self.reader
        if isinstance(against, Integral):
            if against not in reader.years:
                raise InputError(
                    f"This compares with {against}, but the cube holds {listing(reader.years)}. "
                    "Use one of those years, or select years from the result, not from the cube."
                )
            return replace(self, year=int(against))
        name = reader.baseline(self.scenario, self.year) if against is None else against
        if against is None and name not in reader.scenarios:
            raise InputError(
                f"'{self.scenario}' is compared with '{name}', which the selection leaves out. "
                "Select both."
            )
        require_choice(name, reader.scenarios, "scenario")
        return replace(self, scenario=str(name))

    def gini_of(self, dim: str, index: int, people: Floats) -> float:
        """Return the pooled Gini of one step or segment, given its people in each country."""
        held = people > 0
        ginis = self.read(f"gini_by_{dim}", dim)[held, index]
        if held.sum() == 1:
            return float(ginis[0])
        bins = self.reader.read(f"welfare_by_{dim}", self.scenario, self.year, dim, "percentile")
        return pooled_gini(people[held], bins[self.rows[held], index], ginis)
