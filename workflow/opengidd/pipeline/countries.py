"""What a Dask worker does for one country in one scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.core.country_codes import country_code
from opengidd.core.errors import InputError, suggestion
from opengidd.core.notes import OWN_NOTES, Note, Routine, Weighty
from opengidd.cube.layout import Measuring, Snapshot, measure_country
from opengidd.demand.aidads import Aidads
from opengidd.drivers.lined_up import LinedUp
from opengidd.files.work_files import load
from opengidd.linkage.table import FORECAST, Macro
from opengidd.measures.distribution import Distribution, SmoothDistribution
from opengidd.micro.anchoring import on_distribution
from opengidd.micro.country import Country, Outlook, State
from opengidd.micro.prepare import Prepared
from opengidd.micro.records import household_table
from opengidd.micro.settings import Assignment
from opengidd.micro.simulate import (
    simulate,
    states_by_year,
    with_households,
    with_reconciled_incomes,
)
from opengidd.micro.transfer import UNPAID, compensation
from opengidd.pipeline.work import Handle


@dataclass(frozen=True)
class Task:
    country: str
    path: Mapping[int, Macro]
    """The years to report, and the last observed one."""
    population: Mapping[int, float]
    preferences: Aidads | None
    published: LinedUp | None
    survey: Handle[tuple[Prepared, float] | None] | None
    stand_in: Path | None
    anchors: Mapping[int, LinedUp]
    outlook: Outlook
    usual_poverty: list[Floats]
    """Its baseline's headcounts and poverty gaps, by output year and line, if it has one."""
    children: Mapping[int, float]


class Shared(NamedTuple):
    settings: Assignment
    run: Measuring
    known: int
    """How many of the output years are the baseline's, and so are not simulated again."""
    reconciliation: pd.DataFrame | None


class Done(NamedTuple):
    about: dict[str, Any]
    steps: list[str]
    values: dict[str, Floats]
    checks: list[dict[str, Any]]
    notes: list[Note]
    costs: dict[str, list[dict[str, Any]]]
    """Its rows of `transfers` and of `compensation`."""


class _Start(NamedTuple):
    evidence: str
    households: Prepared | None
    mean: float
    latest: Prepared | LinedUp
    """What the projection sets out from."""
    anchors: Mapping[int, LinedUp]
    remark: str = ""


def named_countries(
    names: list[str], countries: set[str], groups: Mapping[str, list[str]], key: str
) -> set[str]:
    """Return those that a key's codes, names and groups mean, or all if it has none."""
    known = {country: [country] for country in countries} | dict(groups)
    by_lower, found = {name.lower(): members for name, members in known.items()}, set()
    for name in names:
        members = by_lower.get(name.lower()) or known.get(country_code(name) or "")
        if members is None:
            raise InputError(f"{key}.countries: no '{name}' in the run. {suggestion(name, known)}")
        found.update(members)
    return found if names else countries


def simulate_countries(shared: Shared, batch: list[Task]) -> list[Done]:
    return [_simulate(shared, task) for task in batch]


def household_tables(shared: Shared, task: Task, years: Sequence[int]) -> dict[int, pd.DataFrame]:
    """Simulate a country's households again. One with only deciles has none."""
    _, country = _set_out(shared, task, years)
    each_year = states_by_year(country) if country.survey else ()
    return {year: household_table(country, year, states) for year, states in each_year}


def _set_out(shared: Shared, task: Task, years: Sequence[int]) -> tuple[_Start, Country]:
    surveyed = task.survey.load() if task.survey else None
    start = _from_survey(task, *surveyed, shared) if surveyed else _from_published(task)
    anchors = {year: each.distribution for year, each in start.anchors.items()}
    outlook = replace(
        task.outlook, anchors=None if task.outlook.anchors is None else anchors, years=years
    )
    path, settings, tastes = task.path, shared.settings, task.preferences
    welfare_type = start.latest.welfare_type
    if start.households:
        survey = replace(start.households, welfare_type=welfare_type)
        kind = Distribution if start.evidence == "survey" else SmoothDistribution
        return start, with_households(survey, path, start.mean, settings, tastes, kind, outlook)
    assert task.published is not None
    first = State(task.published.distribution)
    return start, Country(
        first, None, welfare_type, task.population, path, settings, tastes, outlook
    )


