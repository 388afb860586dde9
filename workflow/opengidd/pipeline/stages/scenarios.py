"""Check and solve scenarios, or take their macro results from another model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from opengidd.accounts.load import Accounts
from opengidd.cge.detail import Detail
from opengidd.cge.dynamics import Baseline, Study, project
from opengidd.cge.extra_growth import beyond_region, by_region, gaps_in_gdp
from opengidd.cge.model import calibrate
from opengidd.cge.scenario import make_ready
from opengidd.cge.settings import ScenarioInputs
from opengidd.climate.read import Climate, load_climate
from opengidd.climate.settings import ClimateInputs
from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError, OpenGIDDError, suggestion
from opengidd.core.notes import OWN_STAGES, remark
from opengidd.demand.aidads import Aidads
from opengidd.demand.published import PUBLISHED
from opengidd.drivers.demography import Demography
from opengidd.drivers.economy import Economy
from opengidd.drivers.lined_up import LinedUp
from opengidd.drivers.regions import RegionPaths
from opengidd.linkage.external import complete_macro, read_macro
from opengidd.linkage.forecast import forecast_linkage
from opengidd.linkage.settings import MacroSettings
from opengidd.linkage.sheet import read_forecast
from opengidd.linkage.table import follow_gdp, link_countries, with_gdp_times
from opengidd.micro.settings import Transfer
from opengidd.pipeline.countries import named_countries
from opengidd.pipeline.stages.accounts import Regions
from opengidd.pipeline.stages.drivers import National, OwnGrowth
from opengidd.pipeline.work import Made, Result, Work

_NOT_SOLVED = {"cge": pd.DataFrame({"scenario": [], "year": []})}


@dataclass(frozen=True)
class Solved(Result):
    linkage: pd.DataFrame
    """The rows of the linkage table for at least one scenario and its baseline."""
    baseline: Baseline | None
    warmed: tuple[Climate, Floats] | None
    """Under damages, the climate and each year's warming."""


def check_scenarios(
    work: Work,
    config: str,
    scenarios: Mapping[str, ScenarioInputs],
    paths: Mapping[str, RegionPaths],
    accounts: Accounts,
    national: National,
    undamaged: ClimateInputs | None,
    transfers: Mapping[str, Transfer | None],
) -> Made[dict[str, Climate]]:
    """Report what is wrong with any scenario, before one is solved. Returns their climates."""
    work.say("Checking the scenarios")
    countries, climates, notes = national.economy.countries, {}, []
    problems: dict[str, str] = {}
    for name, inputs in scenarios.items():
        try:
            if inputs.is_baseline:
                calibrate(accounts.data, accounts.roles, inputs.cge)
            ready = make_ready(inputs, accounts, countries, paths[name], national.groups)
            notes += [note for note in ready.notes if note.stage in OWN_STAGES]
            _extra_growth(inputs, national, national.economy, paths[name].years)
            if transfer := transfers[name]:
                everyone = {*paths[name].members.index, *national.lined_up}
                named_countries(transfer.countries, everyone, national.groups, "transfer")
            if ready.climate:
                climates[name] = ready.climate
            elif undamaged:
                climates[name], remarks = load_climate(undamaged, countries, paths[name], accounts)
                notes += remarks
        except OpenGIDDError as error:  # one that inherits a fault need not repeat it
            problems.setdefault(str(error), f"{config}, scenarios.{name}: {error}")
    if problems:
        raise InputError("\n".join(problems.values()))
    return Made(climates, notes=notes)


