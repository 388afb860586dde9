"""Population by sex and age, and the education pipeline (Bussolo et al. 2008, section 3.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from opengidd.core.arrays import Floats, Ints, shares
from opengidd.core.errors import InputError
from opengidd.core.sense import require
from opengidd.drivers.registry import EDUCATION_LEVELS, SEXES
from opengidd.drivers.tables import Driver

AGES = np.arange(0, 85, 5)
"""The first age of each five-year group. The last group is open."""
SCHOOL_LEAVING_AGE = 15
ADULT_AGE, OLD_AGE = 18, 65
WORKING_AGE = (AGES >= SCHOOL_LEAVING_AGE) & (AGES < OLD_AGE)
MINORS = np.clip((ADULT_AGE - AGES) / 5, 0, 1)
"""The share of each age group that is under 18."""
GRADUATE_AGE = 25
"""Attainment is taken as complete in the group that starts here."""
STEP = 5
"""Years. A table of attainment that goes less far than this beyond the base year only spans it."""


def age_group(age: ArrayLike) -> Ints:
    """Return the index into `AGES` of each age."""
    return np.minimum(np.asarray(age) // 5, AGES.size - 1).astype(int)


def pipeline(attainment: Floats, years: float) -> Floats:
    """Age education shares (sex, age, level) by some years.

    Each cohort keeps its attainment; later cohorts get that of today's 25 to 29 year olds. The
    groups under 25, still partly in school, keep the attainment now seen at their age.
    """
    return _cohorts(float(years)) @ attainment


@cache
def _cohorts(years: float) -> Floats:
    """Return each age group's mix of today's age groups."""
    age_today = np.where(AGES < GRADUATE_AGE, AGES, np.maximum(AGES - years, GRADUATE_AGE))
    return np.stack([np.interp(age_today, AGES, unit) for unit in np.eye(AGES.size)], axis=1)


@dataclass(frozen=True)
class Series:
    """Arrays known in some years, linear in between and level beyond."""

    years: Floats
    values: Floats

    def at(self, year: float) -> Floats:
        position = float(np.interp(year, self.years, np.arange(self.years.size)))
        before, after = int(position), int(np.ceil(position))
        return self.values[before] + (position - before) * (
            self.values[after] - self.values[before]
        )


@dataclass(frozen=True)
class Demography:
    """Every country's people. The pipeline follows the base year, or any future attainment."""

    base_year: int
    people: dict[str, Series]
    schooling: dict[str, Series]
    source: str

    def population(self, country: str, year: float) -> Floats:
        """Return persons by sex and age."""
        series = self.people.get(country)
        if series is None or not series.years[0] <= year <= series.years[-1]:
            raise InputError(
                f"{self.source}: no population for {country} in {year:g}. "
                "Add rows that reach that year."
            )
        return series.at(year)

    def totals(self, country: str, years: Sequence[float]) -> Floats:
        """Return all persons in each year."""
        return np.array([self.population(country, year).sum() for year in years])

    def children(self, country: str, year: float) -> float:
        return float(self.population(country, year).sum(0) @ MINORS)

    def growth(self, years: Ints) -> pd.DataFrame:
        """Return yearly log growth (country by year). Beyond a table's years it stays as it was."""
        rows = {}
        for country, series in self.people.items():
            rates = np.diff(np.log(series.values.sum((1, 2)))) / np.diff(series.years)
            if rates.size:
                rows[country] = rates[np.searchsorted(series.years[1:-1], years)]
        return pd.DataFrame.from_dict(rows, orient="index", columns=years)

    def attainment(self, country: str, year: float) -> Floats | None:
        """Return shares by sex, age and level, or None for a country without education data."""
        series = self.schooling.get(country)
        if series is None:
            return None
        last = series.years[-1] if series.years[-1] >= self.base_year + STEP else self.base_year
        return series.at(year) if year <= last else pipeline(series.at(last), year - last)


def build_demography(population: Driver, education: Driver, base_year: int) -> Demography:
    """Turn the two driver tables into arrays."""
    people = as_series(population, "population", first_age=0)
    schooling = as_series(education, "share", first_age=SCHOOL_LEAVING_AGE)
    for series in schooling.values():
        series.values[:, :, AGES < SCHOOL_LEAVING_AGE, 0] = 1
        series.values[:] = shares(series.values)
    return Demography(base_year, people, schooling, population.source)


def as_series(driver: Driver, value: str, first_age: int) -> dict[str, Series]:
    table = driver.table[driver.table["age"] >= first_age]
    remedy = "Give the first age of a five-year group: 0, 5, 10 and so on."
    require(table["age"] % 5 == 0, driver.source, table["age"], remedy)
    by_level = value == "share"
    if by_level:  # shares do not add up over ages, so the group from 80 stands for all older ones
        table = table[table["age"] <= AGES[-1]]
    cell = [pd.Index(SEXES).get_indexer(table["sex"]), age_group(table["age"].to_numpy())]
    shape = [len(SEXES), AGES.size]
    if by_level:
        cell.append(pd.Index(EDUCATION_LEVELS).get_indexer(table["education"]))
        shape.append(len(EDUCATION_LEVELS))
    all_years, amounts = table["year"].to_numpy(), table[value].to_numpy()

    result = {}
    for country, rows in table.groupby("country").indices.items():
        years, year = np.unique(all_years[rows], return_inverse=True)
        index = (year, *(part[rows] for part in cell))
        values = np.zeros([years.size, *shape])
        np.add.at(values, index, amounts[rows])
        wrong = np.ones(values.shape[:3], bool)
        wrong[index[:3]] = False
        if by_level:
            wrong |= np.abs(values.sum(-1) - 1) > 0.01
        wrong[:, :, first_age > AGES] = False
        if wrong.any():
            y, s, a = np.argwhere(wrong)[0]
            fault = "the shares do not add up to 1" if by_level else "no row"
            raise InputError(
                f"{driver.source}: {fault} for {country}, {years[y]:g}, {SEXES[s]}, age {AGES[a]}. "
                f"Give both sexes and every age group from {first_age} to {AGES[-1]}."
            )
        result[country] = Series(years, values)
    return result
