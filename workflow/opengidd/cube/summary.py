"""World poverty and inequality, by scenario and year."""

import numpy as np
import pandas as pd
import xarray as xr

from opengidd.core.arrays import Floats
from opengidd.cube.measures import shown


def world_summary(cube: xr.Dataset, ginis: Floats) -> pd.DataFrame:
    """Return a row for each scenario, year and line. The world is the countries in the cube.

    `ginis` come from the bins. Theil's index is built up by Bussolo's equation 2.2.
    """
    population = cube["population"].sum("country")
    share = cube["population"] / population
    mean = (share * cube["mean_welfare"]).sum("country")
    relative = cube["mean_welfare"] / mean
    within = (share * relative * cube["theil"]).sum("country")
    between = (share * relative * np.log(relative)).sum("country")
    headcount = (share * cube["headcount"]).sum("country")

    world = xr.Dataset(
        {
            "population": population,
            "mean_welfare": mean,
            "headcount": headcount,
            "poor": headcount * population,
            "gini": population.copy(data=ginis.reshape(population.shape)),
            "theil": within + between,
            "theil_within": within,
            "theil_between": between,
        }
    )
    return world.to_dataframe(["scenario", "year", "line"]).reset_index()


def country_summary(cube: xr.Dataset) -> pd.DataFrame:
    """Return the cube's main statistics, with a row for each scenario, year, country and line."""
    names = ["country_name", "region", "evidence", "welfare_type", "population"]
    names += shown(at_lines=False) + shown(at_lines=True)
    return cube[names].to_dataframe(["scenario", "year", "country", "line"]).reset_index()
