"""What identifies each household of a survey, and the groups that it belongs to."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from opengidd.drivers.registry import EDUCATION_LEVELS
from opengidd.survey.harmonised import GROUP, Survey

_TEXT_FILE = re.compile(r"\.(csv|tsv|txt)\b", re.IGNORECASE)


def as_key(column: pd.Series, source: str) -> pd.Series:
    """A text file's keys become numbers where that changes none, as other programs read them."""
    with suppress(ValueError, TypeError, OverflowError):
        if _TEXT_FILE.search(source) and (column.astype("int64").astype(str) == column).all():
            return column.astype("int64")
    return column.astype(column.cat.categories.dtype) if column.dtype == "category" else column


def groups_of(survey: Survey) -> pd.DataFrame:
    homes = survey.households
    heads = survey.persons[survey.persons["head"]].sort_values("household")
    groups = pd.DataFrame(index=homes.index)
    if "urban" in homes:
        groups["area"] = np.where(homes["urban"] == 1, "urban", "rural")
    if "region" in homes:
        groups["region"] = homes["region"]
    if "male" in heads:
        groups["head_sex"] = np.where(heads["male"], "male", "female")
    groups["head_education"] = np.array(EDUCATION_LEVELS)[heads["education"]]
    return groups.assign(**marked(survey, GROUP))


def marked(survey: Survey, prefix: str) -> pd.DataFrame:
    return survey.households.filter(regex=f"^{prefix}").rename(
        columns=lambda name: name.removeprefix(prefix)
    )
