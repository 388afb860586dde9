"""Warn where a reweighted survey rests on few households."""

import numpy as np

from opengidd.core.arrays import Floats, ratio, shares, totals_by
from opengidd.core.notes import Weighty
from opengidd.drivers.registry import EDUCATION_LEVELS
from opengidd.measures.distribution import Distribution
from opengidd.micro.reweight import Weights, effective_households
from opengidd.micro.targets import Targets
from opengidd.survey.harmonised import Survey

_OF_SAMPLE, _OF_SURVEYED = 0.2, 0.5
"""Effective households are few below these shares of the sample, or of their number as surveyed."""
_LARGE_CHANGE = 0.02
"""In the Gini."""


def doubts(survey: Survey, targets: Targets, weights: dict[int, Weights]) -> list[str]:
    homes = survey.households
    remarks: list[str] = []
    surveyed = homes["weight"].to_numpy() * homes["size"].to_numpy()
    effective = {year: effective_households(each.people) for year, each in weights.items()}
    year = min(effective, key=effective.__getitem__)
    least = max(_OF_SAMPLE * len(homes), _OF_SURVEYED * effective_households(surveyed))
    if effective[year] < least:
        remarks.append(
            Weighty(
                f"In {year}, its {len(homes):,} households are worth {effective[year]:,.0f} "
                "of equal weight. The projection rests on few households; expect sampling noise."
            )
        )
    if targets.heads_only:
        remarks += _moved_by_heads(survey, surveyed, max(weights), weights[max(weights)].people)
    return remarks


def _moved_by_heads(survey: Survey, then: Floats, year: int, now: Floats) -> list[str]:
    """Name the level of education whose households gain the most weight."""
    welfare = survey.households["welfare"].to_numpy()
    change = Distribution(welfare, now).gini() - Distribution(welfare, then).gini()
    if abs(change) < _LARGE_CHANGE:
        return []
    level = survey.persons.sort_values("household")["education"].to_numpy()
    before, after = (
        shares(totals_by(level, people, len(EDUCATION_LEVELS))) for people in (then, now)
    )
    most = int(np.argmax(ratio(after, before)))
    return [
        f"Reweighting to {year} alone moves the Gini by {100 * change:+.1f} points, and only heads "
        f"are listed. The {(level == most).sum():,} households whose head's education is "
        f"'{EDUCATION_LEVELS[most]}' stand for {after[most]:.0%} of people, against "
        f"{before[most]:.0%} as surveyed. Treat the change in inequality with care."
    ]
