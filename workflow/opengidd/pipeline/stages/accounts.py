"""The world database: read or estimated, given its regions' paths, and reconciled with surveys."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from opengidd.accounts.load import Accounts, load_accounts
from opengidd.accounts.reconcile import reconcile, survey_dollars
from opengidd.accounts.regions import region_paths
from opengidd.accounts.settings import AccountsSettings
from opengidd.accounts.value_added import ValueAdded, value_added
from opengidd.accounts.write import write_gtap
from opengidd.core.errors import InputError, OpenGIDDError
from opengidd.core.notes import Note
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
    work: Work, files: list[Path], settings: AccountsSettings, economy: Economy, base_year: int
) -> WorldAccounts:
    """Read the GTAP database, and check that it balances."""
    work.say("Reading the GTAP database")
    accounts = load_accounts(files[0].parent, settings, economy, base_year)
    return WorldAccounts(
        accounts, accounts.land_shares(), value_added(accounts, economy, base_year)
    )


def build_open_accounts(
    work: Work,
    files: Mapping[str, Path],
    settings: AccountsSettings,
    demography: Demography,
    national: National,
    surveys: list[str],
) -> WorldAccounts:
    """Estimate a world database from open data."""
    from opengidd.accounts.open import build, read  # slow to import

    work.say("Building the open accounts")
    economy, folder = national.economy, work.folder / "open_accounts"
    data, gaps = build.build_open_accounts(
        read.read_open_data(files, economy.countries.reset_index(), sector_table()),
        economy,
        demography,
        national.others["pay_gaps"],
        own=national.surveyed(surveys),
        if_large=national.countries(surveys),
    )
    write_gtap(data, folder)
    accounts = load_accounts(folder, settings, economy, demography.base_year)
    paid = value_added(accounts, economy, demography.base_year)
    return WorldAccounts(accounts, accounts.land_shares(), paid, tables={"gaps": gaps})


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
    unused = [
        Note("survey", country, f"The survey is NOT USED; deciles stand in for it. {reason}")
        for country, reason in fallbacks.items()
    ]
    return replace(done, notes=unused + done.notes)
