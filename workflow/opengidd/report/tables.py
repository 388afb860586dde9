"""The analysis of a cube as tidy tables, for the world and each region."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from opengidd.core.arrays import ratio
from opengidd.cube import changes, classes, decomposition, poverty, steps
from opengidd.cube.atkinson import atkinson
from opengidd.cube.classes import Bounds
from opengidd.cube.measures import shown
from opengidd.cube.reading import Slice

Rows = list[dict[str, Any]]
_Each = Iterator[dict[str, Any]]


def year_rows(world: Slice, bounds: Bounds) -> dict[str, Rows]:
    """Return what one year adds to each table that compares it with no other scenario."""
    means = enumerate(world.pool.distribution.bin_means(100).tolist(), start=1)
    return {
        "world": list(_world(world)),
        "poverty": by_area(_poverty, world),
        "inequality": by_area(_inequality, world),
        "steps": by_area(_steps, world),
        "decompositions": by_area(_decompositions, world),
        "convergence": list(_convergence(world)),
        "classes": list(_classes(world, bounds)),
        "incidence": [{"percentile": n, "welfare": mean} for n, mean in means],
    }


def by_area(make: Callable[[Slice], _Each], world: Slice) -> Rows:
    parts = ((area, replace(world, rows=rows)) for area, rows in world.reader.areas())
    return [{"area": area} | row for area, part in parts for row in make(part)]


def _world(world: Slice) -> _Each:
    pool, rates = world.pool, np.asarray(world.value("headcount"))
    theil, between, within = decomposition.decompose(world, "theil", "country")
    for line, rate in zip(world.reader.labels("line"), rates, strict=True):
        row = {"line": line, "population": pool.population, "mean_welfare": pool.mean}
        row |= {"headcount": rate, "poor": rate * pool.population, "gini": pool.gini}
        yield row | {"theil": theil, "theil_within": within, "theil_between": between}


def _poverty(part: Slice) -> _Each:
    people = part.pool.population
    at_lines = {name: np.asarray(part.value(name)) for name in shown(at_lines=True)}
    for n, line in enumerate(part.reader.labels("line")):
        rates = {name: values[n] for name, values in at_lines.items()}
        row = {"line": line, "population": people, "poor": people * rates["headcount"], **rates}
        row["watts"] = poverty.watts(part, line)
        for name, segments in (("farm", poverty.FARM), ("nonfarm", poverty.NONFARM)):
            found = poverty.segment_poverty(part, line, segments)
            row[f"{name}_population"], row[f"{name}_headcount"] = found
        yield row


def _inequality(part: Slice) -> _Each:
    pool = part.pool
    bottom, *below_top = pool.distribution.lorenz(np.array([0.4, 0.9, 0.99]))
    yield {
        "mean_welfare": pool.mean,
        "median_welfare": pool.distribution.quantiles(np.array([0.5]))[0],
        **{name: part.value(name) for name in shown(at_lines=False)},
        "palma": pool.palma,
        "atkinson_half": atkinson(part, 0.5),
        "atkinson_1": atkinson(part, 1),
        "bottom_40_share": bottom,
        "top_10_share": 1 - below_top[0],
        "top_1_share": 1 - below_top[1],
    }


def poverty_changes(part: Slice) -> _Each:
    references = {"base_year": part.reference(part.reader.base_year)}
    references["baseline"] = part.reference(None)
    for (name, then), line in product(references.items(), part.reader.labels("line")):
        if name == "base_year" or then.scenario != part.scenario:
            values = changes.poverty_change(then, part, line, "headcount")
            yield {"line": line, "against": name, **dict(zip(changes.PARTS, values, strict=True))}


def _steps(part: Slice) -> _Each:
    names = steps.step_names(part.reader)
    for measure in ("headcount", "mean_welfare", "theil", "gini"):
        lines = part.reader.labels("line") if measure in steps.AT_LINES else [np.nan]
        values = steps.contributions(part, measure).reshape(len(names), -1)
        for line, own in zip(lines, values.T, strict=True):
            by_step = dict(zip(names, own, strict=True))
            yield {"measure": measure, "line": line, "total": own.sum(), **by_step}


def _decompositions(part: Slice) -> _Each:
    for between, measure in product(decomposition.GROUPINGS, decomposition.INDICES):
        values = decomposition.decompose(part, measure, between)
        parts = dict(zip(decomposition.parts_of(measure), values, strict=True))
        yield {"groups": between, "measure": measure, **parts, "overlap": parts.get("overlap", 0.0)}


def _convergence(part: Slice) -> _Each:
    values = np.array(decomposition.convergence(part)).T
    for measure, own in zip(decomposition.INDICES, values, strict=True):
        yield {"measure": measure, **dict(zip(decomposition.CASES, own, strict=True))}


def _classes(world: Slice, bounds: Bounds) -> _Each:
    reader = world.reader
    countries = classes.country_classes(world, bounds.lower, bounds.upper)
    everyone, edges = countries[..., 0].sum(0), (np.nan, bounds.lower, bounds.upper, np.nan)
    levels = ["world", *["region"] * (len(reader.areas()) - 1), *["country"] * len(countries)]
    areas = [*reader.areas(), *reader.groups(world.rows, "country").items()]
    values = np.array([classes.class_shares(countries[rows]) for _, rows in areas])
    values = np.dstack([values, ratio(values[..., 0], everyone, np.nan)])
    names = (*classes.MEASURES, "share_of_group")
    for level, (area, _), own in zip(levels, areas, values.tolist(), strict=True):
        for n, group in enumerate(classes.CLASSES):
            row = {"level": level, "area": area, "group": group}
            bound = {"lower": edges[n], "upper": edges[n + 1]}
            yield {**row, **bound, **dict(zip(names, own[n], strict=True))}