def solve_scenario(
    work: Work,
    name: str,
    inputs: ScenarioInputs,
    accounts: Accounts | None,
    regions: Regions,
    national: National,
    preferences: Aidads | None,
    baseline: Solved | None,
    years: list[int],
) -> Solved:
    """Solve the world model for one scenario, year by year."""
    assert accounts is not None
    work.say(f"Solving {name}")
    ready = make_ready(inputs, accounts, national.economy.countries, regions.paths, national.groups)
    gaps = _extra_growth(inputs, national, regions.economy, years)
    regional = by_region(gaps, regions.paths, accounts.data.regions)
    study = Study(
        accounts.data,
        accounts.roles,
        regions.paths,
        inputs.cge,
        name,
        ready.shocks,
        baseline=baseline.baseline if baseline else None,
        progress=lambda year: work.say(f"Solving {name}: {year}"),
        preferences=preferences or PUBLISHED,
        climate=ready.climate,
        tax_replacement=ready.tax_replacement,
        observed_until=inputs.observed_until,
        detail=Detail(inputs.reported_years, ready.traders),
        revenue=inputs.revenue,
        extra_growth=np.log(regional.to_numpy()) if inputs.extra_growth else None,
    )
    projection = project(study)
    own = projection.regions
    usual = baseline.tables["cge"] if baseline else own
    linked = link_countries(own, usual, regions.region_of, regions.economy, years)
    if inputs.extra_growth:
        linked = with_gdp_times(linked, beyond_region(gaps, regional, regions.region_of))
    warmed = None
    if ready.climate and ready.climate.damages:
        output = ready.climate.atmosphere.output_in(own)
        warmed = ready.climate, ready.climate.atmosphere.warming(output)
        linked = with_gdp_times(linked, ready.climate.damages.beyond_region(warmed[1]))
    if baseline:  # the solver's rounding would otherwise reorder households in observed years
        observed = linked["year"] <= (inputs.observed_until or 0)
        linked[observed] = baseline.linkage.loc[observed, linked.columns]
    tables = {"cge": own} | projection.details
    for table in (linked, *tables.values()):
        table.insert(0, "scenario", name)
    return Solved(
        pd.concat([baseline.linkage, linked]) if baseline else linked,
        None if baseline else projection.baseline,
        warmed,
        notes=ready.notes + projection.notes,
        tables=tables,
    )


def _extra_growth(
    inputs: ScenarioInputs, national: National, economy: Economy, years: Sequence[int]
) -> pd.DataFrame:
    named = partial(
        named_countries, countries=set(economy.paths), groups=national.groups, key="extra_growth"
    )
    every_year = range(years[0], years[-1] + 1)
    return gaps_in_gdp(inputs.extra_growth, named, economy, every_year, inputs.observed_until or 0)


def follow_growth(
    work: Work,
    name: str,
    baseline: str,
    national: National,
    growth: OwnGrowth | None,
    surveys: list[str],
    years: list[int],
    inputs: ScenarioInputs,
) -> Made[pd.DataFrame]:
    """Let every income follow GDP per head, with no world model."""
    work.say(f"Reading the growth of {name}")
    countries = national.countries(surveys)
    economy, notes = national.on(growth, countries, years)
    table = follow_gdp(countries, economy, years)
    names = dict.fromkeys([baseline, name], table)
    if inputs.extra_growth:
        names[name] = with_gdp_times(
            table, _extra_growth(inputs, national, economy, years).T.stack()
        )
    linkage = pd.concat(names, names=["scenario"]).reset_index("scenario")
    return Made(linkage, tables=_NOT_SOLVED, notes=notes)


def follow_forecast(
    work: Work,
    path: Path,
    settings: MacroSettings,
    baselines: Mapping[str, str],
    countries: list[str],
    national: National,
    demography: Demography,
    preferences: Mapping[str, Aidads],
    surveyed_farm_shares: Mapping[str, float],
    years: list[int],
) -> Made[pd.DataFrame]:
    """Turn a forecast by sector into the linkage table."""
    work.say("Reading the forecast")
    sheet = read_forecast(path, settings, countries)
    food_shares = {}
    for country in countries or sheet["country"].unique():
        if country not in preferences:
            raise InputError(
                f"{path}: the run has no survey or deciles for {country}. "
                f"{suggestion(country, preferences)}"
            )
        published = national.lined_up.get(country)
        mean = published.distribution.mean if published else 10.0
        food_shares[country] = float(preferences[country].budget_shares(1.0, mean)[0])
    farm = national.economy.nearest("farm_share", years[0], list(food_shares))[0]
    for country in farm.index[farm.isna()]:
        surveyed = surveyed_farm_shares.get(country, np.nan)
        farm[country], basis = (0.1, "") if np.isnan(surveyed) else (surveyed, ", as in its survey")
        remark(
            f"No farm share of {country}'s GDP is known, which transfers need to follow GDP. It is "
            f"taken as {farm[country]:.0%}{basis}."
        )
    shares = pd.DataFrame({"food": food_shares, "farm": farm}).loc[list(food_shares)]
    table = forecast_linkage(sheet, path, baselines, shares, national.economy, demography, years)
    return Made(table, tables=_NOT_SOLVED)


def import_macro(
    work: Work,
    path: Path,
    settings: MacroSettings,
    baselines: Mapping[str, str],
    lined_up: Mapping[str, LinedUp],
    surveys: list[str],
    years: list[int],
    for_strata: bool,
) -> Made[pd.DataFrame]:
    """Read another model's results, in place of ours."""
    work.say("Reading the macro results")
    wanted = (baselines, sorted({*surveys, *lined_up}), years)
    table, notes = complete_macro(read_macro(path, settings), path, *wanted, for_strata)
    return Made(table, notes=notes, tables=_NOT_SOLVED)
