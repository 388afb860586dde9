"""All the costly work on a survey. None of it depends on the CGE."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats, ratio, shares, totals_by
from opengidd.core.notes import Note
from opengidd.drivers.demography import WORKING_AGE, Demography
from opengidd.drivers.registry import EDUCATION_LEVELS
from opengidd.drivers.segments import segment_of
from opengidd.micro.doubts import doubts
from opengidd.micro.members import Members, members_of
from opengidd.micro.population import Households, Population, Workers
from opengidd.micro.regressions import earnings_elsewhere, probit
from opengidd.micro.reweight import reweight
from opengidd.micro.settings import Reweighting
from opengidd.micro.sources import NO_WORK, OTHER_SOURCES, USUAL_MIX, labour_by_segment, typical_mix
from opengidd.micro.targets import find_targets
from opengidd.survey.coverage import weight_notes
from opengidd.survey.harmonised import Survey
from opengidd.survey.incomes import FactorIncomes


@dataclass(frozen=True, eq=False)
class Prepared:
    country: str
    year: int
    welfare_type: str
    source: str
    surveyed: Population
    """In local currency a year."""
    weights: dict[int, tuple[Floats, Floats | None]]
    """By year: the people whom each household represents and, if `by_person`, each worker."""
    by_person: bool
    """Whether welfare is the sum of workers' own earnings and other known sources."""
    sources: Floats | None
    """Income per person by household and source, if the survey reports any."""
    typical_mix: Floats
    knows_work: bool
    """Without a labour module, a survey's people are in no segment."""
    working_age: dict[int, float]
    """The country's share of people of working age."""
    members: Members

    def reweighted(self, year: int) -> Population:
        (people, own), workers = self.weights[year], self.surveyed.workers
        weight = people[workers.household] if own is None else own
        return Population(
            replace(self.surveyed.households, people=people), replace(workers, weight=weight)
        )


def prepare(
    survey: Survey,
    incomes: FactorIncomes | None,
    demography: Demography,
    years: list[int],
    settings: Reweighting,
    earned_share: float = 1.0,
) -> tuple[Prepared, pd.DataFrame, list[Note]]:
    """Reweight for every year, and fit the probit and Mincer equations on the survey's weights.

    Without earnings by person, `earned_share` of a household's welfare counts as its earnings.
    """
    targets = find_targets(survey, demography, years, settings)
    weights, ranges = reweight(survey, targets, settings)
    remarks = targets.remarks + doubts(survey, targets, weights)

    people, homes = survey.persons, survey.households
    household, employed = people["household"].to_numpy(), people["employed"].to_numpy()
    farm, skilled = people["farm"].to_numpy() & employed, people["skilled"].to_numpy()
    weight, size, welfare = (homes[name].to_numpy() for name in ("weight", "size", "welfare"))
    standing = 1e4 * employed + 1e3 * people["head"].to_numpy() + people["age"].to_numpy()
    order = np.lexsort((-standing, household))
    decider = order[np.diff(household[order], prepend=-1) > 0]
    skilled_home = skilled[decider]
    if not survey.has_labour_module:  # one kind of work for all, so that pay moves all alike
        employed, skilled = people["head"].to_numpy(), np.zeros_like(skilled)

    own = _own_traits(survey)
    with_household = np.column_stack([own, np.log(size)[household]])
    choosing = decider[employed[decider]]
    coefficients = probit(with_household[choosing], ~farm[choosing], weight[household[choosing]])

    sources, mix, farm_part = None, USUAL_MIX, farm.astype(float)
    if incomes is not None:
        farm_part = np.where(incomes.labour > 0, ratio(incomes.farm_labour, incomes.labour), farm)
        labour = labour_by_segment(household, incomes.labour, farm_part, skilled, len(homes))
        sources = np.hstack([labour, incomes.sources[list(OTHER_SOURCES)]]) / size[:, None]
        group = np.where(employed, segment_of(farm, skilled), NO_WORK)[decider]
        mix = typical_mix(sources, weight * size, group)
    if survey.welfare_type != "income":
        incomes = None
    if incomes is not None:
        rows = np.flatnonzero(employed)
        at = household[rows]
        earnings, per_person, count, traits = incomes.labour[rows], 1 / size[at], weight[at], own
    else:
        rows, at = choosing, household[choosing]
        earnings, per_person = earned_share * np.maximum(welfare[at], 0), np.ones(len(rows))
        count, traits = (weight * size)[at], with_household
    elsewhere, pooled = earnings_elsewhere(traits[rows], earnings, farm[rows], count)
    if pooled and survey.has_labour_module:
        remarks.append("One sector has few earners, so both share one earnings equation.")
    if survey.welfare_type == "income" and incomes is None and survey.has_labour_module:
        remarks.append("No earnings by person; a household has its segment's mix of income.")

    prepared = Prepared(
        country=survey.country,
        year=survey.year,
        welfare_type=survey.welfare_type,
        source=survey.source,
        surveyed=Population(
            Households(
                people=weight * size,
                other_income=welfare - totals_by(at, earnings * per_person, len(homes)),
                farm=farm[decider],
                skilled=skilled_home,
                nonfarm_score=with_household[decider] @ coefficients,
                origin=np.arange(len(homes)),
            ),
            Workers(
                at,
                count,
                farm[rows],
                skilled[rows],
                earnings,
                elsewhere,
                farm_part[rows],
                per_person,
            ),
        ),
        weights={
            year: (people, listed[rows] if incomes is not None else None)
            for year, (people, listed) in weights.items()
        },
        by_person=incomes is not None,
        sources=sources,
        typical_mix=mix,
        knows_work=survey.has_labour_module,
        working_age={
            year: float(shares(demography.population(survey.country, year).sum(0)) @ WORKING_AGE)
            for year in years
        },
        members=members_of(survey, incomes.labour if incomes else None, demography),
    )
    notes = [Note("microsimulation", survey.country, text) for text in remarks]
    return prepared, ranges, weight_notes(survey, demography) + notes


def _own_traits(survey: Survey) -> Floats:
    """A constant, age and its square, education, and where known sex and location."""
    people, homes = survey.persons, survey.households
    age = (people["age"].to_numpy() - 40) / 20
    columns = [np.ones(len(people)), age, age**2]
    columns += list(people["education"].to_numpy() == np.arange(1, len(EDUCATION_LEVELS))[:, None])
    if "male" in people:
        columns.append(people["male"].to_numpy())
    if "urban" in homes:
        columns.append(homes["urban"].to_numpy()[people["household"]])
    return np.column_stack(columns).astype(float)
