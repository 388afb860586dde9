"""The people whom a survey represents, and whether they add up to its country's population."""

import numpy as np

from opengidd.core.arrays import Floats
from opengidd.core.notes import Note, Weighty
from opengidd.drivers.demography import AGES, GRADUATE_AGE, Demography, age_group
from opengidd.survey.harmonised import Survey

_FAR = 1.25
"""Surveys leave out institutions and rest on old censuses, which explains less than this."""


def people_of(survey: Survey) -> Floats:
    """Return persons by sex and age. Members who are not listed are taken to be adults."""
    homes, weight = survey.households, survey.person_weights
    people = homes["weight"] @ homes["size"]
    by_age = np.bincount(age_group(survey.persons["age"].to_numpy()), weight, AGES.size)
    by_age[age_group(GRADUATE_AGE)] += max(people - weight.sum(), 0)
    by_age *= people / by_age.sum()
    return np.array([by_age, by_age]) / 2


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
    message = Weighty(
        f"Weights times sizes add up to {people:,.0f} people, {people / population:.3g} times the "
        f"population of {survey.year} ({population:,.0f}). {cause}"
    )
    return [Note("survey", survey.country, message)]
