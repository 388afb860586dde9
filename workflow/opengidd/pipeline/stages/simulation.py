"""Pass a scenario's macro results to every country's households, and analyse what comes of it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.cube.assemble import assemble
from opengidd.cube.classes import Bounds
from opengidd.cube.layout import Measuring
from opengidd.cube.parts import Part, by_year_and_country
from opengidd.drivers.history import Convergence
from opengidd.linkage.table import macro_paths
from opengidd.micro.country import Outlook
from opengidd.micro.damages import UnequalDamages
from opengidd.micro.prices import subsistence_notes
from opengidd.micro.settings import PassThrough
from opengidd.micro.transfer import Payment, cost_table
from opengidd.pipeline.countries import Shared, Task, named_countries, simulate_countries
from opengidd.pipeline.stages.bundles import ScenarioOutlook, WorldHouseholds
from opengidd.pipeline.work import Result, Work
from opengidd.report.analysis import Year, analyse
from opengidd.report.attribution import attribute
from opengidd.report.chart_data import Cells
from opengidd.scoring.outliers import outliers


@dataclass(frozen=True)
class Simulated(Result):
    name: str
    part: Part
    """Its part of the cube, less the observed years if they are its baseline's."""
    linkage: pd.DataFrame


@dataclass(frozen=True)
class Analysed(Result):
    """And its part of the tables and of the charts."""

    cells: list[Cells]
    observed: list[Year]
    """A baseline's observed years, which its scenarios repeat."""
    countries: pd.DataFrame
    bounds: Bounds


def simulate_scenario(
    work: Work,
    households: WorldHouseholds,
    scenario: ScenarioOutlook,
    baseline: Simulated | None,
    run: Measuring,
) -> Simulated:
    """Pass a scenario's macro results to every country's households, and measure them."""
    name = scenario.name
    work.say(f"Simulating households under {name}")
    linkage = scenario.linkage[scenario.linkage["scenario"] == name]
    shared, tasks = country_tasks(work, households, scenario, baseline, run)
    known = shared.known
    done = work.workers.map(partial(simulate_countries, shared), tasks)

    codes = [task.country for task in tasks]
    countries = pd.DataFrame([each.about for each in done], codes)
    named = households.national.economy.countries.rename(columns={"name": "country_name"})
    countries = countries.join(named[["region", "country_name"]])
    part = Part(countries, done[0].steps, by_year_and_country([each.values for each in done]))
    checks = pd.DataFrame(
        [row for each in done for row in each.checks] or {"country": [], "year": []}
    )
    if baseline:
        earlier = baseline.tables["microsimulation"].drop(columns="scenario")
        checks = pd.concat([earlier[earlier["year"].isin(run.years[:known])], checks])
    checks.insert(0, "scenario", name)
    tables = {"linkage": linkage, "microsimulation": checks.sort_values(["country", "year"])}
    for key, wanted in (("compensation", baseline), ("transfers", scenario.transfer)):
        if wanted:
            tables[key] = cost_table(key, name, [row for each in done for row in each.costs[key]])
    notes = [note for each in done for note in each.notes]
    below = part.values["below_subsistence"].max(0)
    if baseline and known:
        below = np.maximum(below, baseline.part.values["below_subsistence"][:known].max(0))
    notes += subsistence_notes(households.preferences, dict(zip(codes, below, strict=True)))
    return Simulated(name, part, linkage, notes=notes, tables=tables)


def _shared_years(linkage: pd.DataFrame, usual: pd.DataFrame, run: Measuring) -> int:
    """Count the observed output years, if they are the baseline's. Another model's may not be."""
    own, other = (
        each[each["year"] <= run.observed_until].drop(columns="scenario").reset_index(drop=True)
        for each in (linkage, usual)
    )
    same = own.equals(other) and run.observed_until < run.years[-1]
    return sum(year <= run.observed_until for year in run.years) if same else 0


