"""The countries whose projection is in doubt."""

import numpy as np
import pandas as pd
import xarray as xr

from opengidd.core.arrays import Floats, ratio
from opengidd.cube.poverty import FARM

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
_PLACE = ("scenario", "year", "country")
_ABOUT = ("scenario", "country", "measure", "limit", "against", "year")
_TYPES = {"year": int} | dict.fromkeys(("limit", "times_base_year", "times_baseline"), float)


def outliers(cube: xr.Dataset, linkage: pd.DataFrame) -> pd.DataFrame:
    """List each measure that moves beyond its limit, from the base year or from the baseline."""
    scenarios, years, countries = (cube[name].to_numpy() for name in _PLACE)
    baselines = pd.Index(scenarios).get_indexer(cube["baseline_of"].to_numpy())
    measures, found = _measures(cube, linkage), []
    for against, limits in (("base_year", LIMITS), ("baseline", GAP_LIMITS)):
        for name, limit in limits.items():
            values = measures[name]
            if against == "base_year":
                now, then = values[:, -1:], values[:, :1]
            else:
                now, then = values, values[baselines]
            with np.errstate(all="ignore"):
                change = now / np.where(then > 0, then, np.nan)
                size = np.nan_to_num(np.maximum(change, 1 / change))
            for s, c in np.argwhere(size.max(1) > limit):
                t = size[s, :, c].argmax()
                place = scenarios[s], countries[c], name, limit, against, years[-now.shape[1] + t]
                times = {f"times_{against}": change[s, t, c]}
                found.append(dict(zip(_ABOUT, place, strict=True)) | times)
    columns = [*_ABOUT[:3], "times_base_year", *_ABOUT[3:], "times_baseline"]
    table = pd.DataFrame(found, columns=columns).astype(_TYPES)
    return table.sort_values(["scenario", "country"], kind="stable")


def _measures(cube: xr.Dataset, linkage: pd.DataFrame) -> dict[str, Floats]:
    """Each is by scenario, year and country."""
    people, rows = cube["population"].to_numpy(), [cube.get_index(name) for name in _PLACE]
    table = linkage.set_index(list(_PLACE)).reindex(pd.MultiIndex.from_product(rows))
    numbers = table.select_dtypes("number")
    macro = {name: own.to_numpy(float).reshape(people.shape) for name, own in numbers.items()}
    on_farms = cube["population_by_segment"].sel(segment=list(FARM))
    by_step, steps = cube["gini_by_step"].to_numpy(), cube["step"].to_numpy()
    # A change that was observed, or that is asked for, is no cause for doubt.
    asked = np.isin(steps, ["anchoring", "inequality", "dividend", "transfer", "damages"])
    undone = ratio(by_step[..., :-1], by_step[..., 1:], np.nan)[..., asked[1:]].prod(-1)
    return {
        "GDP per head": macro["gdp_per_head"],
        "mean welfare": cube["mean_welfare"].to_numpy(),
        "consumption over GDP": macro["consumption_per_head"] / macro["gdp_per_head"],
        "farm price": macro["farm_price"],
        "non-farm premium": macro["wage_nonfarm_unskilled"] / macro["wage_farm_unskilled"],
        "skill premium": macro["wage_nonfarm_skilled"] / macro["wage_nonfarm_unskilled"],
        "share of people in farm households": on_farms.to_numpy().sum(-1) / people,
        "Gini": cube["gini"].to_numpy() * undone,
    }
