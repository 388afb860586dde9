"""Measure poverty at countries' own lines."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError, within
from opengidd.core.notes import OWN_NOTES, Note
from opengidd.cube.layout import Measuring
from opengidd.drivers.lined_up import line_up
from opengidd.drivers.published.national import read_wdi
from opengidd.drivers.tables import Driver
from opengidd.measures.sampling import Design
from opengidd.micro.national import line_for, poverty_by_group
from opengidd.micro.national_lines import needs_of, yearly_lines
from opengidd.micro.settings import NationalLine
from opengidd.pipeline.countries import Shared, Task, household_tables
from opengidd.pipeline.stages.bundles import ScenarioOutlook, WorldHouseholds
from opengidd.pipeline.stages.drivers import National
from opengidd.pipeline.stages.simulation import Simulated, country_tasks
from opengidd.pipeline.stages.surveys import Surveyed
from opengidd.pipeline.work import Made, Work
from opengidd.survey.groups import groups_of
from opengidd.survey.harmonised import Survey


class Nation(NamedTuple):
    lines: Floats
    """Each household's, in PPP dollars a person a day."""
    households: dict[int, pd.DataFrame]


def price_national_lines(
    work: Work, asked: Mapping[str, NationalLine], surveys: Mapping[str, Surveyed]
) -> Made[dict[str, Floats]]:
    """Check the national lines that are given as amounts, and turn them into dollars a day."""
    lines, notes = {}, []
    for country, surveyed in surveys.items():
        if (survey := surveyed.survey) is None:
            continue
        if "cluster" not in survey.households:
            message = "The survey names no 'cluster', so its standard errors are too small."
            notes.append(Note(OWN_NOTES, country, message))
        if asked[country].amount:
            with within(f"national_lines.{country}"):
                yearly, found = yearly_lines(asked[country], survey)
            lines[country] = yearly / surveyed.local
            notes += [Note(OWN_NOTES, country, each) for each in found]
    return Made(lines, notes=notes)


def measure_nations(
    work: Work,
    simulation: tuple[WorldHouseholds, ScenarioOutlook, Simulated | None, Measuring],
    asked: Mapping[str, NationalLine],
    surveys: Mapping[str, Surveyed],
    priced: Mapping[str, Floats],
    official: Path | None,
    first: dict[str, Nation] | None,
    baseline: dict[str, Nation] | None,
) -> Made[dict[str, Nation]]:
    """Measure poverty at national lines, by group.

    `first` is of the run's own baseline, which sets the lines, and `baseline` of the scenario's.
    Only a baseline's nations are kept.
    """
    households, scenario, _, run = simulation
    work.say(f"Measuring national poverty under {scenario.name}")
    shared, tasks = country_tasks(work, *simulation)
    by_code, kept, rows, notes = {task.country: task for task in tasks}, {}, [], []
    for country, line in asked.items():
        if country not in by_code:
            raise InputError(f"national_lines.{country}: the run has no such country. Remove it.")
        task = by_code[country]
        surveyed = surveys.get(country) if task.survey else None
        survey = surveyed.survey if surveyed else None
        tables = _households(shared, task, survey)
        if first:
            lines = first[country].lines
        elif survey and country in priced:
            lines = priced[country]
        else:
            with within(f"national_lines.{country}"):
                line = _official(official, country, run) if line.official and official else line
                lines, found = _by_headcount(
                    line, tables, surveyed, task, shared, households.national
                )
            notes.append(Note(OWN_NOTES, country, found))
        groups, design = pd.DataFrame(), None
        if survey:
            homes = survey.households
            groups = groups_of(survey)
            design = Design(len(homes), homes.get("stratum"), homes.get("cluster"))
        for year, own in tables.items():
            usual = baseline[country].households[year] if baseline else None
            own_groups = groups.assign(segment=own["segment"]) if survey else own[["segment"]]
            key = {"scenario": scenario.name, "year": year, "country": country}
            rows += [key | row for row in poverty_by_group(own, usual, lines, own_groups, design)]
        kept[country] = Nation(lines, tables)
    return Made(
        {} if baseline else kept, notes=notes, tables={"national_poverty": pd.DataFrame(rows)}
    )


def _households(shared: Shared, task: Task, survey: Survey | None) -> dict[int, pd.DataFrame]:
    tables = household_tables(shared, task, shared.run.years)
    if not tables:
        raise InputError(
            f"national_lines.{task.country}: it has only deciles, and no households. Give it a "
            "survey, or set microsimulation.without_survey to synthetic."
        )
    rows = survey.households.index if survey else tables[shared.run.years[0]].index
    kept = {"weight": 0, "size": 1, "children": 0, "welfare": 0, "segment": "unclassified"}
    return {
        year: own[list(kept)]
        .reindex(rows)
        .fillna(kept)
        .assign(adults=lambda own: own["size"] - own["children"])
        for year, own in tables.items()
    }


def _official(path: Path, country: str, run: Measuring) -> NationalLine:
    """Take the latest headcount of the years that the run observes, or else the first after."""
    known = read_wdi(path).dropna().sort_index().get(country)
    if known is None:
        raise InputError(f"{path} has no headcount for it. Give {{headcount: ..., year: ...}}.")
    year = known.index[max(known.index.searchsorted(run.observed_until, "right") - 1, 0)]
    return NationalLine(headcount=known[year] / 100, year=int(year))


def _by_headcount(
    line: NationalLine,
    tables: Mapping[int, pd.DataFrame],
    surveyed: Surveyed | None,
    task: Task,
    shared: Shared,
    national: National,
) -> tuple[Floats, str]:
    """Find the line in the households of its year, simulated or surveyed. Failing those, take that
    year's published distribution if the households follow them, or else scale the base year's by
    growth."""
    headcount, year, base_year = line.headcount, line.year, shared.run.years[0]
    if not (headcount and year):
        raise InputError("an amount needs the survey, which failed. Give a headcount instead.")
    survey = surveyed.survey if surveyed else None
    needs = needs_of(survey.households if survey else tables[base_year])

    def line_in(homes: pd.DataFrame) -> float:
        people = (homes["weight"] * homes["size"]).to_numpy()
        return line_for(headcount, homes["welfare"].to_numpy() / needs, people)

    rates = dict(shared.settings.base_year_pass_through)
    published = national.others["distributions"]
    own = published[published["country"] == task.country]
    anchored = task.anchors and not task.anchors[min(task.anchors)].imputed
    if year in tables:
        dollars = line_in(tables[year])
    elif surveyed and survey and survey.year == year:
        dollars = line_in(survey.households) / surveyed.local
    elif anchored and len(own) and (needs == 1).all():
        then = line_up(Driver(own, "the distributions driver"), national.economy, year, rates)[0]
        dollars = then[task.country].distribution.quantiles(np.array([headcount]))[0]
    else:
        growth = national.economy.shared_growth(task.country, base_year, [year])[0]
        kind = task.published.welfare_type if task.published else "consumption"
        dollars = line_in(tables[base_year]) * growth ** rates[kind]
    found = f"Its national line is ${dollars:.2f} a day, at which {headcount:.1%} were poor"
    return dollars * needs, f"{found} in {year}."
