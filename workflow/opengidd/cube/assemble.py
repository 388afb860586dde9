"""Join the scenarios' parts into one dataset."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from opengidd.core.version import __version__
from opengidd.cube.layout import (
    AVERSIONS,
    BASELINE_INDEX,
    BINS,
    FORMAT_VERSION,
    PERCENTILES,
    SEGMENTS,
    Measuring,
    sen_index,
)
from opengidd.cube.measures import MEASURES
from opengidd.cube.parts import Part, all_steps

_PLACE = ("scenario", "year", "country")
_DOLLARS = "in PPP dollars per person per day"
_OTHERS = {
    "welfare": (["bin"], f"mean welfare of the bin, {_DOLLARS}"),
    "population": ([], "persons"),
    "children": ([], "persons under 18"),
    "child_headcount": (["line"], "share of those under 18 who are below the poverty line"),
    "population_by_segment": (["segment"], "persons, by segment"),
    "equivalent_welfare": (["aversion"], f"equally distributed equivalent welfare, {_DOLLARS}"),
    **{
        f"welfare_by_{by}": (
            [by, "percentile"],
            f"mean welfare of the percentile, {_DOLLARS}, by {by}",
        )
        for by in ("step", "segment")
    },
}
"""The variables that are not `MEASURES`: their further dimensions, and their meanings."""
_LABELS = {
    "evidence": "survey, synthetic, grouped or imputed",
    "region": "region",
    "country_name": "name",
    "welfare_type": "income or consumption",
}


def assemble(parts: Mapping[str, Part], baselines: Mapping[str, str], run: Measuring) -> xr.Dataset:
    """`baselines` names the scenario that each is compared with; a baseline names itself."""
    steps = all_steps(part.steps for part in parts.values())
    pieces = [
        piece
        for name, part in parts.items()
        for piece in (part.shared_with(parts[baselines[name]]), part)
    ]
    in_turn = [piece.with_steps(steps).values for piece in pieces]
    values = {
        name: np.concatenate([each[name] for each in in_turn]).reshape(
            len(parts), -1, *own.shape[1:]
        )
        for name, own in in_turn[0].items()
    }
    variables = {
        name: _number(
            (*_PLACE, *dims), values[name], meaning, "day-1" if "welfare" in name else "1"
        )
        for name, (dims, meaning) in _OTHERS.items()
        if name in values
    }
    for name, measure in MEASURES.items():
        final = values[f"{name}_by_step"][:, :, :, -1]
        variables[name] = xr.Variable((*_PLACE, *measure.dims), final, measure.attributes)
        for by in ("step", "segment"):
            attributes = measure.attributes | {"long_name": f"{measure.meaning}, by {by}"}
            dims = (*_PLACE, by, *measure.dims)
            variables[f"{name}_by_{by}"] = xr.Variable(dims, values[f"{name}_by_{by}"], attributes)
    own = {name: baselines[name] for name in parts}
    index = sen_index(variables["mean_welfare"].values, variables["gini"].values)
    variables[BASELINE_INDEX] = _number(
        _PLACE,
        index[[list(parts).index(name) for name in own.values()]],
        "mean welfare times one less the Gini, in the scenario's own baseline",
        "day-1",
    )
    return empty_cube(pieces[0].countries, steps, own, run).assign(variables)


def empty_cube(
    countries: pd.DataFrame, steps: list[str], baselines: Mapping[str, str], run: Measuring
) -> xr.Dataset:
    """Return all the labels of a cube, and none of its numbers."""

    def count(name: str, last: int, meaning: str) -> xr.Variable:
        return _number([name], np.arange(1, last + 1, dtype="int32"), f"{meaning}, poorest first")

    variables = {name: _text("country", countries[name], about) for name, about in _LABELS.items()}
    variables["survey_year"] = _number(
        ["country"], countries["survey_year"].to_numpy(float), "year of the nearest survey"
    )
    variables["baseline_of"] = _text("scenario", baselines.values(), "the scenario's own baseline")
    lines = np.array(run.lines, float)
    coordinates = {
        "scenario": _text("scenario", baselines, "scenario"),
        "year": _number(["year"], np.array(run.years, "int32"), "calendar year"),
        "country": _text("country", countries.index, "ISO 3166 alpha-3 code"),
        "bin": count("bin", BINS, "equal-population bin"),
        "percentile": count("percentile", PERCENTILES, "percentile"),
        "aversion": _number(["aversion"], np.array(AVERSIONS), "aversion to inequality"),
        "line": _number(["line"], lines, "poverty line, PPP dollars a day", "day-1"),
        "segment": _text("segment", SEGMENTS, "sector and skill of the household's decision maker"),
        "step": _text("step", steps, "the last step of the microsimulation that is applied"),
    }
    coordinates["step"].attrs["all_steps"] = " ".join(steps)  # so that a selection shows
    attributes = {
        "Conventions": "CF-1.8",
        "title": "OpenGIDD projections of poverty and inequality",
        "history": "Made by opengidd run",
        "format_version": np.int32(FORMAT_VERSION),
        "opengidd_version": __version__,
        "base_year": np.int32(run.years[0]),
        "observed_until": np.int32(run.observed_until),
        "config": json.dumps({"microsimulation": {"log_floor": run.log_floor}}),
    }
    return xr.Dataset(variables, coordinates, attributes)


def _number(dims: Sequence[str], values: Any, meaning: str, units: str = "1") -> xr.Variable:
    return xr.Variable(dims, values, {"long_name": meaning, "units": units})


def _text(dim: str, values: Any, meaning: str) -> xr.Variable:
    return xr.Variable(dim, np.array(list(values), dtype=object), {"long_name": meaning})
