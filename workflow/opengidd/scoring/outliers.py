"""The countries whose projection is in doubt."""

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
GAP_LIMITS = {
    "GDP per head": 1.1,
    "mean welfare": 1.1,
    "consumption over GDP": 1.05,
    "farm price": 1.25,
    "non-farm premium": 1.15,
    "skill premium": 1.15,
    "share of people in farm households": 1.5,
    "Gini": 1.05,
}
"""Or if, in any year of a scenario, one of these is so many times above or below the baseline's."""


def outliers(cube: xr.Dataset, linkage: pd.DataFrame) -> pd.DataFrame:
    """List each measure that moves beyond its limit, from the base year or from the baseline."""
    macro = linkage.set_index(["scenario", "year", "country"]).to_xarray().reindex_like(cube)
    on_farms = (
        cube["population_by_segment"].sel(segment=["farm_unskilled", "farm_skilled"]).sum("segment")
    )
    gini, steps = cube["gini"], cube["step"].to_numpy().tolist()
    # A change that was observed, or that is asked for, is no cause for doubt.
    for after in np.flatnonzero(
        np.isin(steps, ["anchoring", "inequality", "dividend", "transfer", "damages"])
    ):
        gini = gini * cube["gini_by_step"][..., after - 1] / cube["gini_by_step"][..., after]
    measures = {
        "GDP per head": macro["gdp_per_head"],
        "mean welfare": cube["mean_welfare"],
        "consumption over GDP": macro["consumption_per_head"] / macro["gdp_per_head"],
        "farm price": macro["farm_price"],
        "non-farm premium": macro["wage_nonfarm_unskilled"] / macro["wage_farm_unskilled"],
        "skill premium": macro["wage_nonfarm_skilled"] / macro["wage_nonfarm_unskilled"],
        "share of people in farm households": on_farms / cube["population"],
        "Gini": gini,
    }
    found = []
    for against, limits in (("base_year", LIMITS), ("baseline", GAP_LIMITS)):
        for name, limit in limits.items():
            values = measures[name].reset_coords(drop=True).astype(float)
            if against == "base_year":
                values, other = values.isel(year=[-1]), values.isel(year=0, drop=True)
            else:
                other = values.copy(data=values.sel(scenario=cube["baseline_of"].to_numpy()))
            change = (values / other.where(other > 0)).to_series().rename(f"times_{against}")
            size = np.maximum(change, 1 / change)
            worst = change[size[size > limit].sort_values(ascending=False).index].reset_index()
            worst = worst.drop_duplicates(["scenario", "country"])
            found.append(worst.assign(measure=name, limit=limit, against=against))
    columns = ["measure", "times_base_year", "limit", "against", "year", "times_baseline"]
    table = pd.concat(found)[["scenario", "country", *columns]]
    return table.sort_values(["scenario", "country"], kind="stable")
