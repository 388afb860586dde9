"""Wages and business income, with what is missing imputed (Hertel et al. 2015, Box 2, appendix 3).

Arrays with two columns hold farm and then non-farm business.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from opengidd.core.arrays import Flags, Floats, ratio, shares, totals_by
from opengidd.core.errors import InputError
from opengidd.core.notes import Weighty
from opengidd.survey.harmonised import Survey
from opengidd.survey.matching import matched_means

_BUSINESSES = ("farm_business", "nonfarm_business")


@dataclass(frozen=True)
class Earnings:
    wage: Floats  # (person)
    imputed_wage: Floats  # (person) of employees who report none
    business: Floats  # (household, 2)
    imputed_business: Floats  # (household, 2) of the self-employed who report none
    own_labour: Floats  # (person, 2) what work in the family business would earn as a wage
    remarks: list[str]


def amount(table: pd.DataFrame, name: str) -> Floats:
    """Return a column, or NaN if the survey does not have it."""
    return table[name].to_numpy(float) if name in table else np.full(len(table), np.nan)


def find_earnings(survey: Survey) -> Earnings:
    people, homes = survey.persons, survey.households
    household = people["household"].to_numpy()
    employed = people["employed"].to_numpy()
    status = people.get("status", pd.Series(pd.NA, people.index, dtype="string"))
    untagged = employed & status.isna().to_numpy()
    in_own, in_family = _status_from_income(survey, untagged)
    owner = in_own | employed & status.isin(["self_employed", "employer"]).to_numpy()
    helper = in_family | employed & status.isin(["unpaid"]).to_numpy()
    employee = employed & ~owner & ~helper
    sector = np.column_stack([people["farm"], ~people["farm"]])
    remarks = []
    if unknown := (untagged & employee).sum():
        remarks.append(f"{unknown:,} workers have no employment status and count as employees.")
    if inferred := (in_own | in_family).sum():
        remarks.append(
            f"{inferred:,} workers have no employment status and no wage, but business income; "
            "they count as self-employed."
        )

    earnings = amount(people, "earnings")
    wage = _add(amount(people, "wage"), np.where(owner, np.nan, earnings))
    wage = _meet_household_wages(survey, wage, employee)
    if (wage < 0).any():
        raise InputError(
            f"{survey.source}: {(wage < 0).sum():,} wages are negative, down to "
            f"{np.nanmin(wage):g} a year. If that stands for 'no answer', make it a missing value."
        )
    own_business = _add(
        np.column_stack([amount(people, name) for name in _BUSINESSES]),
        np.where(owner[:, None] & sector, earnings[:, None], np.nan),
    )
    # A household's own figure for a business is its total; otherwise its members' are added.
    by_members = pd.DataFrame(own_business).groupby(household).sum(min_count=1).to_numpy()
    business = np.column_stack([amount(homes, name) for name in _BUSINESSES])
    business = np.where(np.isnan(business), by_members, business)

    runs_business = np.nan_to_num(own_business).any(1)
    in_business = owner | helper | runs_business
    unreported = employee & np.isnan(wage)
    going_rate = _going_rates(survey, wage, ~in_business & (wage > 0), in_business | unreported)
    split = _split_between_businesses(survey, own_business, business, in_business, sector)
    own_labour = np.where(in_business, going_rate, 0)[:, None] * split
    imputed_business = _impute_business(survey, business, owner[:, None] & sector, own_labour)

    for count, what in (
        (unreported.sum(), "employees report no wage"),
        ((imputed_business > 0).sum(), "businesses report no income"),
    ):
        if count:
            remarks.append(Weighty(f"{count:,} {what}; it is imputed from the closest matches."))
    return Earnings(
        wage=np.nan_to_num(wage),
        imputed_wage=np.where(unreported, going_rate, 0),
        business=np.nan_to_num(business),
        imputed_business=imputed_business,
        own_labour=own_labour,
        remarks=remarks,
    )


def _status_from_income(survey: Survey, untagged: Flags) -> tuple[Flags, Flags]:
    """Section 3.1.1: of workers with no status and no pay, find those who have a business of
    their own, and those whose household has one and no wages of unnamed earners."""
    people, homes = survey.persons, survey.households

    def reports(table: pd.DataFrame, *names: str) -> Flags:
        return np.logical_or.reduce([np.nan_to_num(amount(table, name)) != 0 for name in names])

    unpaid = untagged & ~reports(people, "wage", "earnings")
    own = reports(people, *_BUSINESSES)
    family = (reports(homes, *_BUSINESSES) & ~reports(homes, "wages"))[people["household"]]
    return unpaid & own, unpaid & ~own & family


def _add(first: Floats, second: Floats) -> Floats:
    """Add, giving NaN only where both are missing."""
    return np.where(np.isnan(first), second, first + np.nan_to_num(second))


def _household_total(survey: Survey, values: Floats | Flags) -> Floats:
    """Give each person the sum over the members of their household."""
    household = survey.persons["household"].to_numpy()
    return totals_by(household, values, len(survey.households))[household]


def _meet_household_wages(survey: Survey, wage: Floats, employee: Flags) -> Floats:
    """Share a household's total wages among its earners, else its employees, else its head."""
    total = amount(survey.households, "wages")[survey.persons["household"]]
    claim = np.nan_to_num(wage)
    for fallback in (employee, survey.persons["head"].to_numpy()):
        claim = np.where(_household_total(survey, claim) == 0, fallback, claim)
    share = claim / _household_total(survey, claim)
    return np.where(np.isnan(total), wage, share * total)


