"""The cells of sex, age and education to which a survey is reweighted, and their totals.

A cell's target is its total in the survey, moved as the population projection and the education
pipeline move it. The survey's own year is therefore left as surveyed, however its definitions
differ from the drivers'. In a survey of heads, households grow in number as adults do.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from opengidd.core.arrays import Floats, Ints, ratio, shares, totals_by
from opengidd.core.notes import Routine
from opengidd.drivers.demography import AGES, SCHOOL_LEAVING_AGE, Demography, age_group, pipeline
from opengidd.drivers.registry import EDUCATION_LEVELS, SEXES
from opengidd.micro.settings import Reweighting
from opengidd.survey.harmonised import Survey

_FULL_ROSTER = 0.9
"""A survey that lists this share of its households' members lists everyone."""
_HEADS_PER_PERSON = 3
"""A cell of heads needs this many times `min_cell`, since it alone sets its households' weights."""
_PRIOR_PEOPLE = 5
"""How many sampled people the usual attainment counts for, in an age group with few."""
_LEVELS = len(EDUCATION_LEVELS)
_ADULT = AGES >= SCHOOL_LEAVING_AGE


@dataclass(frozen=True)
class Targets:
    names: list[str]
    cell: Ints
    stands_for: Floats
    """For each listed person: the cell, and how many people they represent in the household."""
    members: csr_array
    """People by household and cell. Where not all are listed, the last cell holds the others."""
    heads_only: bool
    totals: dict[int, Floats]
    remarks: list[str]


def find_targets(
    survey: Survey, demography: Demography, years: list[int], settings: Reweighting
) -> Targets:
    people, homes = survey.persons, survey.households
    household = people["household"].to_numpy()
    weight, size = homes["weight"].to_numpy(), homes["size"].to_numpy()
    listed = np.bincount(household)
    everyone = bool(weight @ listed >= _FULL_ROSTER * (weight @ size))
    stands_for = (size / listed)[household] if everyone else np.ones(len(people))

    def adults(year: int) -> float:
        return float(demography.population(survey.country, year)[:, _ADULT].sum())

    coverage = demography.totals(survey.country, [survey.year])[0] / (weight @ size)
    # Synthetic records also list one person each, but between them they list every adult.
    heads_only = listed.max() == 1 and coverage * weight.sum() < _FULL_ROSTER * adults(survey.year)

    male = people["male"].to_numpy(int) if "male" in people else np.zeros(len(people), int)
    by_sex = np.bincount(male, minlength=2).min() >= settings.min_cell * len(settings.age_bands)
    age = age_group(people["age"].to_numpy())
    child = AGES[age] < settings.age_bands[0]
    if child.sum() < 2 * settings.min_cell:  # a few very young heads
        age = np.maximum(age, age_group(np.array(settings.age_bands[0])))
        child = np.zeros_like(child)
    sex = male if by_sex else np.zeros_like(male)
    index = (sex, age, np.where(child, 0, people["education"]))
    sampled, surveyed = np.zeros((2, len(SEXES) if by_sex else 1, AGES.size, _LEVELS))
    np.add.at(sampled, index, 1)
    np.add.at(surveyed, index, weight[household] * stands_for)

    least = settings.min_cell * (_HEADS_PER_PERSON if heads_only else 1)
    cell_of, names, remarks = _merged_cells(sampled, settings.age_bands, least)
    if not by_sex:
        remarks.append("Sex is unknown or one sex is rare; cells are by age and education only.")
    if survey.country not in demography.schooling:
        remarks.append("No education driver; the pipeline starts from the survey's own attainment.")

    def by_cell(values: Floats) -> Floats:
        return totals_by(cell_of.ravel() + 1, values.ravel(), len(names) + 1)[1:]

    def projected(year: int) -> Floats:
        return by_cell(_project(surveyed, sampled, demography, survey.country, survey.year, year))

    counted: tuple[Floats | Ints, ...] = stands_for, household, cell_of[index]
    population = dict(zip(years, demography.totals(survey.country, years), strict=True))
    as_surveyed = coverage * ratio(by_cell(surveyed), projected(survey.year))
    totals = {year: as_surveyed * projected(year) for year in years}
    if heads_only:
        # Were each age to keep its rate of headship, an ageing country would run out of people to
        # live with its heads, and nearly all the weight would go to the smallest households.
        per_adult = coverage * weight.sum() / adults(survey.year)
        totals = {year: shares(cells) * per_adult * adults(year) for year, cells in totals.items()}
    if everyone:
        totals = {year: shares(cells) * population[year] for year, cells in totals.items()}
    else:
        totals = {
            year: np.append(cells, population[year] - cells.sum()) for year, cells in totals.items()
        }
        fuller = np.flatnonzero(size > listed)
        others = (size - listed)[fuller], fuller, np.full(fuller.size, len(names))
        counted = tuple(map(np.concatenate, zip(counted, others, strict=True)))
        names = [*names, "other household members"]
    members = csr_array((counted[0], counted[1:]), (len(homes), len(names)))
    return Targets(names, cell_of[index], stands_for, members, heads_only, totals, remarks)


