"""Check a survey as read. What must be dropped or filled is counted; the rest is an error."""

from collections.abc import Iterable
from functools import partial

import numpy as np
import pandas as pd

from opengidd.core.errors import InputError, Problems
from opengidd.core.notes import Routine, Weighty
from opengidd.core.sense import require
from opengidd.drivers.demography import SCHOOL_LEAVING_AGE
from opengidd.drivers.registry import EDUCATION_LEVELS
from opengidd.survey.harmonised import RawSurvey, Survey

_OLDEST = 125
_LARGEST = 500
_MOST_FILLED = 0.25
"""Beyond this share, filling in a trait would invent the survey."""


def clean(raw: RawSurvey, max_dropped: float) -> Survey:
    """Remarks on what is dropped or filled are added to those of `raw`."""
    remarks, problems = raw.remarks, Problems()
    households, persons = raw.households, raw.persons
    with problems.gather():
        households, persons = _usable(raw, max_dropped)
    usable = not problems.found
    check_ranges(raw.households, persons, raw.source, problems)
    if not usable:
        problems.stop_if_any()
    persons = _traits(_one_head_each(persons, remarks), raw, problems)
    if "urban" in households:
        households["urban_known"] = households["urban"].notna()
        usual = households["urban"].mode().max()
        households["urban"] = _filled(households["urban"], usual, "the usual one", raw, problems)
    for name in {"adult_equivalents", "price_level"}.intersection(households):
        with problems.gather():
            own = households[name]
            require(own > 0, raw.source, own, "Give every household a positive one.")
    problems.stop_if_any()
    welfare = households["welfare"]
    for what, rows in (("zero", welfare == 0), ("negative", welfare < 0)):
        if rows.any():
            remarks.append(
                Routine(f"{rows.sum():,} households have {what} welfare; they are kept.")
            )
    if not (households["weight"] * households["size"]) @ welfare > 0:
        raise not_positive(welfare, raw.source, remarks)
    tables = households.reset_index(drop=True), persons.reset_index(drop=True)
    return Survey(raw.country, raw.year, raw.welfare_type, raw.source, *tables, remarks, raw.period)


def check_ranges(
    households: pd.DataFrame, persons: pd.DataFrame, source: str, problems: Problems
) -> None:
    """Record impossible values, in whichever of these columns could be read."""
    for table, name, highest, remedy in (
        (households, "weight", np.inf, "Weights cannot be negative: correct them."),
        (households, "size", _LARGEST, "Give the number of members."),
        (households, "food_share", 1, "Give a share from 0 to 1."),
        (households, "energy_share", 1, "Give a share from 0 to 1."),
        (households, "adult_equivalents", _LARGEST, "Give a number of persons."),
        (households, "price_level", 10, "Give an index that is 1 on average, not 100."),
        (persons, "age", _OLDEST, "If that means 'no answer', list it under 'missing'."),
    ):
        if name in table and (wrong := (table[name] < 0) | (table[name] > highest)).any():
            problems.found.append(
                f"{source}, row {wrong.idxmax()}: '{name}' is {table[name][wrong].iloc[0]:g}; "
                f"{wrong.sum():,} row(s) are like it. {remedy}"
            )


def _usable(raw: RawSurvey, max_dropped: float) -> tuple[pd.DataFrame, pd.DataFrame]:
    households, persons, remarks = raw.households.copy(), raw.persons, raw.remarks
    homeless = persons["household"] < 0
    if homeless.any():
        remarks.append(f"{homeless.sum():,} persons match no household and are left out.")
        persons = persons[~homeless]
    listed = pd.Series(
        np.bincount(persons["household"], minlength=len(households)), households.index
    )
    households["size"] = households.get("size", listed).fillna(listed).astype(float)
    weight, size = households["weight"], households["size"]
    if (listed > _LARGEST).any():
        raise InputError(
            f"{raw.source}, row {listed.idxmax()}: a household lists {listed.max():,} members. "
            "Check that the household key is complete."
        )
    if crowded := ((listed > size) & (size > 0)).sum():
        remarks.append(f"{crowded:,} households list more persons than their size; it is kept.")

    faults = {
        "no welfare": households["welfare"].isna(),
        "a zero or missing weight": weight.fillna(0) == 0,
        "no members": (listed == 0) | (size == 0),
    }
    dropped = pd.concat(faults, axis="columns").any(axis="columns")
    if dropped.any():
        reasons = ", ".join(
            f"{rows.sum():,} have {why}" for why, rows in faults.items() if rows.any()
        )
        counted = f"{dropped.sum():,} of {len(dropped):,} households"
        if dropped.mean() > max_dropped:
            raise InputError(
                f"{raw.source}: {counted} cannot be used, the first in row {dropped.idxmax()}: "
                f"{reasons}. Correct them, or raise surveys.{raw.country}.max_dropped."
            )
        remarks.append(Weighty(f"{counted} are left out: {reasons}."))
    kept = ~dropped.to_numpy()
    persons = persons[kept[persons["household"]]]
    return households[kept], persons.assign(household=(np.cumsum(kept) - 1)[persons["household"]])