def _place(survey: Survey) -> pd.Series:
    """Each person's region or, failing that, whether it is urban."""
    homes = survey.households
    place = homes.get("region", homes.get("urban", pd.Series(0, homes.index)))
    return place.iloc[survey.persons["household"]].set_axis(survey.persons.index)


def _going_rates(survey: Survey, wage: Floats, donors: Flags, recipients: Flags) -> Floats:
    """Rule 4: the wage of employees of the same skill who are most alike."""
    if not donors.any():
        raise InputError(
            f"{survey.source}: no employee reports a wage, so none can be imputed. "
            "Check the wage and status codes, or leave earnings out of the survey."
        )
    people = survey.persons
    traits = pd.DataFrame(
        {
            "industry": people.get("industry", people["farm"]),
            "education": people["education"],
            "region": _place(survey),
            "age": people["age"] // 10,
        }
    )
    weights = survey.person_weights
    rates = np.zeros(len(people))
    for alike in (people["skilled"].to_numpy(), ~people["skilled"].to_numpy()):
        pool = donors & alike if (donors & alike).any() else donors
        rates += np.nan_to_num(matched_means(traits, wage, weights, pool, recipients & alike))
    return rates


def _split_between_businesses(
    survey: Survey, own: Floats, business: Floats, in_business: Flags, sector: Flags
) -> Floats:
    """Divide each person's work by the size of their businesses, or else by their sector."""
    own = np.abs(np.nan_to_num(own))
    family = np.abs(np.nan_to_num(business))[survey.persons["household"]]
    alone = _household_total(survey, in_business) == 1
    unclear = (alone & family.all(1)) | (~survey.persons["farm_known"].to_numpy() & family.any(1))
    sizes = np.where(own.sum(1, keepdims=True) > 0, own, np.where(unclear[:, None], family, sector))
    return shares(sizes, 1)


def _impute_business(survey: Survey, business: Floats, owner: Flags, own_labour: Floats) -> Floats:
    """Appendix 3: match on kind, place and workers; a household takes its highest match.

    Where no business in a sector reports any income, income is the worth of the family's work.
    """
    people = survey.persons
    household = people["household"].to_numpy()
    imputed = np.zeros_like(business)
    for b in range(business.shape[1]):
        income = business[household, b]
        traits = pd.DataFrame(
            {
                "industry": people.get("industry", people["farm"]),
                "region": _place(survey),
                "workers": np.minimum(_household_total(survey, own_labour[:, b] > 0), 3),
            }
        )
        weights = ratio(survey.person_weights, _household_total(survey, owner[:, b]))
        lacking = owner[:, b] & np.isnan(income)
        matches = matched_means(traits, income, weights, owner[:, b] & (income > 0), lacking)
        work = _household_total(survey, own_labour[:, b])
        np.maximum.at(
            imputed[:, b], household[lacking], np.where(np.isnan(matches), work, matches)[lacking]
        )
    return imputed
