"""The published history that the rules and their errors are estimated from."""

import numpy as np
import pandas as pd

from opengidd.drivers.published.national import read_gdp, read_growth
from opengidd.drivers.settings import GrowthSettings

RULE = GrowthSettings(rule="shrunk", limit_booms=True)
STARTS = range(1984, 2005, 5)


def observed_growth(world, data):
    table = read_growth(data / "wdi" / "ny.gdp.pcap.kd.zg.csv")
    return table[table.index.isin(world.economy.countries.index)]


def projected_growth(world, data, **keys):
    """Yearly log growth per head, by country and year, under these keys of `drivers.growth`."""
    table, _ = read_gdp(
        **world.plan.drivers["gdp"],
        scenario="SSP2",
        countries=world.economy.countries.reset_index(),
        base_year=2017,
        rule=GrowthSettings(**keys),
        forecasts=data / "growth" / "forecasts.csv",
        demography=world.demography,
    )
    return np.log(table.set_index(["country", "year"])["gdp_per_head"]).unstack().diff(axis=1)


def richest_quarter(world):
    gdp = world.economy.figures.pivot(index="country", columns="year", values="gdp_usd")
    people = {
        c: np.interp(gdp.columns, s.years, s.values.sum((1, 2)))
        for c, s in world.demography.people.items()
    }
    return (gdp / pd.DataFrame(people, gdp.columns).T).rank(pct=True) > 0.75
