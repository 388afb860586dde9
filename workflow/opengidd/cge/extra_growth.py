"""A scenario's extra growth, as each country's gap from its baseline."""

from collections.abc import Callable, Collection, Sequence

import numpy as np
import pandas as pd

from opengidd.cge.settings import ExtraGrowth
from opengidd.core.arrays import Floats
from opengidd.drivers.economy import Economy
from opengidd.drivers.regions import RegionPaths


def gaps_in_gdp(
    entries: Sequence[ExtraGrowth],
    named: Callable[[list[str]], Collection[str]],
    economy: Economy,
    years: range,
    observed_until: int,
) -> pd.DataFrame:
    """Return GDP over the baseline's, by year and country. Entries for one country add up."""
    points: dict[str, Floats] = {}
    later = np.array(years[1:])
    for entry in entries:
        during = (later >= max(entry.start or 0, observed_until + 1)) & (
            later <= (entry.until or years[-1])
        )
        for country in sorted(set(named(entry.countries)) & set(economy.paths)):
            points[country] = points.get(country, 0) + during * entry.points / 100
    gaps = {}
    for country, added in points.items():
        usual = economy.growth(country, years[0], years)
        gaps[country] = np.cumprod([1, *(1 + added * usual[:-1] / usual[1:])])
    return pd.DataFrame(gaps, pd.Index(years, name="year")).rename_axis(columns="country")


def by_region(gaps: pd.DataFrame, paths: RegionPaths, regions: Sequence[str]) -> pd.DataFrame:
    members = paths.members
    own = gaps.reindex(columns=members.index, fill_value=1.0) - 1
    return 1 + (own * members["nonfarm_slice"]).T.groupby(members["region"]).sum().T[list(regions)]


def beyond_region(gaps: pd.DataFrame, regional: pd.DataFrame, region_of: pd.Series) -> pd.Series:
    """Return, by country and year, what takes each from its region's gap to its own."""
    own = gaps.reindex(columns=region_of.index, fill_value=1.0)
    return (own / regional[region_of].to_numpy()).T.stack()
