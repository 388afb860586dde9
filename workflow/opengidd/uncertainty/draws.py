"""Draw the errors in each country's mean and Gini. Every scenario and year has the same draws."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from zlib import crc32

import numpy as np

from opengidd.core.arrays import Flags, Floats
from opengidd.uncertainty.errors import Errors, Spread

Shock = tuple[Floats | float, Floats | float]
"""Changes in the log mean and the log Gini (country, draw)."""


@lru_cache(1024)  # every year asks for the same ones
def _stream(seed: int, name: str, count: int) -> Floats:
    random = np.random.default_rng([seed, crc32(name.encode())])
    return np.outer(random.standard_normal((count + 1) // 2), [1, -1]).ravel()[:count]


@dataclass(frozen=True)
class Dice:
    seed: int
    count: int

    def normals(self, name: str) -> Floats:
        """Each name has a stream of its own, so that adding a country changes no other's draws.

        Draws come in opposite pairs, which keeps the median near the projection itself.
        """
        return _stream(self.seed, name, self.count)

    def correlated(
        self, name: str, spread: Spread, countries: Sequence[str], regions: Sequence[str]
    ) -> Floats:
        """The world's and the regions' parts do not average out over countries."""
        weights = np.sqrt([spread.world, spread.regional - spread.world, 1 - spread.regional])
        world = weights[0] * self.normals(f"{name} world")
        wide = {r: world + weights[1] * self.normals(f"{name} region {r}") for r in set(regions)}
        pairs = zip(countries, regions, strict=True)
        return np.array([wide[r] + weights[2] * self.normals(f"{name} {c}") for c, r in pairs])


@dataclass(frozen=True)
class Exposure:
    """How far each country is, in one year, from what is known of it."""

    countries: list[str]
    regions: list[str]
    rich: Flags
    imputed: Flags
    pass_through: Floats
    years_from_survey: Floats
    years_of_growth: float


def draw_shocks(dice: Dice, errors: Errors, at: Exposure) -> dict[str, Shock]:
    """Return the shocks by source. An error lasts, and grows from year to year."""

    def scores(name: str) -> Floats:
        return dice.correlated(name, getattr(errors, name), at.countries, at.regions)

    def size(spread: Spread, years: Floats | float) -> Floats:
        return spread.size(years, at.rich)[:, None]

    gap, rho = scores("survey_gap"), errors.correlation
    gini = rho * gap + np.sqrt(1 - rho**2) * scores("inequality")
    growth = at.pass_through[:, None] * size(errors.growth, at.years_of_growth) * scores("growth")
    start = np.zeros((2, *gap.shape))
    for row in np.flatnonzero(at.imputed):
        for n, deviation in enumerate(errors.imputed):
            start[n, row] = deviation * dice.normals(f"start {n} {at.countries[row]}")
    return {
        "growth": (growth, 0.0),
        "survey_gap": (size(errors.survey_gap, at.years_from_survey) * gap, 0.0),
        "inequality": (0.0, size(errors.inequality, at.years_from_survey) * gini),
        "start": (start[0], start[1]),
    }
