"""The published distributions that households follow in the years already observed."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from opengidd.core.notes import Note, Weighty
from opengidd.drivers.history import Convergence, estimate_convergence
from opengidd.drivers.imputed import impute
from opengidd.drivers.lined_up import LinedUp, line_up
from opengidd.drivers.tables import Driver
from opengidd.micro.settings import PassThrough
from opengidd.pipeline.stages.drivers import National
from opengidd.pipeline.work import Result, Work
from opengidd.scoring.official import read_observed
from opengidd.uncertainty.errors import Errors, survey_errors


@dataclass(frozen=True)
class Observed(Result):
    anchors: dict[str, dict[int, LinedUp]]
    """By country and year."""
    survey_years: dict[str, dict[int, float]]
    """The year of the nearest survey to each."""
    convergence: Convergence
    errors: Errors


def line_up_surveys(
    work: Work,
    national: National,
    years: list[int],
    pass_through: PassThrough,
    history: tuple[Mapping[str, Path], int] | None,
) -> Observed:
    """Bring the published distributions to each observed year.

    `years` are those to anchor. A backcast's `history` is PIP's file, and its last year.
    """
    work.say("Lining up the published surveys")
    anchors: dict[str, dict[int, LinedUp]] = {country: {} for country in national.lined_up}
    table = national.others["distributions"]
    imputed = [country for country, own in national.lined_up.items() if own.imputed]
    # A country whose only surveys come after the run's last year takes those.
    first = table.groupby("country")["year"].transform("min")
    usable = (table["year"] < max(years, default=0) + 1) | (first >= max(years, default=0) + 1)
    surveyed = table["country"].isin(anchors) & ~table["country"].isin(imputed)
    published = Driver(table[usable & surveyed], "the distributions driver")
    for year in years:
        found = national.lined_up
        if year != years[0]:
            found = line_up(published, national.economy, year, dict(pass_through))[0]
            found |= impute(national.others["imputations"], imputed, year) if imputed else {}
        for country in anchors:
            anchors[country][year] = found[country]
    convergence, errors = Convergence(), Errors()
    if history:
        surveys, until = read_observed(history[0]["surveys"]), history[1]
        convergence = estimate_convergence(surveys, until)
        errors = survey_errors(surveys, national.economy, convergence, dict(pass_through), until)
    nearest = {c: {year: each.year for year, each in own.items()} for c, own in anchors.items()}
    return Observed(anchors if years else {}, nearest, convergence, errors, notes=_breaks(anchors))


def _breaks(anchors: Mapping[str, Mapping[int, LinedUp]]) -> list[Note]:
    """Note where the observed years do not all measure the same thing."""
    return [
        Note(
            "base year",
            country,
            Weighty(
                f"Its published surveys measure {before.welfare_type} in {first} and "
                f"{after.welfare_type} in {second}. A change across those years is not all real."
            ),
        )
        for country, own in anchors.items()
        for (first, before), (second, after) in pairwise(own.items())
        if before.welfare_type != after.welfare_type and not after.imputed
    ]
