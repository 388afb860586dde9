"""Draw warming and damage coefficients, which move a scenario but not its baseline."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from opengidd.climate.read import Climate
from opengidd.climate.warming import assessed_warming
from opengidd.core.arrays import Floats, ratio
from opengidd.uncertainty.draws import Dice, Shock

_SCORES = np.linspace(-3, 3, 13)
"""The normal scores of warming at which damages are worked out. Draws lie between them."""
_CHUNK = 100  # coefficients


class Direct(NamedTuple):
    """What the damage functions alone do to each country's log GDP, in one year."""

    central: Floats
    by_warming: Floats
    """(country, score)."""
    by_coefficients: Floats
    """(country, published draw). Where there are none, only the central estimate."""


def direct_effects(
    climate: Climate,
    warming: Floats,
    bootstrap: Floats | None,
    countries: Sequence[str],
    years: Sequence[int],
) -> list[Direct]:
    """Return them for each year. Warming that a user gives, or sets at a bound, is not drawn."""
    damages, settings = climate.damages, climate.settings
    assert damages is not None
    rows, columns = np.searchsorted(damages.years, years), damages.origins.index
    chosen = columns.get_indexer(countries)

    def effect(path: Floats, draws: Floats | None = None) -> Floats:
        found = damages.direct_gdp(path, draws)[..., rows, :][..., chosen] * (chosen >= 0)
        return found.reshape(-1, len(years), len(countries))

    apart = np.zeros((_SCORES.size, warming.size))
    if settings.assessed and settings.bound == "mean":
        low, mean, high = assessed_warming(settings.pathway or "ssp245", damages.years).to_numpy().T
        apart = np.where(_SCORES[:, None] < 0, mean - low, high - mean)
        apart *= _SCORES[:, None] / ndtri(0.95)
    central = by_coefficients = effect(warming)
    by_warming = np.concatenate([effect(warming + each) for each in apart])
    if bootstrap is not None:
        parts = np.array_split(bootstrap, ceil(len(bootstrap) / _CHUNK))
        by_coefficients = np.concatenate([effect(warming, part) for part in parts])
    return [
        Direct(central[0, t], by_warming[:, t].T.copy(), by_coefficients[:, t].T.copy())
        for t in range(len(years))
    ]


def climate_shocks(
    dice: Dice, direct: Direct, people: Floats, solved: tuple[Floats, Floats] | None
) -> dict[str, Shock]:
    """Return the shocks by source, and under `both` what the two add by acting together.

    `solved` is the scenario's gap from its baseline in log means and log Ginis, if it is all due
    to the climate. A draw that makes the world's direct effect larger stretches that gap alike,
    with all that it owes to capital, trade and farm incomes. What is particular to a country
    passes to its mean in full.
    """
    central = direct.central[:, None]
    mean, gini = central, np.zeros_like(central)
    if solved is not None:
        mean, gini = (each[:, None] for each in solved)
    weights = people[:, None] * central

    def shock(drawn: Floats) -> tuple[Floats, Floats, Floats]:
        more = ratio((weights * (drawn - central)).sum(0), (weights * central).sum(0))
        return drawn - central + more * (mean - central), more * gini, more

    scores, count = dice.normals("warming"), direct.by_coefficients.shape[1]
    runs = np.minimum(ndtr(dice.normals("damages")) * count, count - 1).astype(int)
    *warming, warmer = shock(np.array([np.interp(scores, _SCORES, c) for c in direct.by_warming]))
    *damages, _ = shock(direct.by_coefficients[:, runs])
    return {
        "warming": (warming[0], warming[1]),
        "damages": (damages[0], damages[1]),
        "both": (warmer * damages[0], warmer * damages[1]),
    }
