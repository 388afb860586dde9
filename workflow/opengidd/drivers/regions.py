"""Countries gathered into the regions of the CGE."""

from dataclasses import dataclass

import pandas as pd

from opengidd.core.arrays import Floats


@dataclass(frozen=True)
class RegionPaths:
    """What drives the baseline. Paths are (year, region) and start in the base year."""

    years: tuple[int, ...]
    members: pd.DataFrame
    """By country: `region`, and its `farm_slice` and `nonfarm_slice` of the value added there."""
    population: Floats
    unskilled: Floats
    """People aged 15 to 64 without higher education."""
    skilled: Floats
    gdp: Floats
    """Real GDP, 1 in the base year."""
    farm_employment_share: Floats
    """By region, in the base year; NaN where no member reports it."""
    school_years: Floats
    """The mean of the unskilled."""
