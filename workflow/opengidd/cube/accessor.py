"""`cube.gidd`: the public face of the analysis. It checks what is asked, and labels the answer."""

from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError
from opengidd.cube import changes, classes, decomposition, indicators, poverty, steps, targets
from opengidd.cube.atkinson import atkinson
from opengidd.cube.layout import BINS, SEGMENTS
from opengidd.cube.measures import shown
from opengidd.cube.ranges import VARIABLES as RANGES
from opengidd.cube.reading import WORLD, Reader, Slice, Where, require_choice

Numbers = float | Sequence[float]


class Analysis:
    """Poverty and inequality in every scenario and year of a cube, or of a selection from it.

    In each method, `where` is a country's code or name, a region, a group such as "Low income",
    or a list of these, taken together. The default is all the countries. `by` is "region" or
    "country", to get an answer for each.
    """

    def __init__(self, cube: xr.Dataset) -> None:
        self._cube = cube

    @property
    def _reader(self) -> Reader:
        return Reader(self._cube)

    def poverty(
        self,
        line: Numbers | None = None,
        *,
        where: Where = None,
        by: str | None = None,
        segments: str | Sequence[str] | None = None,
    ) -> xr.Dataset:
        """Return the number of poor, the FGT measures and Watts's index, at any lines.

        The default lines are the cube's own. Only those serve for `segments`, without Watts.
        """
        reader = self._reader
        lines = _lines(reader.variable("line").values.tolist() if line is None else line)
        chosen = None if segments is None else np.atleast_1d(segments).tolist()
        if chosen is not None:
            for name in chosen or [None]:  # an empty list is refused too
                require_choice(name, SEGMENTS, "segment")

        def measure(part: Slice, line: float) -> list[float]:
            if chosen is None:
                people = float(part.read("population").sum())
                rates = [poverty.poverty(part, line, name) for name in poverty.FGT]
                rates.append(poverty.watts(part, line))
            else:
                found = [poverty.segment_poverty(part, line, chosen, name) for name in poverty.FGT]
                people, rates = found[0][0], [rate for _, rate in found]
            return [people, people * rates[0] if people else 0.0, *rates]

        names = ["population", "poor", *poverty.FGT, *([] if chosen else ["watts"])]
        return reader.each(
            lambda part: [measure(part, z) for z in lines.flat], where, by, line=lines, name=names
        ).to_dataset("name")

    def inequality(self, *, where: Where = None, by: str | None = None) -> xr.Dataset:
        """Return the population, mean welfare, Gini, Theil, MLD and Palma ratio."""
        names = [name for name in shown(at_lines=False) if name in self._cube]

        def measure(part: Slice) -> list[Any]:
            return [part.pool.population, *map(part.value, names), part.pool.palma]

        result = self._reader.each(measure, where, by, name=["population", *names, "palma"])
        return result.to_dataset("name")

    def indicators(self, *, where: Where = None, by: str | None = None) -> xr.Dataset:
        """Return poverty and child poverty at the cube's lines, societal poverty, the prosperity
        gap, the shared prosperity premium, and the number of highly unequal economies."""
        reader = self._reader
        first = indicators.by_country(reader.slice(reader.scenarios[0], reader.years[0]))
        found = reader.each(
            lambda part: indicators.indicator_table(part, {"": np.arange(len(part.rows))})["value"],
            where,
            by,
            line=[each.line for each in first],
        )
        measures = np.array([each.measure for each in first])
        parts = {
            name: found.isel(line=measures == name) for name in dict.fromkeys(measures.tolist())
        }
        return xr.Dataset(
            {
                n: each.isel(line=0, drop=True) if each["line"].isnull().all() else each
                for n, each in parts.items()
            }
        )

    def atkinson(
        self, aversion: Numbers, *, where: Where = None, by: str | None = None
    ) -> xr.DataArray:
        """Return Atkinson's index at aversions from 0 to 1, or of 1.5, 2 or 3."""
        each = _numbers(aversion, "An aversion", 0)
        return self._reader.each(
            lambda part: [atkinson(part, a) for a in each.flat], where, by, aversion=each
        ).rename("atkinson")

    def extended_gini(
        self, aversion: Numbers, *, where: Where = None, by: str | None = None
    ) -> xr.DataArray:
        """Return Yitzhaki's extended Gini at aversions of 2, which is the Gini, or more."""
        each = _numbers(aversion, "The extended Gini's aversion", 2)

        def measure(part: Slice) -> list[float]:
            pool = part.pool
            return [pool.gini if a == 2 else pool.distribution.extended_gini(a) for a in each.flat]

        return self._reader.each(measure, where, by, aversion=each).rename("extended_gini")

    def quantiles(
        self, rank: Numbers, *, where: Where = None, by: str | None = None
    ) -> xr.DataArray:
        """Return welfare at ranks from 0.001 to 0.999; 0.5 gives the median."""
        ranks = _numbers(rank, "A quantile's rank", 1 / BINS, 1 - 1 / BINS)
        return self._reader.each(
            lambda part: part.pool.distribution.quantiles(ranks.ravel()), where, by, rank=ranks
        ).rename("welfare")

    def lorenz(
        self, rank: Numbers | None = None, *, where: Where = None, by: str | None = None
    ) -> xr.DataArray:
        """Return the share of welfare below each rank; by default at every percentile."""
        ranks = np.arange(101) / 100 if rank is None else _numbers(rank, "A rank", 0, 1)
        return self._reader.each(
            lambda part: part.pool.distribution.lorenz(ranks.ravel()), where, by, rank=ranks
        ).rename("lorenz")

    def shares(
        self, groups: int = 10, *, where: Where = None, by: str | None = None
    ) -> xr.DataArray:
        """Return the share of welfare of each of so many equal groups, poorest first."""
        numbers = _equal_groups(groups)
        edges = np.linspace(0, 1, groups + 1)
        return self._reader.each(
            lambda part: np.diff(part.pool.distribution.lorenz(edges)), where, by, group=numbers
        ).rename("share")

    def decompose(
        self,
        measure: str = "theil",
        between: str = "country",
        *,
        where: Where = None,
        by: str | None = None,
    ) -> xr.DataArray:
        """Split "theil", "mld" or "gini" between and within each "country", "region" or "segment".

        The Gini has a third part, for the overlap of the groups.
        """
        require_choice(measure, decomposition.INDICES, "measure")
        require_choice(between, decomposition.GROUPINGS, "grouping")
        parts = decomposition.parts_of(measure)
        return self._reader.each(
            lambda part: decomposition.decompose(part, measure, between), where, by, part=parts
        ).rename(measure)

    def convergence(self, *, where: Where = None, by: str | None = None) -> xr.Dataset:
        """Return inequality if only countries' levels had changed, and if only their shapes had."""
        axes = {"case": decomposition.CASES, "measure": decomposition.INDICES}
        return self._reader.each(decomposition.convergence, where, by, **axes).to_dataset("measure")

    def classes(
        self,
        lower: float | str = classes.LOWER,
        upper: float | str = classes.UPPER,
        *,
        where: Where = None,
        by: str | None = None,
    ) -> xr.Dataset:
        """Return the poor, the middle class and the rich, and with `by` who makes them up.

        A bound is dollars a day, or a country's code for its mean in the base year.
        """
        reader = self._reader
        low, high = (
            classes.country_mean(reader, bound) if isinstance(bound, str) else _one_line(bound)
            for bound in (lower, upper)
        )
        if low >= high:
            raise InputError(
                f"lower ({low:.2f} a day) must be below upper ({high:.2f}). Swap them."
            )
        result = reader.each(
            lambda part: classes.class_shares(classes.country_classes(part, low, high)),
            where,
            by,
            group=classes.CLASSES,
            name=classes.MEASURES,
        )
        found = result.to_dataset("name").assign_attrs(lower=low, upper=high)
        if by:
            whole = found["population"].sum(by)
            found["share_of_group"] = found["population"] / whole.where(whole > 0)
        return found

    def incidence(
        self,
        against: int | str | None = None,
        *,
        groups: int = 100,
        annual: bool = False,
        where: Where = None,
        by: str | None = None,
    ) -> xr.DataArray:
        """Return the relative change in the mean of equal groups, each ranked afresh.

        `against` is a year or a scenario; the default is each scenario's own baseline.
        """
        if annual and not isinstance(against, Integral):
            raise InputError("Annual growth is between years. Give a year to compare against.")

        def measure(part: Slice) -> Floats:
            then = part.reference(against)
            before, after = (each.pool.distribution.bin_means(groups) for each in (then, part))
            return changes.incidence(before, after, part.year - then.year if annual else 0)

        return self._reader.each(measure, where, by, group=_equal_groups(groups)).rename("change")

    def poverty_change(
        self,
        line: float,
        against: int | str | None = None,
        *,
        measure: str = "headcount",
        where: Where = None,
        by: str | None = None,
    ) -> xr.DataArray:
        """Split a change in an FGT measure into growth and redistribution.

        `against` is a year or a scenario; the default is each scenario's own baseline.
        """
        require_choice(measure, poverty.FGT, "measure")
        line = _one_line(line)
        return self._reader.each(
            lambda part: changes.poverty_change(part.reference(against), part, line, measure),
            where,
            by,
            part=changes.PARTS,
        ).rename(measure)

    def growth_needed(
        self,
        headcount: float,
        year: int,
        line: float = 3.0,
        *,
        gini_change: float = 0.0,
        start: int | None = None,
        where: Where = None,
        by: str | None = None,
    ) -> xr.DataArray:
        """Return the yearly growth of mean welfare that leaves this share of people poor in `year`.

        It runs from `start`, by default the last observed year, and is the same in each country.
        `gini_change` is yearly too: -0.01 cuts each Gini by 1 percent of itself. Beyond the cube's
        last year, countries are weighted by their people in that year.
        """
        reader = self._reader
        start, line = start or reader.last_observed, _one_line(line)
        target = _number(headcount, "The target, as a share of people,", 0.001, 0.999)
        change = _number(gini_change, "The yearly change in the Gini", -0.1, 0.05)
        span = int(_number(year, "The target's year", start + 1, 2200) - start)

        def measure(part: Slice) -> float:
            years = sorted(reader.years)
            sizes = np.array([part.reference(each).read("population") for each in years])
            people = np.array([np.interp(year, years, own) for own in sizes.T])
            return targets.growth_needed(part.reference(start), people, line, target, span, change)

        found = reader.each(
            lambda part: measure(part) if part.year == reader.years[0] else 0, where, by
        )
        return found.isel(year=0, drop=True, missing_dims="ignore").rename("growth")

    def steps(
        self, measure: str = "headcount", *, where: Where = None, by: str | None = None
    ) -> xr.DataArray:
        """Return what each step adds to a measure since the base year, at the cube's own lines."""
        require_choice(measure, steps.MEASURES, "measure")
        reader = self._reader
        axes: dict[str, Any] = {"step": steps.step_names(reader)}
        if measure in steps.AT_LINES:
            lines = reader.labels("line")
            axes["line"] = lines if reader.variable("line").ndim else lines[0]
        result = reader.each(lambda part: steps.contributions(part, measure), where, by, **axes)
        return result.rename(measure)

    def uncertainty(self, *, where: str | None = None, by: str | None = None) -> xr.Dataset:
        """Return the quantiles of each measure, each source's share of the spread, and the chance
        of each target. The run must have had `uncertainty`.

        Quantiles cannot be added, so `where` is the world, one region or one country.
        """
        reader = self._reader
        if "headcount_range" not in self._cube:
            raise InputError(
                "The cube has no ranges. Add 'uncertainty: true' to its config, and run."
            )
        where = where.item() if isinstance(where, xr.DataArray) and not where.ndim else where
        if not isinstance(where, str | None):
            raise InputError("Ranges cannot be pooled afterwards. Give one region or one country.")
        rows, areas = reader.rows(where), reader.labels("area")
        where = reader.place(where) if where else None
        wanted = list(reader.groups(rows, by)) if by else where or reader.everyone
        one_country = where in reader.countries
        in_parts = by == "region" and sum(len(reader.places[n]) for n in wanted) > len(rows)
        pooled = by != "country" and not one_country
        if pooled and len(reader.countries) < self._cube["area"].attrs["countries"]:
            raise InputError(
                "Ranges are of whole areas. Use 'where', and do not select by country."
            )
        if in_parts or not set(np.atleast_1d(wanted)) <= set(areas):
            raise InputError(f"The cube has no ranges by {by or 'area'} for {where or WORLD}.")
        found = self._cube[[name for name in RANGES if name in self._cube]].sel(area=wanted)
        found = found.rename({name: str(name).removesuffix("_range") for name in found})
        return found.rename(area=by) if by else found


def _numbers(given: Any, what: str, least: float, most: float = np.inf) -> NDArray[np.float64]:
    values = np.asarray(given)
    fits = values.dtype.kind in "iuf" and values.ndim <= 1 and values.size
    if not (fits and (np.isfinite(values) & (least <= values) & (values <= most)).all()):
        span = f"from {least:g} to {most:g}" if most < np.inf else f"of {least:g} or more"
        raise InputError(f"{what} must be a number {span}, not {given!r}.")
    return values.astype(float)


def _number(given: Any, what: str, least: float, most: float) -> float:
    values = _numbers(given, what, least, most)
    if values.size > 1:
        raise InputError(f"{what} must be one number, not {given!r}. Ask for each in turn.")
    return values.item()


def _lines(given: Any) -> NDArray[np.float64]:
    return _numbers(given, "A line, in dollars a day,", 0.01)


def _one_line(given: Any) -> float:
    if not isinstance(given, Real):
        raise InputError(f"Give one amount in dollars a day, not {given!r}.")
    return float(_lines(given))


def _equal_groups(count: int) -> range:
    if not (isinstance(count, Integral) and 1 <= count <= 100):
        raise InputError(f"groups must be a whole number from 1 to 100, not {count!r}.")
    return range(1, count + 1)
