"""The form that every survey takes, whatever its files looked like."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError, Problems
from opengidd.core.notes import Note
from opengidd.drivers.registry import EDUCATION_LEVELS

FLAGS = ("urban", "head", "male", "employed", "farm", "industrial", "skilled")
TEXTS = ("region", "locality", "industry", "stratum", "cluster")
KEY, GROUP = "key:", "group:"
"""These begin the names of the columns that identify a household, and that sort it into groups."""
EARNINGS = ("earnings", "wage", "wages")
"""A survey with any of these columns has income sources."""
OTHER_SOURCES = ("farm_business", "nonfarm_business", "farm_rent", "other_capital", "transfers")


@dataclass(frozen=True)
class RawSurvey:
    """As read: values may be missing, and rows keep the numbers that they have in their files.

    `persons.household` is a position in `households`, or -1. Amounts are yearly. A survey with
    no labour module has neither `employed` nor `farm`.
    """

    country: str
    year: int
    welfare_type: str
    source: str
    households: pd.DataFrame
    persons: pd.DataFrame
    remarks: list[str]
    period: str = "year"
    """That for which the file gives welfare."""


class Survey(RawSurvey):
    """Checked households and persons. Amounts are yearly, in local currency.

    households: `weight`, `size`, `welfare` (per person) and, where known, `urban` (with
        `urban_known`, false where it was filled), `region`, `locality` and amounts for the whole
        household; and its `KEY` and `GROUP` columns, and others as a mapping names them.
    persons: `household` (a position), `head`, `age`, `education` (a position in
        `EDUCATION_LEVELS`), `employed`, `farm`, `farm_known`, `skilled` and, where known, `male`,
        `status`, `industry` and amounts. A survey of heads lists only them.
    """

    @property
    def notes(self) -> list[Note]:
        return [Note("survey", self.country, remark) for remark in self.remarks]

    @property
    def person_weights(self) -> Floats:
        """Each listed person takes the weight of their household."""
        return self.households["weight"].to_numpy()[self.persons["household"]]

    @property
    def has_labour_module(self) -> bool:
        """Without one, nobody is marked as employed."""
        return bool(self.persons["employed"].any())

    @property
    def has_income_sources(self) -> bool:
        return any(name in self.persons or name in self.households for name in EARNINGS)

    @property
    def unused_sources(self) -> list[str]:
        """Without earnings, the other sources cannot tell what a household lives on."""
        given = [name for name in OTHER_SOURCES if name in self.persons or name in self.households]
        return [] if self.has_income_sources else given


def education_from_years(years: pd.Series, source: str) -> pd.Series:
    """No school is none, up to 6 years primary, up to 12 secondary, and more is higher."""
    wrong = (years < 0) | (years > 40)
    if wrong.any():
        raise InputError(
            f"{source}, row {wrong.idxmax()}: {years[wrong].iloc[0]:g} years of school. "
            "If that code means 'no answer', list it under 'missing'."
        )
    return pd.cut(years, [-1, 0, 6, 12, 40], labels=EDUCATION_LEVELS).astype("string")


def one_row_per_household(columns: pd.DataFrame, household: pd.Series, source: str) -> pd.DataFrame:
    """Collapse household columns that a person-level table repeats, checking that they agree."""
    groups = columns.groupby(household)
    first = groups.transform("first")
    problems = Problems()
    for name, column in columns.items():
        if pd.api.types.is_numeric_dtype(column):
            differs = (column - first[name]).abs() > 1e-6 * column.abs()
        else:
            differs = (column != first[name]).fillna(False)
        if differs.any():
            row = differs.idxmax()
            problems.found.append(
                f"{source}, row {row}: '{name}' is {column[row]}, but {first.loc[row, name]} for "
                f"another member of the household; {differs.sum():,} row(s) differ so. Give one "
                "value for each household, or check that the household key is complete."
            )
    problems.stop_if_any()
    first_rows = np.unique(household, return_index=True)[1]
    return groups.first().set_axis(columns.index[first_rows])
