"""Whether a survey's weights add up to its country's population."""

from opengidd.core.notes import Note
from opengidd.drivers.demography import Demography
from opengidd.survey.harmonised import Survey

_FAR = 1.25
"""Surveys leave out institutions and rest on old censuses, which explains less than this."""


def weight_notes(survey: Survey, demography: Demography) -> list[Note]:
    """Note weights that are far from the population of the survey's year."""
    population = demography.totals(survey.country, [survey.year])[0]
    homes = survey.households
    people = float(homes["weight"] @ homes["size"])
    if 1 / _FAR <= people / population <= _FAR:
        return []
    if 1 / _FAR <= homes["weight"].sum() / population <= _FAR:
        cause = "The weights alone come close: give the household's weight, not weight times size."
    else:
        cause = "Check the weight's column and scale, and that the survey covers the whole country."
    message = (
        f"Weights times sizes add up to {people:,.0f} people, {people / population:.3g} times the "
        f"population of {survey.year} ({population:,.0f}). {cause}"
    )
    return [Note("survey", survey.country, message)]
