"""Pay periods (Hertel et al. 2015, Box 2, rule 3)."""

import pandas as pd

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
"""For welfare and poverty lines, which run every day."""


def annual(
    amount: pd.Series,
    period: pd.Series,
    months: pd.Series | None = None,
    hours: pd.Series | None = None,
) -> pd.Series:
    """Return yearly amounts; missing where a non-zero amount has no period.

    Unless `months` and weekly `hours` say otherwise, a job lasts all year, at five days and forty
    hours a week.
    """
    times = period.astype("category").map(PER_YEAR).astype(float)
    if hours is not None:
        hourly = period.isin(["hour"])
        times = times.mask(hourly, times * hours.fillna(USUAL_HOURS) / USUAL_HOURS)
    if months is not None:
        times = times.mask(~period.isin(["year"]), times * months.fillna(12) / 12)
    return (amount * times).mask(amount == 0, 0.0)