def country_tasks(
    work: Work,
    households: WorldHouseholds,
    scenario: ScenarioOutlook,
    baseline: Simulated | None,
    run: Measuring,
) -> tuple[Shared, list[Task]]:
    macro, observed_until = scenario.linkage, run.observed_until
    linkage = macro[macro["scenario"] == scenario.name]
    usual = macro[macro["scenario"] == baseline.name] if baseline else linkage
    known = _shared_years(linkage, usual, run) if baseline else 0
    paths = macro_paths(linkage, usual)
    observed, settings, transfer = households.observed, scenario.settings, scenario.transfer
    anchors = observed.anchors if observed else {}
    convergence = observed.convergence if observed else Convergence()
    groups = households.national.groups
    everyone = {*paths, *households.national.economy.countries.index}
    key = "microsimulation.inequality"
    chosen = named_countries(settings.inequality.countries, everyone, groups, key)
    paid, dividend = {}, any(year.dividend for path in paths.values() for year in path.values())
    if transfer:
        where = named_countries(transfer.countries, everyone, groups, "transfer")
        terms = (transfer.below, transfer.start)
        paid = {c: Payment(c, transfer.amount * (c in where), *terms) for c in everyone}
    stand_ins = {code: work.folder / file for code, file in (households.stand_ins or {}).items()}
    preferences = households.preferences if settings.cost_of_living == "household" else {}
    poverty = (
        [baseline.part.final(name) for name in ("headcount", "poverty_gap")] if baseline else []
    )

    def unequal(row: int) -> UnequalDamages | None:
        def projected(part: Part) -> dict[int, Floats]:
            bins = zip(run.years[-part.years :], part.values["welfare"][:, row], strict=True)
            return {year: each for year, each in bins if year > observed_until}

        if baseline is None or scenario.damage_elasticity == 1:
            return None
        damaged = projected(scenario.damaged) if scenario.damaged else None
        return UnequalDamages(scenario.damage_elasticity, projected(baseline.part), damaged)

    return Shared(settings, run, known, households.reconciliation), [
        Task(
            country,
            path,
            dict(zip(path, households.demography.totals(country, list(path)), strict=True)),
            preferences.get(country),
            households.national.lined_up.get(country),
            None if country in households.fallbacks else households.surveys.get(country),
            stand_ins.get(country),
            anchors.get(country, {}),
            Outlook(
                observed_until,
                {} if anchors else None,
                convergence,
                country in chosen,
                paid.get(country),
                pays_dividend=dividend,
                by_rank=households.by_rank.get(country),
                damages=unequal(row),
            ),
            [each[:, row] for each in poverty],
            {year: households.demography.children(country, year) for year in path},
        )
        for row, (country, path) in enumerate(sorted(paths.items()))
    ]


def analyse_scenario(
    work: Work,
    parts: Mapping[str, Part],
    earlier: list[Year],
    linkage: pd.DataFrame,
    pass_through: PassThrough,
    run: Measuring,
    groups: Mapping[str, list[str]],
) -> Analysed:
    """Work out a scenario's rows of the tables, and the numbers behind its charts.

    `parts` has its baseline first, and then the scenario if that is another.
    """
    baseline, name = next(iter(parts)), list(parts)[-1]
    work.say(f"Measuring poverty and inequality under {name}")
    cube = assemble(parts, dict.fromkeys(parts, baseline), run).assign_attrs(
        groups=json.dumps(groups)
    )
    shared = earlier[: len(run.years) - parts[name].years]
    years, tables, bounds = analyse(cube, name, linkage, dict(pass_through), shared)
    doubts = outliers(cube, linkage)
    tables["outliers"] = doubts[doubts["scenario"] == name]
    observed = [each for each in years if each.year <= run.observed_until and name == baseline]
    cells = [each.cells for each in years]
    return Analysed(cells, observed, parts[name].countries, bounds, tables=tables)


def attribute_effects(
    work: Work, name: str, groups: Sequence[str], runs: list[Part], run: Measuring
) -> Result:
    """Split a scenario's effect among its groups of shocks."""
    work.say(f"Attributing the effects of {name}")
    parts = {str(number): part for number, part in enumerate(runs)}
    table = attribute(assemble(parts, dict.fromkeys(parts, "0"), run), groups)
    table.insert(0, "scenario", name)
    return Result(tables={"attribution": table})
