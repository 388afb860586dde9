"""`opengidd check`: read every input as a run would, and gather the problems."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from opengidd.accounts.load import load_accounts
from opengidd.accounts.open.build import build_open_accounts
from opengidd.accounts.regions import region_paths
from opengidd.accounts.write import write_gtap
from opengidd.cge.model import calibrate
from opengidd.cge.scenario import scenario_problems
from opengidd.config.plan import GENERATED, Plan, TwoSectorPlan, prepare_run
from opengidd.core.errors import InputError, OpenGIDDError
from opengidd.drivers.demography import build_demography
from opengidd.drivers.economy import build_economy, with_gdp
from opengidd.example.world import write_world
from opengidd.linkage.external import complete_macro, read_macro
from opengidd.micro.base_year import line_up
from opengidd.sources.groups import country_groups
from opengidd.sources.load import load_drivers
from opengidd.sources.open_data import read_open_data
from opengidd.survey.load import load_survey
from opengidd.two_sector.study import load_study


def check_inputs(config: Path, data: Path | None) -> str:
    """Return a report, or raise one error that lists every problem."""
    with TemporaryDirectory() as scratch:
        plan = prepare_run(config, data, Path(scratch))
        if isinstance(plan, TwoSectorPlan):
            notes = load_study(plan.config, plan.sam, plan.path).notes
            remarks = [f"{note.subject}: {note.message}" for note in notes]
            return "\n".join([*remarks, f"{config}: no problem found in it or in {plan.sam}."])
        if plan.config.example:
            write_world(plan.config.example, plan.results / GENERATED)
        problems, remarks = _read_everything(plan)
    if problems:
        raise InputError(f"{len(problems)} problem(s).\n" + "\n".join(f"- {p}" for p in problems))
    return "\n".join([*remarks, f"{config}: no problem found in {len(plan.inputs)} input files."])


def _read_everything(plan: Plan) -> tuple[list[str], list[str]]:
    config, base = plan.config, plan.config.years.base
    problems: list[str] = []

    def attempt(step: Callable[..., Any], *arguments: Any) -> Any:
        """Run a step, unless something that it needs has already failed."""
        if any(argument is None for argument in arguments):
            return None
        try:
            return step(*arguments)
        except OpenGIDDError as error:
            problems.append(str(error))
            return None

    def driver(name: str) -> Any:
        needs = ("countries", name) if name in ("gdp", "economy", "pay_gaps") else (name,)
        loaded = attempt(
            load_drivers, {n: plan.drivers[n] for n in needs}, base, config.drivers.ssp
        )
        return loaded and loaded.drivers[name]

    demography = attempt(build_demography, driver("population"), driver("education"), base)
    economy = attempt(build_economy, driver("countries"), driver("gdp"), driver("economy"))
    pass_through = config.microsimulation.base_year_pass_through
    lined_up = attempt(
        line_up, driver("distributions"), economy, base, pass_through, not config.backcast
    )
    surveys = list(config.surveys)
    pay_gaps = driver("pay_gaps") if config.reads("pay_gaps") else None
    folder = plan.gtap[0].parent if plan.gtap else None
    if config.open_accounts and lined_up and pay_gaps:
        countries = economy.countries.reset_index()
        open_data = attempt(read_open_data, plan.drivers["open_accounts"], countries)
        own = sorted({*surveys, *lined_up[0]})
        if built := attempt(
            build_open_accounts, open_data, economy, demography, pay_gaps.table, own
        ):
            folder = plan.results / "open_accounts"
            write_gtap(built[0], folder)
    accounts = attempt(load_accounts, folder, config.accounts, economy, base)
    required = lined_up and sorted({*surveys, *lined_up[0]})
    years = range(base, config.years.reported[-1] + 1)
    if config.macro:
        path = plan.named[config.macro]
        wanted = (list(config.baselines), required, config.years.reported, bool(config.strata))
        attempt(complete_macro, attempt(read_macro, path), path, *wanted)
    elif accounts:
        data, placed = accounts.data, accounts.region_of
        paths = attempt(region_paths, data, placed, demography, economy, years, required)
        for run in config.runs.values():
            if run.is_baseline:
                attempt(calibrate, data, accounts.roles, run.setting.cge)
            if run.is_baseline and (growth := run.setting.growth) != config.setting.growth:
                tables = {"countries": plan.drivers["countries"], "gdp": plan.growth_files(growth)}
                loaded = attempt(load_drivers, tables, base, growth.ssp)
                grown = loaded and with_gdp(economy, loaded.drivers["gdp"])
                attempt(region_paths, data, placed, demography, grown, years, required)
        classes = next(iter(plan.drivers["countries"].values()))
        if paths and (groups := attempt(country_groups, economy.countries, classes, base)):
            scenarios = {name: plan.scenario_keys(name) for name in config.baselines}
            world = (accounts, economy.countries, paths[0], groups)
            problems += scenario_problems(scenarios, plan.path, *world)
    remarks = []
    for country, files in plan.surveys.items():
        if survey := attempt(
            load_survey, country, config.surveys[country], files.path, files.tables
        ):
            remarks += [f"{country}: {note.message}" for note in survey.notes]
    return list(dict.fromkeys(problems)), remarks
