"""`opengidd check`: run the stages that read inputs, and gather their problems."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from opengidd.config.plan import Plan, TwoSectorPlan, prepare_run
from opengidd.config.sense import config_notes
from opengidd.core.errors import InputError, OpenGIDDError
from opengidd.core.notes import OWN_STAGES
from opengidd.drivers.registry import OWN
from opengidd.pipeline.execute import run_job
from opengidd.pipeline.graph import build_graph
from opengidd.pipeline.jobs import Graph
from opengidd.pipeline.work import Handle, Work
from opengidd.survey.load import load_survey
from opengidd.two_sector.study import load_study

_READING = """generate_example prepare_demography prepare_economy read_accounts build_open_accounts
    gather_regions check_scenarios import_macro harmonise_survey reconcile_accounts
    calibrate_demand line_up_surveys follow_growth project_population change_people
    choose_countries list_groups name_countries count_people follow_forecast price_national_lines"""


def check_inputs(config: Path, data: Path | None) -> str:
    """Return a report, or raise one error that lists every problem."""
    problems: list[str] = []
    with TemporaryDirectory() as scratch:
        strict = {"fall_back_to_deciles": False}
        plan = prepare_run(config, data, Path(scratch), problems=problems)
        if isinstance(plan, TwoSectorPlan):
            notes = load_study(plan.config, plan.sam, plan.path).notes
            remarks = [f"{note.subject}: {note.message}" for note in notes]
            return "\n".join([*remarks, f"{config}: no problem found in it or in {plan.sam}."])
        plan = replace(plan, config=plan.config.model_copy(update=strict))
        graph = build_graph(plan)
        done, failed = run_here(graph, plan.results, _READING.split())
        problems += [*failed.values(), *_unread_surveys(plan, {*done, *failed})]
        # What was filled in the publishers' files is the same for everyone, and is left to the run.
        notes = config_notes(plan.config)
        tables = {files[OWN] for files in plan.drivers.values() if OWN in files}
        for name, result in done.items():
            reads = set(graph[name].reads)
            own = "survey" in name or (reads and reads <= tables)
            notes += [
                n for n in replace(result, part="notes").load() if own or n.stage in OWN_STAGES
            ]
    if problems := list(dict.fromkeys(problems)):
        raise InputError(f"{len(problems)} problem(s).\n" + "\n".join(f"- {p}" for p in problems))
    remarks = [f"{note.subject}: {note.message}".removeprefix(": ") for note in notes]
    found = f"{config}: no problem found in {len(plan.inputs)} input files."
    return "\n".join([*dict.fromkeys(remarks), found])


def run_here(
    graph: Graph, folder: Path, stages: Collection[str]
) -> tuple[dict[str, Handle[Any]], dict[str, str]]:
    """Run some stages in this process. Returns their results and their errors, by job.

    A job is passed over if something that it needs has failed or is missing.
    """
    done: dict[str, Handle[Any]] = {}
    failed = {}
    for name, job in graph.items():
        if job.stage in stages and set(job.needs) <= set(done) and all(map(Path.exists, job.reads)):
            try:
                done[name] = run_job(graph, name, Work(folder))
            except OpenGIDDError as error:
                failed[name] = str(error)
    return done, failed


def _unread_surveys(plan: Plan, tried: Collection[str]) -> list[str]:
    """A survey's own faults can be found even where a driver has failed."""
    problems = []
    for country, files in plan.surveys.items():
        if f"harmonise_survey/{country}" not in tried and all(map(Path.exists, files.all)):
            try:
                load_survey(country, plan.config.surveys[country], files.path, files.tables)
            except OpenGIDDError as error:
                problems.append(str(error))
    return problems
