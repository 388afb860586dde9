"""Pay periods (Hertel et al. 2015, Box 2, rule 3)."""

from collections.abc import Mapping

import pandas as pd

from opengidd.core.errors import InputError

USUAL_HOURS = 40
PER_YEAR: dict[str, int] = {
    "hour": 52 * USUAL_HOURS,
    "day": 52 * 5,
    "week": 52,
    "two_weeks": 26,
    "month": 12,
    "two_months": 6,
    "quarter": 4,
    "half_year": 2,
    "year": 1,
}
CALENDAR = PER_YEAR | {"day": 365}
"""For all but pay: welfare, rents, transfers and poverty lines run every day."""
_MOST_MONTHS, _MOST_HOURS = 24, 7 * 24
"""Some jobs pay a thirteenth month or more."""


def annual(
    amount: pd.Series,
    period: pd.Series,
    months: pd.Series | None = None,
    hours: pd.Series | None = None,
    place: str = "",
    per_year: Mapping[str, int] = PER_YEAR,
) -> pd.Series:
    """Return yearly amounts; missing where a non-zero amount has no period.

    Unless `months` and weekly `hours` say otherwise, a job lasts all year, at five days and forty
    hours a week.
    """
    times, paid = period.astype("category").map(per_year).astype(float), amount.abs() > 0
    if hours is not None:
        hourly = period.isin(["hour"])
        _require_possible(hours[paid & hourly], _MOST_HOURS, "hours a week", place)
        times = times.mask(hourly, times * hours.fillna(USUAL_HOURS) / USUAL_HOURS)
    if months is not None:
        within_year = ~period.isin(["year"])
        _require_possible(months[paid & within_year], _MOST_MONTHS, "months a year", place)
        times = times.mask(within_year, times * months.fillna(12) / 12)
    return (amount * times).mask(amount == 0, 0.0)


def _require_possible(worked: pd.Series, most: int, unit: str, place: str) -> None:
    if len(wrong := worked[(worked < 0) | (worked > most)]):
        raise InputError(
            f"{place}, row {wrong.index[0]}: it is paid for {wrong.iloc[0]:g} {unit}; "
            f"{len(wrong):,} row(s) are impossible so. If that code means 'no answer', list it "
            "under 'missing'."
        )
