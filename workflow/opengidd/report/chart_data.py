"""The numbers behind the report's charts, for the world, each region and each country."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.cube.classes import Bounds, country_classes
from opengidd.cube.decomposition import decompose, theil_between_segments
from opengidd.cube.measures import MEASURES, shown
from opengidd.cube.reading import ALL, Reader, Slice
from opengidd.cube.steps import step_names
from opengidd.report.packing import pack

EDGES = 2.0 ** (np.arange(-6, 28) / 3)
"""Of the histogram, in dollars a day: three bars to a doubling. Each end bar takes its tail."""
GROUPS = 20
DECIMALS = {"rate": 6, "index": 6, "dollars": 4}
"""Those that the page is given."""
Cells = dict[str, Any]
"""One scenario and year: its `steps`, and `columns` with a row for each area and country."""


def year_cells(world: Slice, bounds: Bounds) -> Cells:
    wide = [replace(world, rows=rows) for _, rows in world.reader.areas()]
    own, pools = world.pool, [part.pool for part in wide]

    def totals(values: Floats) -> Floats:
        return np.concatenate([[values[part.rows].sum(0) for part in wide], values])

    people, persons = totals(own.people), own.people[:, None]

    def shares(counts: Floats) -> Floats:
        return (totals(counts).T / people).T

    below = np.array([np.searchsorted(row, EDGES[1:-1]) for row in own.bins])
    bars = persons * np.diff(below / own.bins.shape[1], prepend=0, append=1)
    between = theil_between_segments(world)
    theils = [decompose(part, "theil", "country")[1:] for part in wide]
    means = [pool.distribution.bin_means(GROUPS) for pool in pools]
    start = world.reference(world.reader.base_year)
    first = totals(start.read("population")[:, None] * start.read("headcount", "line"))
    first /= totals(start.read("population"))[:, None]
    after = shares(persons[..., None] * world.read("headcount_by_step", "line", "step")[..., 1:])
    segments = world.read("population_by_segment", "segment")
    rates = np.nan_to_num(world.read("headcount_by_segment", "line", "segment"))  # if it is empty
    columns = {
        "people": pack(people, 0),
        "poor": pack(totals(persons * world.read("headcount", "line")), 0),
        "theilParts": pack([*theils, *np.column_stack([between, own.theils - between])], 6),
        "classes": pack(shares(country_classes(world, bounds.lower, bounds.upper)[..., 0]), 5),
        "bars": pack(shares(bars), 4),
        "means": pack([*means, *own.bins.reshape(len(own.bins), GROUPS, -1).mean(2)], 5),
        "steps": pack(np.diff(after, prepend=first[..., None]), 5),
        "segments": pack(totals(segments), 0),
        "segmentsPoor": pack(totals(segments[:, None] * rates), 0),
    }
    for name in shown():
        values = [*(part.value(name) for part in wide), *world.read(name, *MEASURES[name].dims)]
        columns[name] = pack(np.array(values), DECIMALS[MEASURES[name].unit])
    return {"steps": step_names(world.reader), "columns": columns}


def chart_data(reader: Reader, years: list[Cells], climate: pd.DataFrame | None) -> dict[str, Any]:
    """`years` holds each year of each scenario in turn."""
    areas: list[dict[str, Any]] = [
        {"name": name, "kind": "region" if n else "world"}
        for n, (name, _) in enumerate(reader.areas())
    ]
    if not reader.whole_world:
        areas = [each | {"hidden": True} for each in areas]
        alone = len(reader.countries) == 1
        areas[0] = {
            "name": reader.names[reader.countries[0]] if alone else ALL,
            "kind": "some",
            "hidden": alone,
        }
    labels = map(reader.labels, ("country", "country_name", "region", "welfare_type"))
    areas += [
        {"name": name, "kind": "country", "code": code, "region": region, "welfare": welfare}
        for code, name, region, welfare in zip(*labels, strict=True)
    ]
    return {
        "scenarios": reader.scenarios,
        "titles": list(reader.titles.values()),
        "baselines": [reader.scenarios.index(name) for name in reader.baselines.values()],
        "years": reader.years,
        "observed": reader.years.index(reader.last_observed),
        "measures": {n: {"name": MEASURES[n].label, "kind": MEASURES[n].unit} for n in shown()},
        "lines": reader.labels("line"),
        "segments": reader.labels("segment"),
        "edges": EDGES.round(6).tolist(),
        "areas": areas,
        "cells": years,
        "warming": _warming(reader, climate),
    }


def _warming(reader: Reader, climate: pd.DataFrame | None) -> dict[str, Any] | None:
    if climate is None or "warming" not in climate or climate["warming"].isna().all():
        return None
    paths = climate.pivot(index="year", columns="scenario", values="warming")
    paths = paths.reindex(columns=reader.scenarios)
    return {"years": paths.index.tolist(), "paths": pack(paths.T, 6)}
