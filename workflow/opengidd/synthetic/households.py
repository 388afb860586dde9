"""Synthetic households, for a country that has published deciles but no microdata.

A record is one adult and their share of the children. Records cover every sex, age, education
and sector, at evenly spread ranks. Nothing is random.
"""

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit, ndtr, ndtri

from opengidd.core.arrays import Flags, Floats, Ints, order_of, shares
from opengidd.drivers.demography import AGES, OLD_AGE, SCHOOL_LEAVING_AGE
from opengidd.drivers.registry import EDUCATION_LEVELS
from opengidd.measures.distribution import Distribution
from opengidd.survey.harmonised import Survey
from opengidd.synthetic.gaps import BOTTOM, GAPS

RECORDS = 4000
"""About this many in all, shared among the kinds of adult by their numbers."""
EARNED_SHARE = 0.6
"""Of welfare. Labour brings 65 percent of income in Mexico's survey, and 55 in Chile's."""
_FEWEST = 4  # records of one kind
_RAREST = 1e-4  # a level of education that nobody has yet may still come

_FARM_ODDS = (0.7, 0.3, -0.5)
"""The assumed log odds of farm work by level of education. The last comes from the data."""
_RIDGE = 1e-4  # keeps an effect finite where a group is nearly empty
_GOLDEN, _SILVER = (5**0.5 - 1) / 2, 2**0.5 - 1


def synthetic_survey(
    country: str,
    year: int,
    welfare_type: str,
    distribution: Distribution,
    population: Floats,
    labour: pd.Series,
    gaps: Floats,
) -> Survey:
    """Meet a distribution, people by sex, age and education, the farm share and `GAPS`.

    `population` is by sex and age; `labour` is a row of `labour_structure`.
    """
    adult = AGES >= SCHOOL_LEAVING_AGE
    adults = population[:, adult, None] * shares(
        np.maximum(labour["attainment"][:, adult], _RAREST)
    )
    male, age, level, farm = (axis.ravel() for axis in np.indices((*adults.shape, 2)))
    age, count = AGES[adult][age] + 2, adults[male, age, level]

    parenting = np.exp(-(((age - 36) / 14) ** 2)) + 0.1
    children = parenting * population[:, ~adult].sum() / (count @ parenting / 2)
    odds = np.append(_FARM_ODDS, np.log(labour["farm_skill_odds"]))[level] + 0.01 * (age - 40)
    people = count * (1 + children)
    wanted = float(np.clip(labour["farm_employment_share"], 1e-3, 0.99))
    on_farms = expit(
        odds + brentq(lambda s: np.average(expit(odds + s), weights=people) - wanted, -30, 30)
    )
    count = count * np.where(farm, on_farms, 1 - on_farms)

    copies = np.maximum(np.round(RECORDS * shares(count * (1 + children))), _FEWEST).astype(int)
    kind = np.repeat(np.arange(copies.size), copies)
    weight = (count / copies)[kind]
    size = 1 + children[kind] * 2 * _even_ranks(kind, copies, _SILVER, centred=True)
    ranks = _even_ranks(kind, copies, _GOLDEN, centred=False)
    farm, level, age = farm[kind] == 1, level[kind], age[kind]
    skilled = level == len(EDUCATION_LEVELS) - 1

    luck = ndtri(_ranks_within(4 * level + 2 * farm + (age >= OLD_AGE), ranks, weight))
    traits = [~farm, level >= 1, level >= 2, skilled, -np.log(size), age >= OLD_AGE]
    score = luck + _standing(np.array(traits), _groups(weight, size, farm, level, age), gaps)
    # Each record gets the mean welfare of the slice of the distribution that its rank covers.
    order, welfare = order_of(score), np.empty(score.size)
    edges = np.append(0, np.cumsum(shares((weight * size)[order])))
    welfare[order] = distribution.slice_means(edges)
    persons = pd.DataFrame(
        {
            "household": np.arange(kind.size),
            "head": True,
            "age": age.astype(float),
            "minor": False,  # those of 15 to 17 live as the children do, and are counted with them
            "male": male[kind] == 1,
            "education": level,
            "employed": True,
            "farm": farm,
            "farm_known": True,
            "skilled": skilled,
        }
    )
    households = pd.DataFrame({"weight": weight, "size": size, "welfare": welfare})
    return Survey(country, year, welfare_type, "synthetic households", households, persons, [])


