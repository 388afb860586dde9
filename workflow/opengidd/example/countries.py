"""Fictional countries, and their population, education and growth."""

from dataclasses import dataclass
from itertools import product
from string import ascii_uppercase

import numpy as np
import pandas as pd
from scipy.special import ndtr

from opengidd.core.arrays import Floats
from opengidd.drivers.demography import AGES
from opengidd.drivers.registry import EDUCATION_LEVELS, SEXES

BASE_YEAR = 2020
YEARS = range(2010, 2061, 5)
SHARED_REGION = "Isles"
"""The last three countries share one region of the database; each other one is its own."""

# In each dozen countries: wealth from 0 to 1, millions of people, and the kind of evidence.
_DOZEN = (
    (0.35, 240, "income"),
    (0.62, 110, "income"),
    (0.95, 150, "income"),
    (0.12, 90, "consumption"),
    (0.22, 60, "heads"),
    (0.04, 70, "deciles"),
    (0.50, 180, "deciles"),
    (0.85, 60, "deciles"),
    (0.28, 45, "mapped"),
    (0.45, 18, "income"),
    (0.30, 12, "deciles"),
    (0.55, 8, "deciles"),
)


@dataclass(frozen=True)
class Country:
    code: str
    wealth: float
    people: float
    evidence: str
    model_region: str
    growth: float
    exchange_rate: float
    inequality: float
    """The spread of log earnings among workers who look alike."""

    @property
    def gdp(self) -> float:
        """In millions of dollars."""
        return float(self.people * np.exp(6.5 + 4.3 * self.wealth) / 1e6)

    @property
    def price_level(self) -> float:
        return 0.33 + 0.65 * self.wealth**2

    def population(self, year: float) -> Floats:
        """Persons by sex and age. Births slow down over time, and sooner in richer countries."""

        def pyramid(at: float) -> Floats:
            born = at - AGES - BASE_YEAR
            births = np.exp((0.019 - 0.026 * self.wealth) * born - 0.00013 * born**2)
            lifespan = 72 + 14 * self.wealth + np.array([[2.0], [-2.0]])
            return births * np.exp(-((AGES / lifespan) ** 5)) * np.where(AGES[-1] == AGES, 1.8, 1)

        return self.people * pyramid(year) / pyramid(BASE_YEAR).sum()

    def attainment(self, year: float) -> Floats:
        """Shares by sex, age and level. Later cohorts stay at school longer."""
        schooling = (
            2.1 * self.wealth + 0.018 * (year - AGES - BASE_YEAR + 27) + np.array([[-0.1], [0.1]])
        )
        schooling = schooling - np.where(AGES == 15, 0.5, 0)
        below = ndtr(np.array([-np.inf, -0.9, 0.3, 1.8, np.inf]) - schooling[..., None])
        return np.diff(below, axis=2)


def generate_countries(rng: np.random.Generator, count: int) -> list[Country]:
    countries = []
    for number, letters in zip(range(count), product(ascii_uppercase, repeat=2), strict=False):
        wealth, millions, evidence = _DOZEN[number % len(_DOZEN)]
        wealth = float(np.clip(wealth + rng.normal(0, 0.02), 0, 1))
        code = "X" + "".join(letters)
        countries.append(
            Country(
                code=code,
                wealth=wealth,
                people=1e6 * millions * rng.lognormal(0, 0.1),
                evidence=evidence,
                model_region=SHARED_REGION if number >= count - 3 else code,
                growth=0.034 - 0.022 * wealth + rng.normal(0, 0.004),
                exchange_rate=(1.0, 20.0, 500.0, 8.0)[number % 4],
                inequality=rng.uniform(0.55, 0.8),
            )
        )
    return countries


def driver_tables(countries: list[Country]) -> dict[str, pd.DataFrame]:
    """Return the `countries`, `population`, `education` and `gdp` drivers."""
    codes = [country.code for country in countries]

    def tidy(name: str, values: list[list[Floats]], **axes: object) -> pd.DataFrame:
        axes = {"country": codes, "year": YEARS, **axes}
        index = pd.MultiIndex.from_product(axes.values(), names=list(axes))
        return pd.Series(np.ravel(values), index, name=name).reset_index()

    people = [[c.population(year).round() for year in YEARS] for c in countries]
    shares = [[c.attainment(year).round(6) for year in YEARS] for c in countries]
    education = tidy("share", shares, sex=SEXES, age=AGES, education=EDUCATION_LEVELS)
    since = np.array(YEARS) - BASE_YEAR
    growth = [list(np.exp(c.growth * since * (1 - since / 200)).round(6)) for c in countries]
    return {
        "countries": pd.DataFrame(
            {
                "country": codes,
                "name": [f"Fictional {code}" for code in codes],
                "region": [("South", "East", "North")[int(2.99 * c.wealth)] for c in countries],
                "gtap_codes": "",
            }
        ),
        "population": tidy("population", people, sex=SEXES, age=AGES),
        "education": education[(education["age"] >= 15) & (education["year"] <= BASE_YEAR)],
        "gdp": tidy("gdp_per_head", growth),
    }


def climate_tables(countries: list[Country]) -> dict[str, pd.DataFrame]:
    """Return emissions and damages. This world emits as much as ours, and its poor are hotter."""
    gdp = np.array([country.gdp for country in countries])
    codes = [country.code for country in countries]
    emissions = {"country": codes, "year": BASE_YEAR, "co2": (36_000 * gdp / gdp.sum()).round(1)}
    slopes = {"farm": -0.03, "heat_farm": -0.06, "heat_industry": -0.03, "heat_services": -0.015}
    damages = [
        (c.code, channel, round(slope * (1.1 - c.wealth), 5), round(slope / 10, 5))
        for c in countries
        for channel, slope in (slopes | {"land": -0.005}).items()
    ]
    return {
        "emissions": pd.DataFrame(emissions),
        "damages": pd.DataFrame(damages, columns=["country", "channel", "x1", "x2"]),
    }
