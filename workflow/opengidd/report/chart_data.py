"""The numbers behind the report's charts, for the world, each region and each country."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from opengidd.cube.classes import country_classes
from opengidd.cube.decomposition import decompose
from opengidd.cube.reading import Reader
from opengidd.report.bounds import Bounds

EDGES = 2.0 ** (np.arange(-6, 28) / 3)
"""Of the histogram, in dollars a day: three bars to a doubling. Each end bar takes its tail."""
GROUPS = 20


def chart_data(reader: Reader, bounds: Bounds, climate: pd.DataFrame | None) -> dict[str, Any]:
    """Each area's `cells` are by scenario, then year."""
    names = dict(zip(reader.countries, reader.labels("country_name"), strict=True))
    wide = reader.areas()
    countries = sorted(reader.groups(reader.rows(), "country").items(), key=lambda c: names[c[0]])
    areas: list[dict[str, Any]] = [
        *({"name": name, "kind": "region" if n else "world"} for n, (name, _) in enumerate(wide)),
        *({"name": names[code], "kind": "country", "code": code} for code, _ in countries),
    ]
    for scenario, year in product(reader.scenarios, reader.years):
        world = reader.slice(scenario, year)
        people, bins = world.pool.people, world.pool.bins
        poor = people[:, None] * world.read("headcount", "line")
        classes = country_classes(world, bounds.lower, bounds.upper)[..., 0]
        below = np.array([np.searchsorted(row, EDGES[1:-1]) for row in bins]) / bins.shape[1]
        bars = people[:, None] * np.diff(below, prepend=0, append=1)
        for area, (_, rows) in zip(areas, [*wide, *countries], strict=True):
            part = replace(world, rows=rows)
            pool, alone = part.pool, area["kind"] == "country"
            theil = decompose(part, "theil", "segment" if alone else "country")
            means = bins[rows].reshape(GROUPS, -1).mean(1) if alone else None
            cell = {
                "people": round(pool.population),
                "poor": poor[rows].sum(0).round().astype(int).tolist(),
                "mean": _rounded(pool.mean)[0],
                "gini": _rounded(pool.gini)[0],
                "theil": _rounded(theil[1:], 4),
                "classes": _rounded(classes[rows].sum(0) / pool.population, 4),
                "bars": (1e4 * bars[rows].sum(0) / pool.population).round().astype(int).tolist(),
                "means": _rounded(pool.distribution.bin_means(GROUPS) if means is None else means),
            }
            area.setdefault("cells", []).append(cell)
    return {
        "scenarios": reader.scenarios,
        "baselines": [reader.scenarios.index(name) for name in reader.baselines.values()],
        "years": reader.years,
        "lines": reader.labels("line"),
        "edges": _rounded(EDGES),
        "areas": areas,
        "warming": _warming(reader, climate),
    }


def _rounded(values: ArrayLike, digits: int = 7) -> list[float | None]:
    numbers = np.atleast_1d(values).tolist()
    return [float(f"{x:.{digits}g}") if abs(x) < np.inf else None for x in numbers]


def _warming(reader: Reader, climate: pd.DataFrame | None) -> dict[str, Any] | None:
    if climate is None or "warming" not in climate or climate["warming"].isna().all():
        return None
    paths = climate.pivot(index="year", columns="scenario", values="warming")
    paths = paths.reindex(columns=reader.scenarios)
    return {"years": paths.index.tolist(), "paths": [_rounded(paths[s], 4) for s in paths]}
