"""Sort households into the seven earnings strata (Hertel et al. 2015, section 3.1.1)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from opengidd.core.arrays import Flags, Floats, Ints, ratio, shares, totals_by
from opengidd.survey.harmonised import Survey
from opengidd.survey.incomes import SOURCES, FactorIncomes

STRATA = (
    "farm",
    "nonfarm",
    "urban_labour",
    "rural_labour",
    "transfer",
    "urban_diverse",
    "rural_diverse",
)
"""The first two are the self-employed."""
TRANSFERS = SOURCES.index("transfers")
_ACTIVITIES = ["farm_business", "nonfarm_business", "wages", "transfers", "property"]


@dataclass(frozen=True)
class Stratified:
    """A country's households in the base year. Amounts are PPP dollars per person per day."""

    stratum: Ints
    """A position in `STRATA`."""
    people: Floats
    welfare: Floats
    sources: Floats
    """By household and `SOURCES`. They add up to welfare."""
    remittances: Floats
    """A part of transfers."""


def stratify(
    survey: Survey, incomes: FactorIncomes, people: Floats, mean: float, specialised: float
) -> tuple[Stratified, list[str]]:
    """Classify households that stand for `people`, and scale their welfare to `mean`."""
    receipts, homes = incomes.receipts, survey.households
    rural, remarks = find_rural(survey)
    stratum = stratum_of(receipts, rural, specialised)

    dollars = mean / np.average(homes["welfare"], weights=people)
    welfare = dollars * homes["welfare"].to_numpy()
    if survey.welfare_type == "income":
        sources = dollars * incomes.sources.to_numpy() / homes[["size"]].to_numpy()
    else:
        sources = welfare[:, None] * _spending_shares(survey, incomes, remarks)
    remitted = np.clip(ratio(receipts["remittances"], receipts["transfers"]), 0, 1)
    kept = people > 0
    amounts = (people, welfare, sources, remitted * sources[:, TRANSFERS])
    return Stratified(stratum[kept], *(column[kept] for column in amounts)), remarks


def stratum_of(receipts: pd.DataFrame, rural: Flags, specialised: float) -> Ints:
    """Return positions in `STRATA`. A loss counts by its size; no income at all is diverse."""
    farm, nonfarm, wages, transfers, _ = (
        shares(receipts[_ACTIVITIES].abs().to_numpy(float)) > specialised
    ).T
    tests = [farm, nonfarm, wages & ~rural, wages & rural, transfers, ~rural, rural]
    return np.argmax(tests, axis=0)


def find_rural(survey: Survey) -> tuple[Flags, list[str]]:
    """Where location is missing, farm workers' households and their localities are rural."""
    homes, persons = survey.households, survey.persons
    urban = homes.get("urban", pd.Series(np.nan, homes.index))
    known = (urban.notna() & homes.get("urban_known", True)).to_numpy()
    farming = totals_by(persons["household"], persons["employed"] & persons["farm"], len(homes)) > 0
    rule = "a farm worker"
    if "locality" in homes:
        place = homes["locality"]
        farming |= place.isin(place[farming].dropna()).to_numpy()
        rule += " in the household or its locality"
    remarks = []
    if not known.all():
        remarks.append(
            f"{(~known).sum():,} households have no location. The {(farming & ~known).sum():,} "
            f"with {rule} count as rural, and the rest as urban."
        )
    return np.where(known, urban.to_numpy() == 0, farming), remarks


def _spending_shares(survey: Survey, incomes: FactorIncomes, remarks: list[str]) -> Floats:
    """The part of consumption that each source pays for. Section 3.3.4 covers those with none."""
    gains = shares(incomes.sources.clip(lower=0).to_numpy())
    remarks.append("Welfare is consumption; it moves in proportion to income, losses apart.")
    without = np.flatnonzero(~gains.any(1))
    if without.size:
        heads = survey.persons[survey.persons["head"]].set_index("household")
        skilled, unskilled = SOURCES.index("wage_skilled"), SOURCES.index("wage_unskilled")
        gains[without, np.where(heads.loc[without, "skilled"], skilled, unskilled)] = 1
        remarks.append(
            f"{without.size:,} households report no income; they follow the economy-wide wage "
            "for the head's skill."
        )
    return gains
