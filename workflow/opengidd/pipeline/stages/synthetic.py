"""Build and reweight synthetic households for each country without a survey."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from opengidd.accounts.value_added import ValueAdded, value_added, without_accounts
from opengidd.core.arrays import trimmed
from opengidd.core.notes import Note, Routine
from opengidd.drivers.demography import Demography
from opengidd.drivers.labour import labour_structure
from opengidd.files.work_files import save
from opengidd.measures.distribution import Distribution
from opengidd.micro.mixes import describe_mix, with_national_mix
from opengidd.micro.prepare import Prepared, prepare
from opengidd.micro.settings import Reweighting
from opengidd.pipeline.stages.drivers import National
from opengidd.pipeline.work import Handle, Made, Work
from opengidd.synthetic.gaps import welfare_gaps
from opengidd.synthetic.households import EARNED_SHARE, profile_of, synthetic_survey

_SEE_TABLE = Routine("tables/synthetic.csv says, by country, what was fitted and what is a prior.")


class Published(NamedTuple):
    """All that is known of a country's households."""

    country: str
    welfare_type: str
    distribution: Distribution
    labour: pd.Series
    profile: Mapping[str, float]
    value_added: ValueAdded


def build_synthetic_households(
    work: Work,
    folder: str,
    demography: Handle[Demography],
    national: National,
    accounts: Mapping[str, ValueAdded] | None,
    surveys: list[str],
    years: list[int],
    settings: Reweighting,
) -> Made[dict[str, str]]:
    """Build and reweight households for each country without a survey.

    Returns the name of each one's file, within the results folder.
    """
    work.say("Building synthetic households")
    countries = sorted(set(national.lined_up) - set(surveys))
    gaps = national.others["pay_gaps"]
    labour, notes = labour_structure(countries, national.economy, demography.load(), gaps)
    accounts = accounts or value_added(None, national.economy, years[0])
    profiles: dict[str, dict[str, float]] = {country: {} for country in countries}
    for row in national.others.get("profiles", pd.DataFrame()).itertuples():
        profiles.get(row.country, {})[row.group] = row.bottom_40
    files, each = {country: f"{folder}/{country}.pickle" for country in countries}, []
    for country, own in labour.iterrows():
        lined_up, paid = national.lined_up[country], accounts.get(country) or _from_employment(own)
        published = Published(
            country, lined_up.welfare_type, lined_up.distribution, own, profiles[country], paid
        )
        each.append((published, work.folder / files[country]))
    done = work.workers.map(partial(_build, demography, years, settings), each)
    if not done:
        return Made(files, notes=notes)
    ranges, rows = zip(*done, strict=True)
    notes.append(Note("synthetic", "", _SEE_TABLE))
    tables = {"weights": pd.concat(ranges), "synthetic": pd.DataFrame(rows)}
    return Made(files, notes=notes, tables=tables)


def stand_in(
    known: Published, demography: Demography, years: list[int], settings: Reweighting
) -> tuple[Prepared, pd.DataFrame, dict[str, Any]]:
    """Return the households, how far their weights move, and their row of `synthetic.csv`."""
    country, welfare_type, distribution, labour, profile, paid = known
    gaps, people = welfare_gaps(distribution, profile), demography.population(country, years[0])
    survey = synthetic_survey(
        country, years[0], welfare_type, distribution, people, labour, gaps["size"].to_numpy()
    )
    # The remarks of `prepare` are about sampling and earnings, which mean nothing here.
    prepared, ranges, _ = prepare(survey, None, demography, years, settings, EARNED_SHARE)
    prepared = with_national_mix(prepared, paid.shares)
    row = {
        "country": country,
        **{f"{name}_gap_basis": basis for name, basis in gaps["basis"].items()},
        **{f"bottom_40_{group}": share for group, share in profile_of(survey).items()},
        "income_basis": paid.basis,
        **describe_mix(prepared),
    }
    return prepared, ranges, row


def _from_employment(labour: pd.Series) -> ValueAdded:
    """For a country with neither accounts nor a farm share of GDP."""
    farm = labour["farm_employment_share"]
    return without_accounts(farm / (farm + (1 - farm) * labour["nonfarm_premium"]), "pay gaps")


def _build(
    people: Handle[Demography],
    years: list[int],
    settings: Reweighting,
    batch: list[tuple[Published, Path]],
) -> list[tuple[pd.DataFrame, dict[str, Any]]]:
    demography, done = people.load(), []
    for published, file in batch:
        prepared, ranges, row = stand_in(published, demography, years, settings)
        weights = {year: (trimmed(people), own) for year, (people, own) in prepared.weights.items()}
        save(replace(prepared, weights=weights), file)
        done.append((ranges, row))
    return done
