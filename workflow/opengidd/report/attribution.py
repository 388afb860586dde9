"""Split a scenario's effect among its groups of shocks, by Shapley's rule."""

from collections.abc import Sequence
from itertools import product
from math import factorial

import numpy as np
import pandas as pd
import xarray as xr

from opengidd.core.arrays import Floats
from opengidd.cube.pool import pooled_gini
from opengidd.cube.reading import WORLD

TOTAL = "total"


def shapley_weights(groups: int) -> Floats:
    """Return what each run's result counts for in each group's part (group, run).

    Runs are ordered as `itertools.product` switches the groups off and on: the first has none.
    A part is the group's added effect, averaged over every order in which groups could be added.
    """
    on = np.array(list(product((False, True), repeat=groups))).T
    others = on.sum(0) - on
    orders = np.array([factorial(k) * factorial(groups - k - 1) for k in range(groups)])
    return np.where(on, 1, -1) * orders[others] / factorial(groups)


def attribute(runs: xr.Dataset, groups: Sequence[str]) -> pd.DataFrame:
    """`runs` is a cube whose scenarios are in the order of `shapley_weights`."""
    weights = shapley_weights(len(groups))
    whole = np.zeros(weights.shape[1])
    whole[[0, -1]] = -1, 1
    split = xr.DataArray(
        np.vstack([weights, whole]), {"group": [*groups, TOTAL], "scenario": runs["scenario"]}
    )
    regions, countries = runs["region"].to_numpy(), runs["country"].to_numpy()
    areas = [WORLD, *sorted(set(regions)), *countries]
    inside = xr.DataArray(
        [(area == WORLD) | (regions == area) | (countries == area) for area in areas],
        {"area": areas, "country": countries},
    )
    people = runs["population"] * inside
    population = people.sum("country")
    poor = xr.dot(people, runs["headcount"], dim="country")
    gini = xr.apply_ufunc(
        pooled_gini,
        *(runs[name] for name in ("population", "welfare", "gini")),
        input_core_dims=[["country"], ["country", "bin"], ["country"]],
        vectorize=True,
    )
    measures = {
        "poor": poor,
        "headcount": poor / population,
        "mean_welfare": xr.dot(people, runs["mean_welfare"], dim="country") / population,
        "gini": gini.expand_dims(area=[WORLD]),
    }
    tables = [
        xr.dot(split, values, dim="scenario")
        .to_series()
        .rename("effect")
        .reset_index()
        .assign(measure=name)
        for name, values in measures.items()
    ]
    table = pd.concat(tables, ignore_index=True)
    table = table[table["year"] > table["year"].min()]
    return table[["year", "area", "measure", "line", "group", "effect"]]
