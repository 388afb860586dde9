"""Years as people mark them: 2025e, 2030 (f), FY2026 or YR2010."""

import re

import pandas as pd

from opengidd.core.sense import require
from opengidd.files.columns import labels, numbers

_MARKED = re.compile(
    r"(?:x|yr?|year|fy|cy)?[ _]?((?:18|19|2[0-3])\d\d)"
    r"(?:\.0| \[yr\d{4}\]|[ _]?\(?(?:[aefp*]|est|proj|estimate|forecast|projection|actual)\.?\)?)?"
)
_PART_OR_SPAN = r"(?:fy ?)?\d{4}[-/ ]?(?:[qm]\d\d?|(?<=[-/])\d+)"
"""Such as 2020q1, 2020-03 or fy2020/21."""


def year_headers(table: pd.DataFrame) -> dict[str, int]:
    """Return the columns that are years."""
    return {title: int(found[1]) for title in table if (found := _MARKED.fullmatch(title))}


def years_in(column: pd.Series, source: object) -> pd.Series:
    """Convert a column of years to numbers."""
    if not pd.api.types.is_numeric_dtype(column):
        column = labels(column).str.lower().str.replace(f"^{_MARKED.pattern}$", r"\1", regex=True)
        remedy = "Give whole calendar years; for a fiscal year, the one that holds most of it."
        require(~column.str.fullmatch(_PART_OR_SPAN, na=False), source, column, remedy)
    return numbers(column, source)
