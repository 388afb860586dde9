"""The published history that the rules and their errors are estimated from."""

import numpy as np
import pandas as pd

from opengidd.drivers.growth import RECENT, later_growth, without_booms
from opengidd.drivers.published.national import read_gdp, read_growth
from opengidd.drivers.settings import GrowthSettings
from opengidd.uncertainty.errors import Errors, fit_spread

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


def backtest(observed, rule, start, years):
    """Return each country's mean growth in the years after `start`, less what the rule said."""
    known = observed.loc[:, :start]
    later = without_booms(observed) if rule.limit_booms else observed
    actual = later.loc[:, start + 1 : start + years]
    said = later_growth(known, known, actual * np.nan, rule)
    return (actual - said).mean(axis="columns", skipna=False).dropna()


def growth_errors(observed, rich, region, rule, until):
    """Backtest the rule from every fifth year. `rich` marks countries, by year."""
    first, parts = int(observed.columns.min()) + RECENT - 1, []
    for years in (5, 10, 20):
        for start in range(until - years, first - 1, -5):
            errors = years * backtest(observed, rule, start, years)
            own = {"error": errors, "rich": rich[start].reindex(errors.index, fill_value=False)}
            parts.append(pd.DataFrame(own).assign(years=years, period=f"{start} {years}"))
    table = pd.concat(parts).rename_axis("country").reset_index().assign(weight=1.0)
    return fit_spread(table, region, Errors().growth.power)[0]
