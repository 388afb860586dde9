"""Emissions and warming, year by year from the base year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.files.project import PROJECT

_RECENT_RATE = 0.02
"""Degrees a year, before the assessed paths begin in 2015."""
_USUAL_EMISSIONS = {
    **{1960: 10.0, 1980: 20.7, 2000: 25.2, 2010: 32.9, 2015: 35.6, 2020: 37.4, 2030: 40.6},
    **{2040: 42.1, 2050: 42.9, 2060: 41.7, 2070: 37.4, 2080: 30.2, 2090: 20.6, 2100: 14.5},
}
"""SSP2-4.5's fossil and industrial CO2, in Gt a year (RCMIP, as the IPCC's AR6 uses it)."""


def assessed_warming(pathway: str, years: Sequence[int]) -> pd.DataFrame:
    """Return the IPCC's degrees above 1850-1900 by year: `mean`, and the 5 and 95 percent bounds
    `low` and `high`. The paths end in 2099, and stay level after it."""
    known = pd.read_csv(PROJECT / "resources" / "warming.csv", index_col="pathway").loc[pathway]
    earlier = _RECENT_RATE * np.maximum(known["year"].min() - np.array(years), 0)
    paths = {
        name: np.maximum(np.interp(years, known["year"], known[name]) - earlier, 0)
        for name in ("low", "mean", "high")
    }
    return pd.DataFrame(paths, pd.Index(years, name="year"))


def usual_emissions(years: Sequence[int]) -> Floats:
    """Return those of SSP2-4.5."""
    return along(years, 0.0, _USUAL_EMISSIONS)


def along(years: Sequence[int], start: float, points: Mapping[int, float]) -> Floats:
    """Join the points by straight lines, from `start` in the first year unless they cover it."""
    known = dict(points) if min(points) <= years[0] else {years[0]: start, **points}
    return np.interp(years, sorted(known), [known[year] for year in sorted(known)])


@dataclass(frozen=True)
class Atmosphere:
    base_emissions: Floats
    """By model region: Gt of CO2 in the base year, for each unit of `driver`."""
    intensity: Floats
    """By year: CO2 per unit of output, 1 in the base year."""
    path: Floats
    """Warming by year."""
    response: float
    path_emissions: Floats | None
    """Those that give `path`, where warming follows the model's own."""
    driver: str = "output"
    """The column of a projection that emissions follow. The methods call it `output`."""

    def output_in(self, regions: pd.DataFrame) -> Floats:
        return regions[self.driver].to_numpy().reshape(len(self.path), -1)

    def emissions(self, output: Floats) -> Floats:
        """Return the world's emissions in the first years, from output indices (year, region)."""
        return output @ self.base_emissions * self.intensity[: len(output)]

    def warming(self, output: Floats) -> Floats:
        """Return warming in the years of `output`, and in the year after if the run has one."""
        path = self.path[: len(output) + 1]
        if self.path_emissions is None:
            return path
        more = np.cumsum(self.emissions(output) - self.path_emissions[: len(output)])
        return path + self.response / 1000 * np.r_[0, more][: len(path)]