def _simulate(shared: Shared, task: Task) -> Done:
    code, run, years = task.country, shared.run, shared.run.years[shared.known :]
    start, country = _set_out(shared, task, years)
    snapshots, checks = simulate(country)
    values = measure_country(snapshots, run.lines, run.log_floor)
    least = float(task.preferences.subsistence(1.0)) if task.preferences else 0.0
    below = [snapshot.result.headcount(least) if least else 0.0 for snapshot in snapshots]
    values["below_subsistence"] = np.array(below)
    children = [task.children[year] / task.population[year] for year in years]
    values["children"] = values["population"] * children
    notes = [Note("base year", code, start.remark)] if start.remark else []
    moved = sorted({name for check in checks for name in check["moved_by_ratio"].split()})
    if moved and start.evidence == "survey":
        message = f"The wage gap rule would explode for {', '.join(moved)}; the wage ratio moved."
        notes.append(Note("microsimulation", code, message))
    notes += [Note(OWN_NOTES, code, remark) for remark in _beyond_the_survey(task, start)]
    about = {
        "evidence": start.evidence,
        "welfare_type": country.welfare_type,
        "survey_year": start.latest.year,
    }
    costs = _costs(task, run, dict(zip(years, snapshots, strict=True)))
    return Done(about, list(snapshots[0].steps), values, checks, notes, costs)


def _beyond_the_survey(task: Task, start: _Start) -> list[str]:
    """Say which of a forecast's figures the households cannot follow."""
    forecast, survey = task.path[max(task.path)].forecast, start.households
    if forecast is None:
        return []
    if survey is None:
        return ["With only deciles, everyone's income follows the forecast's GDP per head."]
    given, members = dict(zip(FORECAST, np.isfinite(forecast), strict=True)), survey.members
    remarks = []
    if np.isnan(members.adults.industrial).all():
        remarks.append(
            "Who works in industry is not known, so all non-farm incomes follow a mean of industry "
            "and services. A mapping tells it with 'industrial'."
        )
    remitted = task.outlook.by_rank if survey.sources is None else members.remittances
    if given["remittances"] and remitted is None:
        remarks.append("The forecast's remittances are not used, as the households report none.")
    if given["employment"] and members.adults.employed.all():
        remarks.append(
            "No adult is listed without work, so the forecast's jobs can be lost but not gained."
        )
    return remarks


def _costs(
    task: Task, run: Measuring, snapshots: Mapping[int, Snapshot]
) -> dict[str, list[dict[str, Any]]]:
    paid, needed, payment = [], [], task.outlook.payment
    for t, year in enumerate(run.years):
        key: dict[str, Any] = {"area": task.country, "year": year}
        snapshot = snapshots.get(year)
        if payment and payment.amount:
            paid.append(
                key | (payment.row(snapshot.before("transfer"), year) if snapshot else UNPAID)
            )
        if task.usual_poverty and snapshot:
            rows = compensation(
                snapshot.result, run.lines, *(each[t] for each in task.usual_poverty)
            )
            needed += [key | row for row in rows]
    return {"transfers": paid, "compensation": needed}


def _from_published(task: Task) -> _Start:
    published, anchors = task.published, task.anchors
    assert published is not None
    evidence = "imputed" if published.imputed else "synthetic" if task.stand_in else "grouped"
    households = load(task.stand_in) if task.stand_in else None
    latest = anchors[max(anchors)] if anchors else published
    return _Start(evidence, households, published.distribution.mean, latest, anchors)


def _from_survey(task: Task, survey: Prepared, mean: float, shared: Shared) -> _Start:
    year, anchors = min(task.path), task.anchors
    remark: str
    if anchors:
        latest, first = anchors[max(anchors)], anchors[year].distribution
        if latest.imputed or survey.year > latest.year + 1:
            remark = Weighty("The survey is later than any published one, and so is not anchored.")
            return _Start("survey", survey, mean, survey, {}, remark)
        remark = Routine(
            f"Its households take the published distributions, the last of {latest.year:g}."
        )
        survey = on_distribution(survey, year, first)
        return _Start("survey", survey, first.mean, latest, anchors, remark)
    if shared.settings.welfare == "reconciled" and shared.reconciliation is not None:
        richer = with_reconciled_incomes(survey, shared.reconciliation)
        rise = richer.reweighted(year).mean() / survey.reweighted(year).mean()
        remark = f"Reconciled welfare is {rise:.2f} times surveyed."
        return _Start("survey", richer, mean * rise, survey, {}, remark)
    return _Start("survey", survey, mean, survey, {})
