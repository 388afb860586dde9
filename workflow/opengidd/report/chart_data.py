"""The numbers behind the report's charts, for the world, each region and each country."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.cube.classes import country_classes
from opengidd.cube.decomposition import decompose, theil_between_segments
from opengidd.cube.reading import Reader, Slice
from opengidd.report.bounds import Bounds

EDGES = 2.0 ** (np.arange(-6, 28) / 3)
"""Of the histogram, in dollars a day: three bars to a doubling. Each end bar takes its tail."""
GROUPS = 20
Cells = list[dict[str, Any]]


def year_cells(world: Slice, bounds: Bounds) -> Cells:
    """Return a cell for the world and each region, then for each country."""
    wide = [replace(world, rows=rows) for _, rows in world.reader.areas()]
    own, pools = world.pool, [part.pool for part in wide]

    def totals(values: Floats) -> Floats:
        return np.concatenate([[values[part.rows].sum(0) for part in wide], values])

    people, persons = totals(own.people), own.people[:, None]
    below = np.array([np.searchsorted(row, EDGES[1:-1]) for row in own.bins])
    bars = persons * np.diff(below / own.bins.shape[1], prepend=0, append=1)
    classes = country_classes(world, bounds.lower, bounds.upper)[..., 0]
    between = theil_between_segments(world)
    theils = [decompose(part, "theil", "country")[1:] for part in wide]
    means = [pool.distribution.bin_means(GROUPS) for pool in pools]
    columns = {
        "people": _whole(people),
        "poor": _whole(totals(persons * world.read("headcount", "line"))),
        "mean": _rounded(totals(own.people * own.means) / people),
        "gini": _rounded([*(pool.gini for pool in pools), *own.ginis]),
        "theil": _rounded([*theils, *np.column_stack([between, own.theils - between])]),
        "classes": _rounded(totals(classes) / people[:, None]),
        "bars": _whole(1e4 * totals(bars) / people[:, None]),
        "means": _rounded([*means, *own.bins.reshape(len(own.bins), GROUPS, -1).mean(2)]),
    }
    rows = zip(*columns.values(), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def chart_data(reader: Reader, years: list[Cells], climate: pd.DataFrame | None) -> dict[str, Any]:
    """`years` holds each year of each scenario in turn."""
    areas: list[dict[str, Any]] = [
        {"name": name, "kind": "region" if n else "world"}
        for n, (name, _) in enumerate(reader.areas())
    ]
    countries = [
        {"name": name, "kind": "country", "code": code}
        for code, name in zip(reader.countries, reader.labels("country_name"), strict=True)
    ]
    for area, *cells in zip([*areas, *countries], *years, strict=True):
        area["cells"] = cells
    return {
        "scenarios": reader.scenarios,
        "baselines": [reader.scenarios.index(name) for name in reader.baselines.values()],
        "years": reader.years,
        "lines": reader.labels("line"),
        "edges": _rounded(EDGES),
        "areas": areas + sorted(countries, key=lambda country: country["name"]),
        "warming": _warming(reader, climate),
    }


def _whole(values: Floats) -> Any:
    return values.round().astype(int).tolist()


def _rounded(values: Any) -> Any:
    """Return lists for JSON, which has null in place of NaN."""
    numbers = np.round(np.asarray(values, float), 6)
    return np.where(np.isfinite(numbers), numbers.astype(object), np.array(None)).tolist()


def _warming(reader: Reader, climate: pd.DataFrame | None) -> dict[str, Any] | None:
    if climate is None or "warming" not in climate or climate["warming"].isna().all():
        return None
    paths = climate.pivot(index="year", columns="scenario", values="warming")
    paths = paths.reindex(columns=reader.scenarios)
    return {"years": paths.index.tolist(), "paths": _rounded(paths.T)}
