"""The published distributions that households follow in the years already observed."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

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
    published = Driver(table[table["country"].isin(anchors)], "the distributions driver")
    imputed = [country for country, own in national.lined_up.items() if own.imputed]
    for year in years:
        found = national.lined_up
        if year != years[0]:
            found = line_up(published, national.economy, year, dict(pass_through), years[-1])[0]
            found |= impute(national.others["imputations"], imputed, year) if imputed else {}
            if anchors.keys() - found.keys():  # their only surveys come after the run's last year
                found = line_up(published, national.economy, year, dict(pass_through))[0] | found
        for country in anchors:
            anchors[country][year] = found[country]
    convergence, errors = Convergence(), Errors()
    if history:
        surveys, until = read_observed(history[0]["surveys"]), history[1]
        convergence = estimate_convergence(surveys, until)
        errors = survey_errors(surveys, national.economy, convergence, dict(pass_through), until)
    nearest = {c: {year: each.year for year, each in own.items()} for c, own in anchors.items()}
    return Observed(anchors if years else {}, nearest, convergence, errors)
