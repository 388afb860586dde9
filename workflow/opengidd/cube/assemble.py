"""Assemble every scenario's countries into one dataset."""

from collections.abc import Iterable, Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from opengidd import __version__
from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError, suggestion
from opengidd.cube.layout import (
    AVERSIONS,
    BASELINE,
    BINS,
    BY_LINE,
    FORMAT_VERSION,
    PERCENTILES,
    SEGMENTS,
    STATISTICS,
    CountryResult,
)

_PLACE = ("scenario", "year", "country")


def assemble(
    scenarios: Mapping[str, Sequence[CountryResult]],
    years: Sequence[int],
    lines: Sequence[float],
    countries: pd.DataFrame,
    provenance: Mapping[str, str],
    baselines: Mapping[str, str] | None = None,
) -> xr.Dataset:
    """`countries` gives `name` and `region` by code; `provenance` becomes attributes.

    `baselines` names the scenario that each is compared with; a baseline names itself.
    """
    first = next(iter(scenarios.values()))
    steps = _all_steps(results[0].steps for results in scenarios.values())
    codes = [result.country for result in first]

    def stacked(name: str) -> Floats:
        values = [np.array([getattr(r, name) for r in results]) for results in scenarios.values()]
        if name in ("by_step", "step_welfare"):  # a step that a scenario lacks changes nothing
            done = [np.isin(steps, results[0].steps).cumsum() for results in scenarios.values()]
            values = [each[:, :, own - 1] for each, own in zip(values, done, strict=True)]
        return np.array(values).swapaxes(1, 2)

    def number(dims: Sequence[str], values: Any, meaning: str, units: str = "1") -> xr.Variable:
        return xr.Variable(dims, values, {"long_name": meaning, "units": units})

    def text(dim: str, values: Any, meaning: str) -> xr.Variable:
        return xr.Variable(dim, np.array(list(values), dtype=object), {"long_name": meaning})

    variables = {
        "welfare": number(
            (*_PLACE, "bin"),
            stacked("welfare"),
            "mean welfare of the bin, in PPP dollars per person per day",
            "day-1",
        ),
        "population": number(_PLACE, stacked("population"), "persons"),
        "population_by_segment": number(
            (*_PLACE, "segment"), stacked("segment_population"), "persons, by segment"
        ),
        "baseline_of": text(
            "scenario", _baselines(list(scenarios), baselines), "the scenario's own baseline"
        ),
        "equivalent_welfare": number(
            (*_PLACE, "aversion"),
            stacked("equivalent_welfare"),
            "equally distributed equivalent welfare, in PPP dollars per person per day",
            "day-1",
        ),
        "evidence": text(
            "country", (r.evidence for r in first), "survey, synthetic, grouped or imputed"
        ),
        "region": text("country", countries.loc[codes, "region"], "region"),
        "country_name": text("country", countries.loc[codes, "name"], "name"),
        "welfare_type": text("country", (r.welfare_type for r in first), "income or consumption"),
        "survey_year": number(
            ["country"], [float(r.survey_year) for r in first], "year of the nearest survey"
        ),
    }
    for part in ("step", "segment"):
        variables[f"welfare_by_{part}"] = number(
            (*_PLACE, part, "percentile"),
            stacked(f"{part}_welfare"),
            f"mean welfare of the percentile, in PPP dollars per person per day, by {part}",
            "day-1",
        )
    by_step = stacked("by_step")
    parts = {"": by_step[..., -1, :], "step": by_step, "segment": stacked("by_segment")}
    for part, values in parts.items():
        dims = (*_PLACE, part) if part else _PLACE
        suffix, remark = (f"_by_{part}", f", by {part}") if part else ("", "")
        for column, (name, meaning) in enumerate(STATISTICS.items()):
            units = "day-1" if name == "mean_welfare" else "1"
            variables[name + suffix] = number(dims, values[..., column], meaning + remark, units)
        poverty = np.split(values[..., len(STATISTICS) :], len(BY_LINE), axis=-1)
        for (name, meaning), at_lines in zip(BY_LINE.items(), poverty, strict=True):
            variables[name + suffix] = number((*dims, "line"), at_lines, meaning + remark)

    coordinates = {
        "scenario": text("scenario", scenarios, "scenario"),
        "year": number(["year"], np.array(years, "int32"), "calendar year"),
        "country": text("country", codes, "ISO 3166 alpha-3 code"),
        "bin": number(
            ["bin"], np.arange(1, BINS + 1, dtype="int32"), "equal-population bin, poorest first"
        ),
        "percentile": number(
            ["percentile"],
            np.arange(1, PERCENTILES + 1, dtype="int32"),
            "percentile, poorest first",
        ),
        "aversion": number(["aversion"], np.array(AVERSIONS), "aversion to inequality"),
        "line": number(
            ["line"], np.array(lines, float), "poverty line, PPP dollars a day", "day-1"
        ),
        "segment": text("segment", SEGMENTS, "sector and skill of the household's decision maker"),
        "step": text("step", steps, "the last step of the microsimulation that is applied"),
    }
    coordinates["step"].attrs["all_steps"] = " ".join(steps)  # so that a selection shows
    attributes = {
        "Conventions": "CF-1.8",
        "title": "OpenGIDD projections of poverty and inequality",
        "history": "Made by opengidd run",
        "format_version": np.int32(FORMAT_VERSION),
        "opengidd_version": __version__,
        "base_year": np.int32(years[0]),
        **provenance,
    }
    return xr.Dataset(variables, coordinates, attributes)


def _all_steps(scenarios: Iterable[Sequence[str]]) -> list[str]:
    """Merge the scenarios' steps, keeping the order of each."""
    order = TopologicalSorter[str]()
    for steps in scenarios:
        for before, step in pairwise(steps):
            order.add(step, before)
    return list(order.static_order())


def _baselines(names: list[str], given: Mapping[str, str] | None) -> list[str]:
    given = dict.fromkeys(names, BASELINE) if given is None else given
    for name in names:
        if name not in given:
            raise InputError(
                f"Scenario '{name}' has no baseline. Name one, or the scenario itself."
            )
        if given[name] not in names:
            raise InputError(
                f"The baseline of '{name}', '{given[name]}', is not a scenario. "
                + suggestion(given[name], names)
            )
    return [given[name] for name in names]