def _project(
    surveyed: Floats, sampled: Floats, demography: Demography, country: str, start: int, year: int
) -> Floats:
    """Move the survey's people by sex, age and education from its own year to another."""

    def as_surveyed(values: Floats) -> Floats:
        return values if len(surveyed) == len(SEXES) else values.sum(0, keepdims=True)

    then, now = (as_surveyed(demography.population(country, each)) for each in (start, year))
    people = surveyed.sum(2) * ratio(now, then, 1.0)
    adult = _ADULT[:, None]
    driver_then, driver_now = (demography.attainment(country, each) for each in (start, year))
    if driver_then is None or driver_now is None:
        usual = np.where(
            adult, shares((surveyed * adult).sum(1, keepdims=True)), np.eye(_LEVELS)[0]
        )
        surprise = np.ones_like(surveyed)
    else:
        usual = shares(as_surveyed(driver_then))
        # Attainment observed after the survey may differ from what the pipeline would have given.
        expected = pipeline(usual, year - start)
        surprise = (shares(as_surveyed(driver_now)) + 1e-3) / (expected + 1e-3)
    own = shares(sampled.sum(2, keepdims=True) * shares(surveyed) + _PRIOR_PEOPLE * usual)
    return people[..., None] * shares(pipeline(own, year - start) * surprise)


def _merged_cells(
    sampled: Floats, age_bands: list[int], least: int
) -> tuple[Ints, list[str], list[str]]:
    """Number the cells, by sex, five-year age and level; -1 where there can be nobody.

    A thin cell joins the next age band. A level that is thin at all ages joins the next level.
    """
    edges = [*age_bands, AGES[-1] + 5]
    band_of = np.searchsorted(edges, AGES, side="right") - 1
    cell_of = np.full(sampled.shape, -1)
    names: list[str] = []
    merged: list[str] = []
    for s, counts in enumerate(sampled):
        sex = f"{SEXES[s]} " if len(sampled) > 1 else ""
        if counts[band_of < 0].any():
            cell_of[s, band_of < 0] = len(names)
            names.append(f"{sex}under {edges[0]}")
        adults = np.array([counts[band_of == band].sum(0) for band in range(len(edges) - 1)])
        for levels in _runs(adults.sum(0), least):
            for bands in _runs(adults[:, levels].sum(1), least):
                within = (bands[0] <= band_of) & (band_of <= bands[-1])
                cell_of[s, within, levels[0] : levels[-1] + 1] = len(names)
                last = edges[bands[-1] + 1] - 1
                ages = f"{edges[bands[0]]}" + ("+" if last > AGES[-1] else f"-{last}")
                names.append(f"{sex}{ages} {'/'.join(EDUCATION_LEVELS[e] for e in levels)}")
                if len(levels) * len(bands) > 1:
                    merged.append(names[-1])
    remarks: list[str] = []
    if merged:
        remarks.append(Routine(f"Thin or empty cells were merged into: {'; '.join(merged)}."))
    return cell_of, names, remarks


def _runs(counts: Floats, least: int) -> list[list[int]]:
    """Cut a sequence into runs of neighbours, each holding at least so many."""
    runs: list[list[int]] = [[]]
    for position in range(len(counts)):
        if counts[runs[-1]].sum() >= least and counts[position:].sum() >= least:
            runs.append([])
        runs[-1].append(position)
    return runs