def _one_head_each(persons: pd.DataFrame, remarks: list[str]) -> pd.DataFrame:
    named = persons["head"] == 1
    heads = named.groupby(persons["household"]).sum()
    for fault, count in (("no head", (heads == 0).sum()), ("several heads", (heads > 1).sum())):
        if count:
            remarks.append(f"{count:,} households have {fault}; the oldest is taken as head.")
    age = persons["age"].fillna(0)
    seniority = age.mask(named, age + 1000)  # a named head outranks any other member
    return persons.assign(head=persons.index.isin(seniority.groupby(persons["household"]).idxmax()))


def _filled(
    column: pd.Series, values: object, how: str, raw: RawSurvey, problems: Problems
) -> pd.Series:
    missing, name = column.isna(), column.name
    if missing.mean() > _MOST_FILLED:
        problems.found.append(
            f"{raw.source}: '{name}' is missing in {missing.sum():,} of the {len(column):,} "
            f"rows that need it, from row {missing.idxmax()}. Complete it, or check its codes."
        )
        return column
    if missing.any():
        raw.remarks.append(f"'{name}' is missing in {missing.sum():,} rows; filled with {how}.")
    return column.fillna(values)


def _traits(persons: pd.DataFrame, raw: RawSurvey, problems: Problems) -> pd.DataFrame:
    fill = partial(_filled, raw=raw, problems=problems)
    persons, age = persons.copy(), persons["age"]
    usual = age.groupby(persons["head"]).transform("median").fillna(age.median())
    persons["age"] = age = fill(age, usual, "the median of heads, or of other members")
    if "male" in persons:
        persons["male"] = fill(persons["male"], persons["male"].mode().max(), "the usual sex") == 1

    levels = {name: number for number, name in enumerate(EDUCATION_LEVELS)}
    level = persons["education"].map(levels).astype(float)
    adult = age >= SCHOOL_LEAVING_AGE
    usual = (
        level[adult].groupby(age // 10).transform("median").fillna(level[adult].median()).round()
    )
    level[adult] = fill(level[adult], usual, "the median for that age")
    persons["education"] = level.fillna(0).astype(int)
    graduate = persons["education"] == levels["higher"]

    if "employed" not in persons:
        raw.remarks.append(
            "The survey does not say who works in which sector. Its distribution follows "
            "demography, growth and prices, but not migration or pay. Its people are "
            "unclassified, and are left out of farm and non-farm results."
        )
        return persons.assign(employed=False, farm=False, farm_known=False, skilled=graduate)
    persons["employed"] = employed = persons["employed"] == 1
    if not employed.any():
        problems.found.append(f"{raw.source}: nobody is employed. Check the employment codes.")
    # Ivanic's assumption 7: a member whose sector is unknown takes the head's.
    persons["farm_known"] = persons["farm"].notna()
    of_head = persons["farm"].where(persons["head"]).groupby(persons["household"]).transform("max")
    fill(persons.loc[employed, "farm"], 0, "the head's sector, or else non-farm")
    persons["farm"] = persons["farm"].fillna(of_head) == 1

    # Hertel's rule 2: skill goes by occupation and, where that is unknown, by education.
    skilled = persons.get("skilled", pd.Series(np.nan, persons.index))
    if unknown := (employed & skilled.isna()).sum():
        raw.remarks.append(
            f"{unknown:,} workers have no occupation; higher education counts as skilled."
        )
    persons["skilled"] = skilled.fillna(graduate.astype(float)) == 1
    return persons


def not_positive(welfare: pd.Series, source: object, remarks: Iterable[str] = ()) -> InputError:
    """Return the error for a mean of zero or less. `remarks` may have found a code in the file."""
    fault = f"{source}: mean {welfare.name} is not positive."
    if not welfare.min() < 0:
        return InputError(
            f"{fault} No row has a positive value and weight. Check the columns given."
        )
    return InputError(
        f"{fault} Its least value is {welfare.min():.15g}, in row {welfare.idxmin()}. If that "
        "comes from a code for 'no answer', list the code under 'missing'. "
        + " ".join(text for text in remarks if "no answer" in text)
    )
