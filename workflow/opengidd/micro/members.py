"""Who lives in each household of a survey, and what else stays with it from year to year."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from opengidd.core.arrays import Flags, Floats, Ints, ratio, totals_by
from opengidd.drivers.demography import ADULT_AGE, OLD_AGE, SCHOOL_LEAVING_AGE, Demography
from opengidd.survey.harmonised import Survey


class Adults(NamedTuple):
    """Those who work, and those of working age who do not."""

    household: Ints
    employed: Flags
    skilled: Flags
    part: Floats
    """Of the household's earnings."""
    industrial: Floats
    """1 in industry and 0 in services; NaN on a farm, or where it is not known."""


class Members(NamedTuple):
    size: Floats
    children: Floats
    old: Floats
    remittances: Floats | None
    """A year's, for each member, where the survey reports them."""
    budget_shares: Floats | None
    """(household, food and energy), where it reports any. A gap is NaN."""
    adults: Adults


def members_of(survey: Survey, earnings: Floats | None, demography: Demography) -> Members:
    """Of the members that a survey counts but does not list, as many are taken to be children as
    gives the country's share of them."""
    homes, people = survey.households, survey.persons
    weight, size = homes["weight"].to_numpy(), homes["size"].to_numpy()

    household, age = people["household"].to_numpy(), people["age"].to_numpy()

    def count(values: ArrayLike) -> Floats:
        return totals_by(household, values, len(homes))

    listed = count(np.ones(len(people)))
    children = count(people["minor"] == 1 if "minor" in people else age < ADULT_AGE)
    unlisted, country, year = np.maximum(size - listed, 0), survey.country, survey.year
    usual = demography.children(country, year) / demography.totals(country, [year])[0]
    missing = ratio(usual * (weight @ size) - weight @ children, weight @ unlisted)
    remittances = None
    if "remittances" in homes or "remittances" in people:
        own = count(people["remittances"].fillna(0)) if "remittances" in people else 0
        remittances = (np.nan_to_num(homes.get("remittances", 0)) + own) / size
    unknown = np.full(len(homes), np.nan)
    budget = np.column_stack([homes.get(f"{good}_share", unknown) for good in ("food", "energy")])
    return Members(
        size,
        np.minimum(children + np.clip(missing, 0, 1.5) * unlisted, size),
        np.minimum(count(age >= OLD_AGE), size),
        remittances,
        None if np.isnan(budget).all() else budget,
        _adults(survey, earnings),
    )


def _adults(survey: Survey, earnings: Floats | None) -> Adults:
    people = survey.persons
    household = people["household"].to_numpy()
    employed = people["employed" if survey.has_labour_module else "head"].to_numpy()
    pay = employed * (1.0 if earnings is None else np.maximum(earnings, 0) + 1e-9)
    part = ratio(pay, totals_by(household, pay, len(survey.households))[household])
    industrial = people["industrial"].astype(float) if "industrial" in people else np.nan
    industrial = np.where(employed & ~people["farm"].to_numpy(), industrial, np.nan)
    age = people["age"].to_numpy()
    kept = employed | (age >= SCHOOL_LEAVING_AGE) & (age <= OLD_AGE - 1)
    return Adults(
        household[kept].astype("int32"),
        employed[kept],
        people["skilled"].to_numpy()[kept],
        part[kept].astype("float32"),
        industrial[kept].astype("float32"),
    )
