"""Reconcile value added with the surveys' labour income (Ivanic 2004, section 3).

The database keeps the value added of every activity. The survey gives labour income, in farming
and outside it. Land and capital take the rest.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from opengidd.accounts.balance import check_balance
from opengidd.accounts.database import Database
from opengidd.accounts.ras import ras
from opengidd.accounts.roles import Roles
from opengidd.core.arrays import Floats, ratio, shares
from opengidd.core.errors import InputError
from opengidd.core.notes import Note
from opengidd.drivers.demography import Demography
from opengidd.drivers.economy import Economy
from opengidd.drivers.factors import BLOCKS, FACTOR_GROUPS, FactorTotals

_COLUMNS = ["country", "region", "block", "factor", "gtap", "survey", "reconciled", "change"]


def survey_dollars(
    totals: Mapping[str, FactorTotals | None],
    wanted: Mapping[str, bool],
    demography: Demography,
    economy: Economy,
) -> tuple[dict[str, Floats], list[Note]]:
    """Convert each survey that is to be reconciled, and say why the others are not."""
    dollars, notes = {}, []
    for country, own in totals.items():
        if own is not None and wanted[country]:
            dollars[country], remarks = in_base_year_dollars(own, demography, economy)
            notes += remarks
        else:
            reason = "it has no income sources" if own is None else "the config says so"
            notes.append(
                Note("reconciliation", country, f"The survey is not reconciled: {reason}.")
            )
    return dollars, notes


def in_base_year_dollars(
    totals: FactorTotals, demography: Demography, economy: Economy
) -> tuple[Floats, list[Note]]:
    """Convert a survey's factor incomes to millions of base-year dollars (block, factor).

    They are converted at the survey year's exchange rate, then grow with the dollar value added
    of their block, so that labour's share of each block stays as surveyed.
    """
    country, years = totals.country, (totals.year, demography.base_year)

    def needed(name: str, year: int) -> float:
        value = economy.figure(name, country, year)
        if np.isnan(value):
            raise InputError(
                f"{economy.sources['economy']}: no {name} for {country} in {year}, which "
                f"reconciliation needs. Add it, or set surveys.{country}.reconcile to false."
            )
        return value

    rate = totals.exchange_rate or needed("exchange_rate", totals.year)
    dollars = totals.per_head * demography.totals(country, years[:1]) / rate / 1e6
    if years[0] == years[1]:
        return dollars, []
    dollars *= needed("gdp_usd", years[1]) / needed("gdp_usd", years[0])
    then, now = (economy.figure("farm_share", country, year) for year in years)
    if not (0 < then < 1 and 0 < now < 1):
        message = "No farm_share for the survey and base years; both blocks grow with GDP."
        return dollars, [Note("reconciliation", country, message)]
    return dollars * np.array([[now / then], [(1 - now) / (1 - then)]]), []


def block_targets(gtap: Floats, survey: Floats, subject: str) -> Floats:
    """Return a block's totals by `FACTOR_GROUPS`: the survey's labour, and the rest pro rata."""
    labour, rest = survey[:2], gtap.sum() - survey[:2].sum()
    if rest <= 0:
        raise InputError(
            f"{subject}: RAS is infeasible, as the survey's labour income ({labour.sum():,.1f} "
            f"million dollars) exceeds the database's value added ({gtap.sum():,.1f}). Check the "
            "survey's pay period, currency and sector codes, or set its 'reconcile' to false."
        )
    others = shares(gtap[2:]) if gtap[2:].any() else np.array([0.0, 1.0])
    return np.concatenate([labour, rest * others])


def reconcile(
    data: Database, roles: Roles, members: pd.DataFrame, surveys: Mapping[str, Floats]
) -> tuple[Database, pd.DataFrame]:
    """Refit each surveyed country's slice of its region, and carry the factor taxes along.

    The table says what moved in each slice, in millions of base-year dollars.
    """
    groups = roles.factor_groups
    factor_basic = data.factor_basic.copy()
    changes = []
    for country, dollars in surveys.items():
        region = members.loc[country, "region"]
        r = data.regions.index(region)
        for block, columns, survey in zip(BLOCKS, (roles.farm, ~roles.farm), dollars, strict=True):
            subject = f"Reconciling {country} ({block}) with {data.source}"
            cells = members.loc[country, f"{block}_slice"] * data.factor_basic[r][:, columns]
            prior = groups @ cells
            before = prior.sum(1)
            if not groups[1].any():  # the database has one kind of labour
                survey = np.array([survey[:2].sum(), 0, *survey[2:]])
            after = block_targets(before, survey, subject)
            activities = np.array(data.activities)[columns].tolist()
            fitted = ras(prior, after, prior.sum(0), FACTOR_GROUPS, activities, subject)
            factor_basic[r][:, columns] += cells * (groups.T @ ratio(fitted, prior) - 1)
            rows = zip(FACTOR_GROUPS, before, survey, after, after - before, strict=True)
            changes += [(country, region, block, *row) for row in rows]

    moved = ratio(np.maximum(factor_basic, 0), data.factor_basic)
    # Each factor keeps its tax rate, scaled so that each activity pays the same tax as before.
    paid = data.factor_paid * moved
    paid *= ratio(data.factor_paid.sum(1), paid.sum(1))[:, None]
    result = replace(
        data,
        factor_earned=data.factor_earned * moved,
        factor_basic=data.factor_basic * moved,
        factor_paid=paid,
    )
    check_balance(result, tolerance=1e-9)
    return result, pd.DataFrame(changes, columns=_COLUMNS)
