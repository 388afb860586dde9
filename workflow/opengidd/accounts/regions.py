"""Place countries in the database's regions, and add their drivers up."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from opengidd.accounts.database import Database
from opengidd.accounts.roles import find_names
from opengidd.core.arrays import Floats, ratio
from opengidd.core.errors import InputError, listing
from opengidd.core.notes import Note
from opengidd.drivers.demography import WORKING_AGE, Demography
from opengidd.drivers.economy import Economy
from opengidd.drivers.regions import RegionPaths

_SCHOOL_YEARS = (0, 5, 11)
"""With no schooling, and with some or all of primary and of secondary school."""
_FEWEST = 1e-3
"""A small country's graduates can round to none, and no economy works without any."""


def place_countries(data: Database, countries: pd.DataFrame, given: Mapping[str, str]) -> pd.Series:
    """Return each country's region: as given, by its ISO code, or by its GTAP codes in turn."""
    find_names(list(given.values()), data.regions, "accounts.regions")
    named = {name.lower(): name for name in data.regions}
    known = data.original_regions | named

    def region(country: str, codes: str) -> str | None:
        if country in given:
            return named[given[country].lower()]
        return next((known[c] for c in f"{country} {codes}".lower().split() if c in known), None)

    codes = countries["gtap_codes"].fillna("")
    return pd.Series({country: region(country, text) for country, text in codes.items()})


def region_paths(
    data: Database,
    placed: pd.Series,
    demography: Demography,
    economy: Economy,
    years: range,
    required: list[str],
) -> tuple[RegionPaths, list[Note]]:
    """Add up population, labour and GDP by region. The `required` countries must have them all."""
    members, notes = _members(data, placed, demography, economy, years[0], required)
    countries = list(members.index)
    within = (members["region"].to_numpy()[:, None] == np.array(data.regions)).astype(float)

    people = np.array([[demography.population(c, year) for c in countries] for year in years])
    population = people.sum((2, 3))
    workers = people[..., WORKING_AGE].sum((2, 3))
    graduates, school_years = np.full((2, *workers.shape), np.nan)
    for c in np.flatnonzero(np.isin(countries, list(demography.schooling))):
        attainment = np.array([demography.attainment(countries[c], year) for year in years])
        by_level = (people[:, c, ..., None] * attainment)[:, :, WORKING_AGE].sum((1, 2))
        graduates[:, c] = by_level[:, -1]
        school_years[:, c] = ratio(by_level[:, :-1] @ _SCHOOL_YEARS, by_level[:, :-1].sum(1))
    skilled_share = _mean_of_known(graduates / workers, workers, within)
    everywhere = _mean_of_known(graduates / workers, workers, np.ones((len(countries), 1)))
    if np.isnan(everywhere).any():
        raise InputError("The education driver has none of the countries. Check its codes.")
    skilled_share = np.where(np.isnan(skilled_share), everywhere, skilled_share)
    few = np.array(data.regions)[(skilled_share < _FEWEST).any(0)]
    message = f"In some years hardly anyone is skilled; {_FEWEST:.1%} are taken to be."
    notes += [Note("drivers", region, message) for region in few]
    skilled_share = np.maximum(skilled_share, _FEWEST)
    unknown = members.index[np.isnan(graduates[0])]
    message = "No education data; its skills follow its model region's or the world's."
    notes += [Note("drivers", country, message) for country in unknown]

    gdp = members["gdp_usd"].to_numpy()
    per_head = np.array([economy.growth(c, years[0], years) for c in countries]).T
    real_gdp = (gdp * per_head * population / population[0]) @ within

    farm_share, farm_notes = economy.nearest("farm_share", years[0], countries)
    employment, employment_notes = economy.nearest("farm_employment_share", years[0], countries)
    # A country without a farm share takes its region's; if none has one, slices follow GDP.
    typical = within @ np.nan_to_num(_mean_of_known(farm_share.to_numpy(), gdp, within), nan=0.5)
    farm_gdp = gdp * np.where(farm_share.isna(), typical, farm_share)
    for name, value in (("farm_slice", farm_gdp), ("nonfarm_slice", gdp - farm_gdp)):
        members[name] = ratio(value, within @ (value @ within))

    paths = RegionPaths(
        years=tuple(years),
        members=members.drop(columns="gdp_usd"),
        population=population @ within,
        unskilled=(workers @ within) * (1 - skilled_share),
        skilled=(workers @ within) * skilled_share,
        gdp=real_gdp / real_gdp[0],
        farm_employment_share=_mean_of_known(employment.to_numpy(), workers[0], within),
        school_years=np.nan_to_num(_mean_of_known(school_years, workers, within)),
    )
    return paths, notes + farm_notes + employment_notes


def _mean_of_known(values: Floats, weights: Floats, within: Floats) -> Floats:
    weights = np.where(np.isnan(values), 0, weights)
    return ratio((np.nan_to_num(values) * weights) @ within, weights @ within, np.nan)


def _members(
    data: Database,
    placed: pd.Series,
    demography: Demography,
    economy: Economy,
    base_year: int,
    required: list[str],
) -> tuple[pd.DataFrame, list[Note]]:
    unlisted = sorted(set(required) - set(placed.index))
    if unlisted:
        raise InputError(f"{economy.sources['countries']}: no row for {listing(unlisted)}. Add it.")
    gdp, notes = economy.nearest("gdp_usd", base_year, list(placed.index))
    members = pd.DataFrame({"region": placed, "gdp_usd": gdp})
    lacks = {
        f"region in {data.source}": (members["region"].isna(), "Set it in accounts.regions"),
        f"population in {demography.source}": (~members.index.isin(demography.people), "Add it"),
        f"GDP path in {economy.sources['gdp']}": (~members.index.isin(economy.paths), "Add it"),
        f"gdp_usd in {economy.sources['economy']}": (members["gdp_usd"].isna(), "Add it"),
    }
    left_out: set[str] = set()
    for what, (lacking, remedy) in lacks.items():
        countries = [country for country in members.index[lacking] if country not in left_out]
        needed = [country for country in countries if country in required]
        if needed:
            raise InputError(f"There is no {what} for {listing(needed)}. {remedy}.")
        message = f"No {what.partition(' in ')[0]}; left out of its region's drivers."
        notes += [Note("drivers", country, message) for country in countries]
        left_out.update(countries)
    members = members.drop(index=list(left_out))
    held = set(members["region"])
    empty = [region for region in data.regions if region not in held]
    if empty:
        raise InputError(
            f"{data.source}: no country of the drivers lies in region {listing(empty)}. "
            "Place one there with accounts.regions, or merge the region into another."
        )
    return members, notes
