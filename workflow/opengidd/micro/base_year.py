"""Bring a survey's mean to the base year, in PPP dollars a day."""

import numpy as np
import pandas as pd

from opengidd.core.errors import InputError
from opengidd.core.notes import Note, Weighty
from opengidd.drivers.economy import Economy
from opengidd.drivers.lined_up import OLD, LinedUp
from opengidd.micro.prepare import Prepared
from opengidd.micro.settings import PassThrough
from opengidd.survey.settings import SurveySettings

DAYS = 365
_SURPRISING, _IMPLAUSIBLE = 1.5, 3.5
"""How many times a survey's mean may differ from the published one before a note, or an error."""


def base_year_mean(
    survey: Prepared,
    settings: SurveySettings,
    published: LinedUp | None,
    economy: Economy,
    base_year: int,
    pass_through: PassThrough,
) -> tuple[float, list[Note]]:
    """Return a survey's mean in the base year, by its CPI and PPP or by a published mean."""
    country = survey.country
    remarks: list[str] = []
    if abs(survey.year - base_year) > OLD:
        remarks.append(
            Weighty(
                f"The survey is of {survey.year}. It is reweighted and scaled to {base_year}, "
                "but its pay gaps and its farm shares by age and education remain those of its "
                "own year."
            )
        )
    mean = settings.mean
    if settings.cpi and settings.ppp:
        mean = survey.surveyed.mean() / DAYS / settings.cpi / settings.ppp
    if mean is None:
        if published is None:
            raise InputError(
                f"{survey.source}: the distributions driver has no mean for {country}. "
                f"Give surveys.{country} its 'cpi' and 'ppp', or its 'mean'."
            )
        mean = published.distribution.mean
        if published.welfare_type != survey.welfare_type:
            remarks.append(
                f"Its {survey.welfare_type} is set to a published {published.welfare_type} mean."
            )
    elif survey.year != base_year:
        growth = economy.shared_growth(country, survey.year, [base_year])[0]
        mean *= growth ** getattr(pass_through, survey.welfare_type)
    if published is not None:
        times = max(mean / published.distribution.mean, published.distribution.mean / mean)
        finding = (
            f"mean welfare in {base_year} comes to ${mean:,.2f} a day, but the published mean is "
            f"${published.distribution.mean:,.2f}"
        )
        if times > _IMPLAUSIBLE:
            raise InputError(
                f"{survey.source}: {finding}. Check the survey's period and currency, and "
                f"surveys.{country} in the config."
            )
        if times > _SURPRISING:
            remarks.append(Weighty(f"The survey's {finding}."))
    return mean, [Note("base year", country, remark) for remark in remarks]


def local_per_dollar(
    survey: Prepared,
    settings: SurveySettings,
    mean: float,
    published: pd.DataFrame,
    economy: Economy,
    base_year: int,
    pass_through: PassThrough,
) -> float:
    """Return a year's amount in the survey's own prices, for each PPP dollar a day.

    `mean` is the base year's. `published` is the table of the distributions driver.
    """
    if settings.cpi and settings.ppp:
        return DAYS * settings.cpi * settings.ppp
    own = published[
        (published["country"] == survey.country) & (published["year"] // 1 == survey.year)
    ]
    own = own[own["welfare_type"] == survey.welfare_type]
    if settings.mean or (len(own) and survey.year != base_year):
        return survey.surveyed.mean() / (settings.mean or own["mean"].iloc[0])
    if survey.year != base_year and survey.country in economy.paths:
        known = economy.paths[survey.country][0]
        growth = economy.shared_growth(
            survey.country, base_year, [np.clip(survey.year, known[0], known[-1])]
        )
        mean *= growth[0] ** getattr(pass_through, survey.welfare_type)
    return survey.surveyed.mean() / mean
