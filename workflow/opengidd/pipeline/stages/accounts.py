"""The world database: read or estimated, given its regions' paths, and reconciled with surveys."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from opengidd.accounts.database import Database
from opengidd.accounts.energy import missing_fuels, read_co2, with_emissions
from opengidd.accounts.load import Accounts, place_accounts
from opengidd.accounts.read import read_gtap
from opengidd.accounts.reconcile import reconcile, survey_dollars
from opengidd.accounts.regions import region_paths
from opengidd.accounts.settings import AccountsSettings
from opengidd.accounts.value_added import ValueAdded, value_added
from opengidd.accounts.write import write_gtap
from opengidd.core.errors import InputError, OpenGIDDError, listing
from opengidd.core.notes import Note, Weighty
from opengidd.drivers.agreement import compare_drivers
from opengidd.drivers.demography import Demography
from opengidd.drivers.economy import Economy
from opengidd.drivers.factors import FactorTotals
from opengidd.drivers.open_data import sector_table
from opengidd.drivers.regions import RegionPaths
from opengidd.pipeline.stages.drivers import National, OwnGrowth
from opengidd.pipeline.work import Result, Work


@dataclass(frozen=True)
class WorldAccounts(Result):
    accounts: Accounts
    land_shares: dict[str, float]
    value_added: dict[str, ValueAdded]


@dataclass(frozen=True)
class Regions(Result):
    paths: RegionPaths
    economy: Economy
    """On the same GDP paths."""
    region_of: pd.Series
    """Of the cube's countries."""


class Evidence(NamedTuple):
    """What reconciliation needs to know of a survey."""

    totals: FactorTotals | None
    wanted: bool
    may_fail: bool
    failure: str | None = None


@dataclass(frozen=True)
class Reconciled(Result):
    accounts: Accounts | None
    changes: pd.DataFrame | None
    fallbacks: dict[str, str]
    """Why each survey that is not used failed."""


def read_accounts(
    work: Work,
    files: list[Path],
    settings: AccountsSettings,
    economy: Economy,
    base_year: int,
    co2: Path | None,
) -> WorldAccounts:
    """Read the GTAP database, and check that it balances."""
    work.say("Reading the GTAP database")
    emitted = read_co2(co2, base_year) if co2 else None
    return _ready(read_gtap(files[0].parent), settings, economy, base_year, emitted)


def build_open_accounts(
    work: Work,
    files: Mapping[str, Path],
    settings: AccountsSettings,
    demography: Demography,
    national: National,
    surveys: list[str],
    hindsight: bool,
) -> WorldAccounts:
    """Estimate a world database from open data."""
    from opengidd.accounts.open import build, evidence, read  # slow to import

    work.say("Building the open accounts")
    economy, year = national.economy, demography.base_year
    co2 = read_co2(files["by_fuel"], year) if "by_fuel" in files else None
    data, gaps = build.build_open_accounts(
        read.read_open_data(files, economy.countries.reset_index(), sector_table(settings.sectors)),
        economy,
        demography,
        national.others["pay_gaps"],
        own=national.surveyed(surveys),
        if_large=national.countries(surveys),
        sources=evidence.Sources(files, co2, hindsight) if settings.sectors == 12 else None,
    )
    write_gtap(data, work.folder / "open_accounts")
    if co2 is not None:  # an economy that the accounts leave out has no purchases to go with it
        left_out = gaps.loc[gaps["item"].eq("gdp") & gaps["value"].isna(), "country"]
        co2 = co2.drop(left_out, errors="ignore")
    ready = _ready(data, settings, economy, year, co2)
    doubts = [] if settings.sectors == 12 else [build.partners_in_doubt(data, gaps)]
    return replace(ready, tables={"gaps": gaps}, notes=ready.notes + doubts)


def _ready(
    data: Database,
    settings: AccountsSettings,
    economy: Economy,
    year: int,
    co2: pd.DataFrame | None,
) -> WorldAccounts:
    accounts, notes = place_accounts(data, settings, economy, year), []
    if co2 is not None and (merged := missing_fuels(accounts.data)):
        message = f"No sector is {listing(merged)} alone, so energy is modelled as any other good."
        notes = [Note("accounts", "", message)]
    elif co2 is not None:
        energy, notes = with_emissions(accounts.data, accounts.region_of, co2)
        accounts = replace(accounts, roles=replace(accounts.roles, energy=energy))
    paid = value_added(accounts, economy, year)
    return WorldAccounts(accounts, accounts.land_shares(), paid, notes=notes)


def gather_regions(
    work: Work,
    accounts: Accounts,
    demography: Demography,
    national: National,
    surveys: list[str],
    last_year: int,
    growth: OwnGrowth | None,
) -> Regions:
    """Add countries' people and growth up to the database's regions."""
    work.say("Adding countries up to regions")
    years, countries = range(demography.base_year, last_year + 1), national.countries(surveys)
    economy, doubts = national.on(growth, countries, years)
    placed = accounts.region_of
    # An imputed economy can follow a region without the figures to count towards it.
    needed = {*national.surveyed(surveys), *placed.index[placed.isna()].intersection(countries)}
    paths, notes = region_paths(accounts.data, placed, demography, economy, years, sorted(needed))
    # The other notes are the same on every path.
    notes = doubts if growth else compare_drivers(demography, economy, national.lined_up) + notes
    return Regions(paths, economy, placed[countries], notes=notes)


def reconcile_accounts(
    work: Work,
    surveys: Mapping[str, Evidence],
    demography: Demography,
    national: National,
    world: tuple[Accounts, RegionPaths] | None,
) -> Reconciled:
    """Reconcile the database's value added with the surveys, by RAS.

    A survey that may fall back is first tried alone, so that it cannot spoil the database.
    """
    work.say("Reconciling surveys with value added")

    def fit(countries: list[str]) -> Reconciled:
        if world is None:
            doubts = compare_drivers(demography, national.economy, national.lined_up)
            return Reconciled(None, None, fallbacks, notes=doubts)
        accounts, paths = world
        totals = {country: surveys[country].totals for country in countries}
        wanted = {country: surveys[country].wanted for country in countries}
        dollars, notes = survey_dollars(totals, wanted, demography, national.economy)
        data, changes = reconcile(accounts.data, accounts.roles, paths.members, dollars)
        tables = {"reconciliation": changes}
        return Reconciled(
            replace(accounts, data=data), changes, fallbacks, notes=notes, tables=tables
        )

    fallbacks = {country: own.failure for country, own in surveys.items() if own.failure}
    for country in (c for c, own in surveys.items() if own.may_fail and not own.failure):
        try:
            fit([country])
        except OpenGIDDError as error:
            fallbacks[country] = str(error)
    for country in sorted(set(fallbacks) - set(national.lined_up)):
        raise InputError(
            f"{fallbacks[country]}\n{country} cannot fall back, as the distributions driver has no "
            "deciles for it. Add them, or correct the survey."
        )
    done = fit([country for country in surveys if country not in fallbacks])
    if done.accounts:
        write_gtap(done.accounts.data, work.folder / "reconciled")
    said = "The survey is NOT USED; deciles stand in for it."
    unused = [Note("survey", c, Weighty(f"{said} {reason}")) for c, reason in fallbacks.items()]
    return replace(done, notes=unused + done.notes)
