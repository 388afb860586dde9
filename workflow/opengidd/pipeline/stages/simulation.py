"""Pass a scenario's macro results to every country's households, and analyse what comes of it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import pandas as pd

from opengidd.cube.assemble import assemble
from opengidd.cube.layout import CountryResult, Measurer
from opengidd.demand.aidads import Aidads
from opengidd.drivers.demography import Demography
from opengidd.drivers.economy import Economy
from opengidd.drivers.history import Convergence
from opengidd.linkage.table import macro_paths
from opengidd.micro.prepare import Prepared
from opengidd.micro.settings import Assignment, Transfer
from opengidd.micro.steps import Outlook
from opengidd.micro.transfer import Payment, cost_table
from opengidd.pipeline.countries import Shared, Task, named_countries, simulate_countries
from opengidd.pipeline.stages.anchors import Observed
from opengidd.pipeline.stages.drivers import National
from opengidd.pipeline.work import Handle, Result, Work
from opengidd.report.analysis import analyse
from opengidd.report.attribution import attribute
from opengidd.report.chart_data import Cells


@dataclass(frozen=True)
class Simulated(Result):
    """One scenario's part of the cube."""

    countries: list[CountryResult]
    linkage: pd.DataFrame


@dataclass(frozen=True)
class Analysed(Result):
    """And its part of the tables and of the charts."""

    cells: list[Cells]


def simulate_scenario(
    work: Work,
    name: str,
    macro: pd.DataFrame,
    baseline: tuple[str, list[CountryResult]] | None,
    surveys: Mapping[str, Handle[tuple[Prepared, float] | None]],
    stand_ins: Mapping[str, str] | None,
    fallbacks: Mapping[str, str],
    reconciliation: pd.DataFrame | None,
    demography: Demography,
    national: National,
    preferences: Mapping[str, Aidads],
    settings: Assignment,
    observed: Observed | None,
    observed_until: int,
    years: list[int],
    lines: list[float],
    transfer: Transfer | None,
) -> Simulated:
    work.say(f"Simulating households under {name}")
    other = baseline[0] if baseline else name
    linkage, usual = (macro[macro["scenario"] == each] for each in (name, other))
    anchors = observed.anchors if observed else {}
    convergence = observed.convergence if observed else Convergence()
    everyone, groups = set(linkage["country"]), national.groups
    chosen = named_countries(
        settings.inequality.countries, everyone, groups, "microsimulation.inequality"
    )
    paid = {}
    if transfer:
        where = named_countries(transfer.countries, everyone, groups, "transfer")
        terms = (transfer.below, transfer.start)
        paid = {c: Payment(c, transfer.amount * (c in where), *terms) for c in everyone}
    poverty = {each.country: each.poverty for each in baseline[1]} if baseline else {}
    tasks = [
        Task(
            country,
            path,
            dict(zip(path, demography.totals(country, list(path)), strict=True)),
            preferences.get(country) if settings.cost_of_living == "household" else None,
            national.lined_up.get(country),
            None if country in fallbacks else surveys.get(country),
            work.folder / stand_ins[country] if stand_ins and country in stand_ins else None,
            anchors.get(country, {}),
            Outlook(
                observed_until,
                {} if anchors else None,
                convergence,
                country in chosen,
                paid.get(country),
            ),
            poverty.get(country),
        )
        for country, path in sorted(macro_paths(linkage, usual).items())
    ]
    shared = Shared(settings, Measurer(tuple(lines), settings.log_floor), years, reconciliation)
    done = work.pool.map(partial(simulate_countries, shared), tasks)
    countries = [each.result for each in done]
    rows = [{"scenario": name, **row} for each in done for row in each.checks]
    checks = pd.DataFrame(rows or {"scenario": [], "country": [], "year": []})
    tables = {"linkage": linkage, "microsimulation": checks}
    for key in ["compensation"] * bool(baseline) + ["transfers"] * bool(transfer):
        tables[key] = cost_table(key, name, [row for each in done for row in each.costs[key]])
    notes = [note for each in done for note in each.notes]
    return Simulated(countries, linkage, notes=notes, tables=tables)


def analyse_scenario(
    work: Work,
    name: str,
    parts: Mapping[str, list[CountryResult]],
    macro: pd.DataFrame,
    economy: Economy,
    years: list[int],
    lines: list[float],
    settings: Assignment,
    observed_until: int,
) -> Analysed:
    """`parts` has its baseline first, and then the scenario if that is another."""
    work.say(f"Measuring poverty and inequality under {name}")
    config = {"config": json.dumps({"microsimulation": {"log_floor": settings.log_floor}})}
    baselines = dict.fromkeys(parts, next(iter(parts)))
    cube = assemble(parts, years, lines, economy.countries, config, baselines)
    cube.attrs["observed_until"] = observed_until
    tables, cells = analyse(cube, name, macro, dict(settings.pass_through))
    return Analysed(cells, tables=tables)


def attribute_effects(
    work: Work,
    name: str,
    groups: Sequence[str],
    runs: list[list[CountryResult]],
    economy: Economy,
    years: list[int],
    lines: list[float],
) -> Result:
    work.say(f"Attributing the effects of {name}")
    parts = {str(number): run for number, run in enumerate(runs)}
    cube = assemble(parts, years, lines, economy.countries, {}, dict.fromkeys(parts, "0"))
    table = attribute(cube, groups)
    table.insert(0, "scenario", name)
    return Result(tables={"attribution": table})
