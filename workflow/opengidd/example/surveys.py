"""Household surveys of fictional countries, in the World Bank's harmonised layout."""

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats, totals_by
from opengidd.drivers.demography import AGES, age_group
from opengidd.example.countries import BASE_YEAR, Country

_STATES = ("Capital", "Coast", "Plains", "Highlands")
_SURVEYED = (0.8, 0.55)
"""The share of farm, and of non-farm, value added that households report as earnings."""


def farm_employment(value_added: Floats) -> float:
    """Return the share of workers on farms, where each adds a third of what others do."""
    return float(3 * value_added[0] / (3 * value_added[0] + value_added[1]))


def generate_survey(
    rng: np.random.Generator, country: Country, households: int, value_added: Floats
) -> pd.DataFrame:
    """Return a row per person. `value_added` is the country's, farm and non-farm, in millions."""
    people = _people(rng, country, households)
    home, age, level = (people[name].to_numpy() for name in ("home", "age", "level"))
    head, n = (people["pid"] == 1).to_numpy(), len(people)
    size = np.bincount(home)
    weight = rng.lognormal(0, 0.3, households)
    weight *= country.people / (weight @ size)

    rural = rng.normal(size=households) - 0.45 * level[head]
    employed = (age >= 15) & (rng.random(n) < np.where(age < 65, np.where(head, 0.93, 0.58), 0.3))
    pull = rural[home] - 0.25 * level + rng.normal(0, 0.55, n)
    farm = employed & (pull > np.quantile(pull[employed], 1 - farm_employment(value_added)))
    skilled = rng.random(n) < np.array([0.02, 0.05, 0.18, 0.75])[level] * np.where(farm, 0.35, 1)
    own_account = rng.random(n) < np.where(farm, 0.7, 0.4 - 0.3 * country.wealth)
    owners = totals_by(home, head & employed & own_account & farm, households)
    unpaid = farm & ~head & own_account & (owners[home] > 0)

    luck = 0.6 * rng.normal(size=households)[home] + 0.8 * rng.normal(size=n)
    pay = np.exp(
        0.22 * level + 0.5 * skilled + 0.15 * people["male"].to_numpy() - ((age - 45) / 40) ** 2
        + country.inequality * luck
    )  # fmt: skip
    pay *= employed * ~unpaid * np.where(own_account, np.where(farm, 1.8, 1.15), 1)
    for rows, share, total in zip((farm, ~farm), _SURVEYED, value_added, strict=True):
        pay[rows] *= share * total * 1e6 * country.exchange_rate / (weight[home] @ (pay * rows))
    earned = totals_by(home, pay, households)
    usual = weight @ earned / country.people
    pensioners = totals_by(home, age >= 65, households)
    transfers = (
        usual
        * (0.05 * size + (0.2 + country.wealth) * pensioners)
        * rng.lognormal(-0.3, 0.7, households)
    )
    welfare = (earned + transfers) / size
    if country.evidence != "income":
        welfare = 0.9 * usual * (welfare / usual) ** 0.75 * rng.lognormal(0, 0.15, households)

    def of_workers(values: Floats) -> Floats:
        return np.where(employed, values, np.nan)

    state = np.digitize(rural + np.arange(households) % 3, [0, 1, 2])
    survey = pd.DataFrame(
        {
            "countrycode": country.code,
            "year": BASE_YEAR,
            "hhid": home + 1,
            "pid": people["pid"],
            "weight": weight[home],
            "hsize": size[home],
            "welfare": welfare[home],
            "welfaretype": "INC" if country.evidence == "income" else "CONS",
            "urban": (rural < np.quantile(rural, 0.25 + 0.6 * country.wealth)).astype(int)[home],
            "state": np.array(_STATES)[state[home]],
            "relationharm": people["relation"],
            "age": age,
            "male": people["male"],
            "educat7": np.where(age >= 15, np.array([1, 3, 5, 7])[level], 1),
            "lstatus": np.where(employed, 1, np.where(age >= 15, 3, np.nan)),
            "empstat": of_workers(np.where(unpaid, 2, np.where(own_account, 4, 1))),
            "industrycat10": of_workers(np.where(farm, 1, rng.integers(2, 11, n))),
            "occup": of_workers(np.where(skilled, 2, np.where(farm, 6, 8))),
        }
    )
    if country.evidence == "income":
        return survey.assign(laborincome=of_workers(pay), transfers=transfers[home])
    return survey if country.evidence == "consumption" else survey[head]


def national_layout(heads: pd.DataFrame) -> pd.DataFrame:
    """Recast a survey of heads in names and codes of its own, which need a mapping."""
    return pd.DataFrame(
        {
            "id": heads["hhid"],
            "factor": heads["weight"],
            "members": heads["hsize"],
            "spending": heads["welfare"] * heads["hsize"] / 12,
            "area": 2 - heads["urban"],
            "head_age": heads["age"],
            "head_sex": 2 - heads["male"],
            "school": heads["educat7"].map({1: 0, 3: 6, 5: 11, 7: 16}),
            "activity": heads["industrycat10"].clip(upper=2).fillna(3),
        }
    )


def _people(rng: np.random.Generator, country: Country, households: int) -> pd.DataFrame:
    """Each household has a head, and may have a spouse, children and a parent."""
    pyramid = country.population(BASE_YEAR).sum(0)
    heading = pyramid * np.clip((AGES - 15) / 25, 0, 1)
    head_age = rng.choice(AGES, households, p=heading / heading.sum())
    head_age += rng.integers(0, 5, households)
    fertile = np.exp(-(((head_age - 42) / 19) ** 2))
    counts = np.column_stack(
        [
            np.ones(households, int),
            rng.random(households) < 0.75,
            rng.poisson((3.6 - 2.5 * country.wealth) * fertile),
            (rng.random(households) < 0.1) & (head_age < 55),
        ]
    )
    home = np.repeat(np.arange(households), counts.sum(1))
    relation = np.repeat(np.tile([1, 2, 3, 4], households), counts.ravel())
    n = len(home)
    gaps = [rng.integers(-5, 4, n), -rng.integers(20, 42, n), rng.integers(20, 32, n)]
    age = head_age[home] + np.select([relation == 2, relation == 3, relation == 4], gaps)
    age = np.where(age < 0, rng.integers(0, 6, n), age)
    male_head = (rng.random(households) < 0.72)[home]
    male = np.select([relation == 1, relation == 2], [male_head, ~male_head], rng.random(n) < 0.5)
    below = country.attainment(BASE_YEAR).cumsum(2)[male.astype(int), age_group(age)]
    rank = np.where(rng.random(n) < 0.5, rng.random(households)[home], rng.random(n))
    return pd.DataFrame(
        {
            "home": home,
            "pid": np.arange(n) - np.searchsorted(home, home) + 1,
            "relation": relation,
            "age": age,
            "male": male.astype(int),
            "level": (rank[:, None] > below[:, :-1]).sum(1),
        }
    )