def profile_of(survey: Survey) -> dict[str, float]:
    """Return each group's share in the bottom 40 percent, among synthetic households."""
    weight, size, welfare = (survey.households[n].to_numpy() for n in ("weight", "size", "welfare"))
    traits = (survey.persons[name].to_numpy() for name in ("farm", "education", "age"))
    groups, order = _groups(weight, size, *traits), order_of(welfare)
    poorer = order[np.cumsum(groups["all"][order]) <= BOTTOM]
    return {name: float(own[poorer].sum()) for name, own in groups.items() if name != "all"}


def _groups(
    weight: Floats, size: Floats, farm: Flags, level: Ints, age: Floats
) -> dict[str, Floats]:
    """Return each record's share of each group. Levels of education count adults only."""
    counts: dict[str, Floats | Flags] = {"all": size, "farm": size * farm, "nonfarm": size * ~farm}
    counts |= {name: level == number for number, name in enumerate(EDUCATION_LEVELS)}
    counts |= {"child": size - 1, "working_age": age < OLD_AGE, "old": age >= OLD_AGE}
    return {name: shares(weight * count) for name, count in counts.items()}


def _even_ranks(kind: Ints, copies: Ints, stride: float, centred: bool) -> Floats:
    """Spread each kind's records evenly from 0 to 1, in an order that an irrational stride mixes.

    Unless `centred`, each kind's grid is shifted a little, so that kinds do not tie.
    """
    order = np.lexsort((np.arange(kind.size) * stride % 1, kind))
    place = np.empty(kind.size)
    place[order] = np.arange(kind.size) - (np.cumsum(copies) - copies)[kind]
    offset = 0.5 if centred else 0.1 + 0.8 * (kind * stride % 1)
    return (place + offset) / copies[kind]


def _ranks_within(group: Ints, values: Floats, weight: Floats) -> Floats:
    """Rank by weight within each group, whose kinds may have too few records to reach the tails."""
    order, ranks = np.lexsort((values, group)), np.empty(group.size)
    share = (weight / np.bincount(group, weight)[group])[order]
    ranks[order] = (np.cumsum(share) - share / 2) % 1
    return np.clip(ranks, 1e-6, 1 - 1e-6)


def _standing(traits: Floats, groups: dict[str, Floats], gaps: Floats) -> Floats:
    """Find the effect of each trait at which, with normal luck added, the groups have these gaps.

    The bottom 40 percent are then those whose standing and luck add up to less than zero.
    """
    traits = np.vstack([traits, np.ones(traits.shape[1])])
    members, names = np.array(list(groups.values())), list(groups)
    unit = dict(zip(names, np.eye(len(names)), strict=True))
    contrasts = np.array([*(unit[low] - unit[high] for high, low in GAPS.values()), unit["all"]])
    wanted = np.append(gaps, ndtri(BOTTOM))
    present = np.abs(contrasts) @ ~members.any(1) == 0
    contrasts, wanted, effects = contrasts[present], wanted[present], np.zeros(len(traits))
    for _ in range(30):
        standing = effects @ traits
        scores = ndtri(np.clip(members @ ndtr(-standing), 1e-9, 1 - 1e-9))
        slopes = (members * np.exp(-(standing**2) / 2)) @ traits.T
        slopes = -contrasts @ (slopes * np.exp(scores**2 / 2)[:, None])
        pull = slopes.T @ (wanted - contrasts @ scores) - _RIDGE * effects
        step = np.linalg.solve(slopes.T @ slopes + _RIDGE * np.eye(len(traits)), pull)
        effects += step / max(1, np.abs(step).max())
        if np.abs(step).max() < 1e-4:
            break
    return effects @ traits
