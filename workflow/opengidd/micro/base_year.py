"""Bring published distributions and surveys to the base year, in PPP dollars a day."""

import warnings

import numpy as np
import pandas as pd

from opengidd.core.errors import InputError, within
from opengidd.core.notes import Note
from opengidd.drivers.economy import Economy
from opengidd.drivers.lined_up import LinedUp
from opengidd.drivers.tables import Driver
from opengidd.measures.distribution import SmoothDistribution
from opengidd.measures.grouped import blend, from_shares
from opengidd.micro.prepare import Prepared
from opengidd.micro.settings import PassThrough
from opengidd.survey.settings import SurveySettings

DAYS = 365
_OLD = 5
"""Evidence more years than this from the base year is noted."""
_SURPRISING, _IMPLAUSIBLE = 1.5, 3.5
"""How many times a survey's mean may differ from the published one before a note, or an error."""


def line_up(
    published: Driver,
    economy: Economy,
    base_year: int,
    pass_through: PassThrough,
    hindsight: bool = True,
) -> tuple[dict[str, LinedUp], list[Note]]:
    """Scale the surveys on either side of the base year by growth, and blend them by distance.

    Where a year has both, consumption is preferred to income. Without `hindsight`, no survey that
    began after the base year is used, and a country with no earlier one is left out.
    """
    result, notes = {}, []
    for country, rows in published.table.groupby("country"):
        rows = rows if hindsight else rows[rows["year"] < base_year + 1]
        if rows.empty:
            notes.append(Note("base year", country, "No survey by the base year; it is left out."))
            continue
        surveys = rows[["year", "welfare_type"]].sort_values(["year", "welfare_type"])
        surveys = surveys.drop_duplicates("year")
        sides = pd.concat(
            [surveys[surveys["year"] <= base_year][-1:], surveys[surveys["year"] >= base_year][:1]]
        ).drop_duplicates()
        parts = []
        for year, kind in sides.itertuples(index=False):
            groups = rows[(rows["year"] == year) & (rows["welfare_type"] == kind)]
            place = f"{published.source}, {country} in {year:g}"
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)
                fitted = _fit(groups.sort_values("group"), place)
            notes += [Note("base year", country, f"{year:g}: {each.message}") for each in caught]
            growth = economy.growth(country, year, [base_year])[0]
            parts.append(fitted.scaled(growth ** getattr(pass_through, kind)))
        distance = np.abs(sides["year"].to_numpy() - base_year)
        year, kind = sides.iloc[distance.argmin()]
        blended = parts[0] if len(parts) == 1 else blend(parts, list(distance[::-1]))
        result[country] = LinedUp(blended, kind, year)
        if distance.min() > _OLD:
            notes.append(
                Note("base year", country, f"The nearest published survey is of {year:g}.")
            )
    return result, notes


def _fit(groups: pd.DataFrame, place: str) -> SmoothDistribution:
    if list(groups["group"]) != list(range(1, len(groups) + 1)) or groups["mean"].nunique() != 1:
        raise InputError(f"{place}: number the groups from 1, with none left out, under one mean.")
    with within(place):
        return from_shares(groups["share"], groups["mean"].iloc[0])


def base_year_mean(
    survey: Prepared,
    settings: SurveySettings,
    published: LinedUp | None,
    economy: Economy,
    base_year: int,
    pass_through: PassThrough,
) -> tuple[float, list[Note]]:
    """Return a survey's mean in the base year, by its CPI and PPP or by a published mean."""
    country, remarks = survey.country, []
    if abs(survey.year - base_year) > _OLD:
        remarks.append(
            f"The survey is of {survey.year}. It is reweighted and scaled to {base_year}, but its "
            "pay gaps and its farm shares by age and education remain those of its own year."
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
    else:
        growth = economy.growth(country, survey.year, [base_year])[0]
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
            remarks.append(f"The survey's {finding}.")
    return mean, [Note("base year", country, remark) for remark in remarks]
