"""Surveys of heads, against the full rosters from which they are cut (docs/validation.md)."""

from dataclasses import replace

import numpy as np
import pytest

from opengidd.measures.distribution import Distribution
from opengidd.micro.prepare import prepare
from opengidd.micro.reweight import effective_households
from opengidd.micro.settings import Reweighting
from opengidd.micro.targets import find_targets


def heads(survey):
    return replace(survey, persons=survey.persons[survey.persons["head"]].reset_index(drop=True))


def in_2050(world, survey):
    """Return the change in the Gini, in points, household size, effective households and notes."""
    ready, _, notes = prepare(survey, None, world.demography, [2050], Reweighting())
    homes, people = survey.households, ready.reweighted(2050).households.people
    then, now = (
        Distribution(homes["welfare"], each).gini()
        for each in (homes["weight"] * homes["size"], people)
    )
    size = people.sum() / (people / homes["size"]).sum()
    text = " ".join(note.message for note in notes)
    return 100 * (now - then), size, effective_households(people), text


@pytest.mark.parametrize(("country", "points"), [("MEX", 0.5), ("CHL", 5)])
def test_heads_alone_follow_the_full_roster(real, country, points):
    survey = real.survey(country)
    full, cut = in_2050(real, survey), in_2050(real, heads(survey))
    assert cut[0] == pytest.approx(full[0], abs=points)
    assert cut[1] == pytest.approx(full[1], abs=0.15)
    assert "rests on few households" in full[3]


def test_a_large_rise_is_in_the_full_roster_too(real):
    chile = real.survey("CHL")
    rural = (chile.households["urban"] == 0).to_numpy()
    persons = chile.persons[rural[chile.persons["household"]]].reset_index(drop=True)
    survey = replace(
        chile,
        country="BEN",
        year=2018,
        households=chile.households[rural].reset_index(drop=True),
        persons=persons.assign(household=(rural.cumsum() - 1)[persons["household"]]),
    )
    full, cut = in_2050(real, survey), in_2050(real, heads(survey))
    assert (round(full[0]), round(cut[0])) == (11, 10)
    assert "households whose head's education is" in cut[3]


def test_records_that_list_every_adult_are_not_heads(generated):
    """As synthetic households do, each with a share of the children."""
    survey, people = heads(generated.survey("XAA")), generated.demography.population("XAA", 2020)
    adults = replace(
        survey, households=survey.households.assign(size=people.sum() / people[:, 3:].sum())
    )
    found = [
        find_targets(each, generated.demography, [2050], Reweighting()) for each in (survey, adults)
    ]
    assert [targets.heads_only for targets in found] == [True, False]


def test_vietnams_weight_does_not_go_to_its_smallest_households(real):
    change, _, effective, notes = in_2050(real, real.survey("VNM"))
    assert abs(change) < 0.5
    assert effective > 2000
    assert "rests on few households" in notes


def test_adults_per_household_stay_as_surveyed(generated):
    survey, demography = heads(generated.survey("XAA")), generated.demography
    ready, *_ = prepare(survey, None, demography, [2020, 2035, 2050], Reweighting())
    adults = [
        demography.population("XAA", year)[:, 3:].sum() / (people / survey.households["size"]).sum()
        for year, (people, _) in ready.weights.items()
    ]
    np.testing.assert_allclose(adults, adults[0])
