"""The ten sources of household income (Ivanic 2004, section 2; Hertel et al. 2015, Box 2)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats, ratio, totals_by
from opengidd.core.notes import Note
from opengidd.drivers.factors import FactorTotals
from opengidd.survey.earnings import amount, find_earnings
from opengidd.survey.harmonised import Survey

SOURCES = (
    "land",
    "farm_capital",
    "nonfarm_capital",
    "farm_unskilled",
    "farm_skilled",
    "nonfarm_unskilled",
    "nonfarm_skilled",
    "wage_unskilled",
    "wage_skilled",
    "transfers",
)
"""The four named by sector and skill are the imputed labour of the self-employed."""


@dataclass(frozen=True)
class FactorIncomes:
    sources: pd.DataFrame
    """Each household's ten `SOURCES`, which add up to its income."""
    labour: Floats
    """Each person's wage and imputed labour income."""
    farm_labour: Floats
    """The part of it that is earned in farming."""
    totals: FactorTotals
    notes: list[Note]
    receipts: pd.DataFrame
    """Each household's income by how it is received, before any scaling down to its welfare:
    `farm_business`, `nonfarm_business`, `wages`, `transfers` (with `remittances`, which also have
    a column) and `property`. The imputed rent of a home is not received, and is left out."""


def factor_incomes(
    survey: Survey,
    land_share: float,
    farm_rent: Literal["capital", "split"] = "capital",
    exchange_rate: float | None = None,
) -> FactorIncomes:
    """Split each household's income. `land_share` is land's part of farm land and capital.

    In an income survey the sources add up to welfare times size. In a consumption survey, income
    is whatever the sources add up to.
    """
    people, homes = survey.persons, survey.households
    household, skilled = people["household"].to_numpy(), people["skilled"].to_numpy()
    weight = homes["weight"].to_numpy()
    population = (weight * homes["size"].to_numpy()).sum()

    def by_household(values: Floats) -> Floats:
        return totals_by(household, values, len(homes))

    def reported(name: str) -> Floats:
        total = amount(homes, name)
        return np.where(np.isnan(total), by_household(np.nan_to_num(amount(people, name))), total)

    earned = find_earnings(survey)
    remarks = list(earned.remarks)
    rent, capital = reported("farm_rent"), reported("other_capital") + reported("imputed_rent")
    transfers = reported("transfers") + reported("remittances")
    income = (homes["welfare"] * homes["size"]).to_numpy()
    allowed = np.ones(len(homes))
    if survey.welfare_type == "income":  # imputed amounts may only fill what is unexplained
        known = by_household(earned.wage) + earned.business.sum(1) + rent + capital + transfers
        imputed = by_household(earned.imputed_wage) + earned.imputed_business.sum(1)
        allowed = np.clip(ratio(income - known, imputed), 0, 1)
    wage = earned.wage + allowed[household] * earned.imputed_wage
    business = earned.business + allowed[:, None] * earned.imputed_business

    # Rule 5: imputed labour never exceeds the business's income.
    claimed = np.column_stack([by_household(column) for column in earned.own_labour.T])
    covered = np.clip(ratio(business, claimed), 0, 1)
    own_labour = earned.own_labour * covered[household]
    # Rule 6: the rest goes to land and capital. A loss falls on capital.
    surplus = business - claimed * covered
    land = land_share * (np.maximum(surplus[:, 0], 0) + (rent if farm_rent == "split" else 0))
    sources = pd.DataFrame(
        {
            "land": land,
            "farm_capital": surplus[:, 0] + rent - land,
            "nonfarm_capital": surplus[:, 1] + capital,
            "farm_unskilled": by_household(own_labour[:, 0] * ~skilled),
            "farm_skilled": by_household(own_labour[:, 0] * skilled),
            "nonfarm_unskilled": by_household(own_labour[:, 1] * ~skilled),
            "nonfarm_skilled": by_household(own_labour[:, 1] * skilled),
            "wage_unskilled": by_household(wage * ~skilled),
            "wage_skilled": by_household(wage * skilled),
            "transfers": transfers,
        }
    )
    labour = own_labour + wage[:, None] * np.column_stack([people["farm"], ~people["farm"]])
    receipts = pd.DataFrame(
        {
            "farm_business": business[:, 0],
            "nonfarm_business": business[:, 1],
            "wages": by_household(wage),
            "transfers": transfers,
            "remittances": reported("remittances"),
            "property": rent + reported("other_capital"),
        }
    )
    if survey.welfare_type == "income":
        has_transfers = "transfers" in homes or "transfers" in people
        unexplained = (income - sources.sum(axis="columns")).clip(lower=0)
        receipts["property" if has_transfers else "transfers"] += unexplained
        rest = "nonfarm_capital" if has_transfers else "transfers"
        sources, kept = _meet_income(sources, income, rest, weight, remarks)
        labour *= kept[household, None]

    national = weight @ sources
    by_skill = [(weight[household] * rows) @ labour for rows in (~skilled, skilled)]
    others = [[national["land"], 0], [national["farm_capital"], national["nonfarm_capital"]]]
    per_head = np.array([*by_skill, *others]).T / population
    return FactorIncomes(
        sources=sources[list(SOURCES)],
        labour=labour.sum(1),
        farm_labour=labour[:, 0],
        totals=FactorTotals(survey.country, survey.year, per_head, exchange_rate),
        notes=[Note("factor incomes", survey.country, remark) for remark in remarks],
        receipts=receipts,
    )


def _meet_income(
    sources: pd.DataFrame, income: Floats, rest: str, weight: Floats, remarks: list[str]
) -> tuple[pd.DataFrame, Floats]:
    """Scale gains down where they exceed income, and give what is unexplained to one source."""
    gains = sources.clip(lower=0)
    losses = sources - gains
    gap = income - sources.sum(axis="columns").to_numpy()
    kept = np.clip(ratio(income - losses.sum(axis="columns"), gains.sum(axis="columns"), 1.0), 0, 1)
    sources = gains.mul(kept, axis="index") + losses
    unexplained = income - sources.sum(axis="columns")
    sources[rest] += unexplained.clip(lower=0)
    sources["nonfarm_capital"] += unexplained.clip(upper=0)

    short, over = (weight @ np.maximum(sign * gap, 0) / (weight @ income) for sign in (1, -1))
    if short > 1e-4:
        remarks.append(f"{short:.1%} of income has no stated source; it is counted as {rest}.")
    if over > 1e-4:
        remarks.append(f"Sources exceed household incomes by {over:.1%}; they are scaled down.")
    return sources, kept
