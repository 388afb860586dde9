"""Reweight a survey to each year's demography and education."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats, totals_by
from opengidd.core.errors import InputError
from opengidd.micro.calibration import Counts, multipliers
from opengidd.micro.settings import Reweighting
from opengidd.micro.targets import Targets
from opengidd.survey.harmonised import Survey


class Weights(NamedTuple):
    people: Floats
    """The people whom each household represents."""
    listed: Floats
    """The weight of each listed person. Only reweighting by cell varies it within a household."""


def effective_households(people: Floats) -> float:
    """Return how many households of equal weight would be as precise (Kish's measure)."""
    return float(people.sum() ** 2 / (people @ people))


def reweight(
    survey: Survey, targets: Targets, settings: Reweighting
) -> tuple[dict[int, Weights], pd.DataFrame]:
    """Return the weights of each year, and a table of how far they moved."""
    household = survey.persons["household"].to_numpy()
    size = survey.households["size"].to_numpy()
    surveyed = survey.households["weight"].to_numpy()
    members = Counts(targets.members)
    change: Floats = np.ones(len(size))
    weights, rows = {}, []
    for year, totals in targets.totals.items():
        subject = f"Reweighting {survey.country} ({survey.source}) to {year}"
        start = surveyed * totals.sum() / (surveyed @ size)
        if settings.method == "cell":
            listed = start[household] * (totals / (start @ targets.members))[targets.cell]  # 3.5
            stands_for = targets.stands_for
            change = totals_by(household, listed * stands_for, len(size)) / totals_by(
                household, start[household] * stands_for, len(size)
            )
            # With only heads listed, their cells cannot also give the population: it comes first.
            scale = totals.sum() / ((start * change) @ size)
            change, listed = change * scale, listed * scale
        else:
            # Entropy reaches the same weights from the last year's, in fewer steps.
            last = change if settings.method == "entropy" and change.all() else 1.0
            change = last * multipliers(
                members,
                start * last,
                totals,
                settings.method,
                targets.names,
                subject,
                settings.bounds,
            )
            listed = (start * change)[household]
        if change.min() < 0:
            raise InputError(
                f"{subject}: the quadratic method gives {(change < 0).sum():,} negative weights, "
                "with which poverty cannot be measured. Set the method to bounded or entropy."
            )
        people = start * change * size
        weights[year] = Weights(people * totals.sum() / people.sum(), listed)
        reached = totals_by(targets.cell, listed * targets.stands_for, targets.cell.max() + 1)
        wanted = totals[: reached.size]
        rows.append(
            {
                "country": survey.country,
                "year": year,
                "cells": len(targets.names),
                "largest_miss": np.abs(reached[wanted > 0] / wanted[wanted > 0] - 1).max(),
                "smallest_multiplier": change.min(),
                "largest_multiplier": change.max(),
                "effective_households": effective_households(people),
            }
        )
    return weights, pd.DataFrame(rows)
