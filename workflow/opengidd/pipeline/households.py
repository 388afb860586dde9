"""Make a country's households again from a run's working files, for the user to keep."""

import pickle
from os import PathLike
from pathlib import Path

import pandas as pd

from opengidd.core.country_codes import country_code
from opengidd.core.errors import InputError, listing, suggestion
from opengidd.core.version import __version__
from opengidd.pipeline.countries import household_tables
from opengidd.pipeline.execute import arguments_of
from opengidd.pipeline.jobs import thawed
from opengidd.pipeline.stages.simulation import country_tasks
from opengidd.pipeline.work import Handle, Work
from opengidd.survey.groups import groups_of, marked
from opengidd.survey.harmonised import KEY, Survey
from opengidd.survey.periods import CALENDAR

LABELS = {
    "weight": "Households represented",
    "size": "Members",
    "children": "Members under 18 (estimated where not listed)",
    "segment": "Sector and skill of the decision maker",
    "welfare": "Income or consumption, PPP dollars a person a day",
    "food_share": "Share of food in spending",
    "energy_share": "Share of heat, power and vehicle fuel in spending",
    "transfer_share": "Share of transfers and remittances in welfare",
    "synthetic": "A made-up record, not a surveyed household",
    "area": "Urban or rural",
    "region": "Region of the survey",
    "head_sex": "Sex of the head",
    "head_education": "Schooling of the head",
}


def households(
    results: str | PathLike[str], country: str, scenario: str = "baseline", year: int | None = None
) -> pd.DataFrame:
    """Return a country's households in one scenario and output year; by default, the last.

    `results` is the folder of a finished run. A survey's households keep their keys. The table's
    `attrs` hold its `title`, and the `labels` of its columns.
    """
    folder = Path(results).parent if Path(results).is_file() else Path(results)
    again = "Run its config again, into that folder."
    try:
        graph, work = thawed(folder)[0], Work(folder)
        scenarios = [job.key for job in graph.values() if job.stage == "analyse_scenario"]
        if scenario not in scenarios:
            raise InputError(
                f"{folder}: no scenario '{scenario}'. {suggestion(scenario, scenarios)}"
            )
        arguments, _ = arguments_of(graph, f"simulate_scenario/{scenario}", work)
        shared, tasks = country_tasks(work, *arguments)
    except (OSError, pickle.PickleError, AttributeError, ImportError, TypeError):
        raise InputError(
            f"{folder}: it lacks the working files of a finished run of this release. {again}"
        ) from None
    by_code, year = {task.country: task for task in tasks}, year or shared.run.years[-1]
    code = country_code(country) or country.upper()
    if code not in by_code:
        raise InputError(f"{folder}: no country '{country}'. {suggestion(code, by_code)}")
    if year not in shared.run.years:
        raise InputError(
            f"{folder}: {year} is not an output year. Use {listing(shared.run.years)}."
        )
    table = household_tables(shared, by_code[code], [year]).get(year)
    if table is None:
        raise InputError(
            f"{code} has only deciles in this run, and no households. Give it a survey, or set "
            f"microsimulation.without_survey to synthetic. {again}"
        )
    job, labels = graph.get(f"harmonise_survey/{code}"), dict(LABELS)
    survey = Handle[Survey | None](folder / job.file, "survey").load() if job else None
    real = survey is not None and by_code[code].survey is not None
    if job and survey and real:
        local = Handle[float](folder / job.file, "local").load() / CALENDAR[survey.period]
        table["welfare_local"] = table["welfare"] * local
        labels["welfare_local"] = (
            f"The same in local prices of {survey.year}, a person a {survey.period}"
        )
        rows = {"left_index": True, "right_index": True}
        own = marked(survey, KEY).merge(groups_of(survey), **rows, suffixes=("", "_group"))
        table = own.merge(table, **rows, suffixes=("_survey", ""))
    else:
        table.insert(0, "record", table.index + 1)
    table = table.assign(synthetic=not real).reset_index(drop=True)
    kind = "Surveyed" if real else "SYNTHETIC"
    table.attrs["title"] = f"{kind} households, {code}, {year}, {scenario} (OpenGIDD {__version__})"
    table.attrs["labels"] = {name: labels[name] for name in table if name in labels}
    return table
