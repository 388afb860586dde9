"""A run's headcounts beside the official ones, and the countries whose projection is in doubt."""

import numpy as np
import pandas as pd
import xarray as xr

LIMITS = {
    "mean welfare": 8.0,
    "consumption over GDP": 1.5,
    "farm price": 3.0,
    "non-farm premium": 2.5,
    "skill premium": 2.5,
    "share of people in farm households": 10.0,
    "Gini": 1.25,
}
"""A country is an outlier if one of these ends more than so many times above or below its start."""


def against_official(cube: xr.Dataset, official: pd.DataFrame) -> pd.DataFrame:
    """Return the baseline's headcounts for the world and each region, beside the official ones."""
    rows = (
        cube[["headcount", "population", "region"]]
        .sel(scenario="baseline")
        .to_dataframe()
        .reset_index()
    )
    rows = pd.concat([rows.assign(region="World"), rows]).assign(
        poor=lambda t: t["headcount"] * t["population"]
    )
    totals = rows.groupby(["region", "year", "line"], sort=False)[["poor", "population"]].sum()
    ours = (totals["poor"] / totals["population"]).rename("opengidd").reset_index()
    table = ours.merge(official, on=["region", "year", "line"])
    table.insert(5, "difference", table["opengidd"] - table["official"])
    return table


def outliers(cube: xr.Dataset, linkage: pd.DataFrame) -> pd.DataFrame:
    """List each measure that, by the last year of any scenario, has moved beyond its limit."""
    macro = linkage.set_index(["scenario", "year", "country"]).to_xarray().reindex_like(cube)
    on_farms = (
        cube["population_by_segment"].sel(segment=["farm_unskilled", "farm_skilled"]).sum("segment")
    )
    measures = (
        cube["mean_welfare"],
        macro["consumption_per_head"] / macro["gdp_per_head"],
        macro["farm_price"],
        macro["wage_nonfarm_unskilled"] / macro["wage_farm_unskilled"],
        macro["wage_nonfarm_skilled"] / macro["wage_nonfarm_unskilled"],
        on_farms / cube["population"],
        cube["gini"],
    )
    found = []
    for (name, limit), values in zip(LIMITS.items(), measures, strict=True):
        start = values.isel(year=0, drop=True)
        change = (values.isel(year=-1, drop=True) / start.where(start > 0)).to_series()
        change = change[np.maximum(change, 1 / change) > limit]
        found.append(
            change.rename("times_base_year").reset_index().assign(measure=name, limit=limit)
        )
    table = pd.concat(found)[["scenario", "country", "measure", "times_base_year", "limit"]]
    return table.sort_values(["scenario", "country"], kind="stable")
