"""Load a scenario's climate: its emissions, its warming and its damages."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.accounts.load import Accounts
from opengidd.climate.assign import assign_damages
from opengidd.climate.damages import Damages
from opengidd.climate.estimates import read_estimates
from opengidd.climate.paths import country_paths, points
from opengidd.climate.settings import (
    EMISSIONS,
    FAMILIES,
    OWN_EMISSIONS,
    ClimateInputs,
    ClimateSettings,
)
from opengidd.climate.warming import Atmosphere, along, assessed_warming, usual_emissions
from opengidd.core.country_codes import KOSOVO, is_group
from opengidd.core.errors import InputError, listing
from opengidd.core.notes import Note, Routine, Weighty, remark
from opengidd.core.sense import Expected, require
from opengidd.drivers.regions import RegionPaths
from opengidd.files.checked import columns, open_table, require_once
from opengidd.files.columns import labels
from opengidd.files.published import converted, published_files
from opengidd.files.reader.contents import Contents
from opengidd.files.reading import Reading
from opengidd.files.storage import sha256


class Climate(NamedTuple):
    atmosphere: Atmosphere
    damages: Damages | None
    settings: ClimateSettings


def load_climate(
    inputs: ClimateInputs, countries: pd.DataFrame, paths: RegionPaths, accounts: Accounts
) -> tuple[Climate, list[Note]]:
    settings, files = inputs
    atmosphere, notes = load_atmosphere(settings, files, paths, accounts)
    if "damages" not in files:
        return Climate(atmosphere, None, settings), notes
    estimates, remarks = read_estimates(settings, files, paths.years)
    local = pd.DataFrame()
    if path := files.get("local_warming"):
        local = _local_warming(path, settings.reading, paths.years)
        if not local.index.isin(paths.members.index).any():
            raise InputError(f"{path}: no warming for any country of the run. Check its codes.")
        if len(others := paths.members.index.difference(local.index)):
            remark(f"{path} lacks {listing(others)}, whose warming follows the world's.")
        _remark_on_strangers(path, set(local.index) - set(countries.index))
    damages, borrowed = assign_damages(estimates, local, settings, countries, paths, accounts)
    if settings.damages not in FAMILIES or settings.coefficients:
        regions = countries["gtap_codes"].dropna().str.upper().str.split().explode()
        given = {code for table in estimates.tables.values() for code in table.index}
        _remark_on_strangers(files["damages"], given - {*countries.index, *regions})
    if settings.damages not in FAMILIES:
        _check_sizes(damages, atmosphere, files["damages"])
    return Climate(atmosphere, damages, settings), notes + remarks + borrowed


def _remark_on_strangers(path: Path, names: set[str]) -> None:
    if names:
        remark(f"{path}: the run has no {listing(sorted(names))}; those rows are not used.")


def _check_sizes(damages: Damages, atmosphere: Atmosphere, path: Path) -> None:
    last = {name: each[-1] for name, each in damages.by_country(atmosphere.path).items()}
    table, year = pd.DataFrame(last, damages.origins.index), damages.years[-1]
    if table.empty:
        return
    cause = "A loss is negative, and a share: -0.1 for 10 percent."
    Expected((-0.5, 0.005), cause).check(table.mean().mean(), f"{path}, the mean change by {year}")
    sizes = table.stack()
    country, channel = sizes.abs().idxmax()
    Expected((-0.7, 0.7), cause).check(
        sizes[country, channel], f"{path}, the change in '{channel}' of {country} by {year}"
    )


def load_atmosphere(
    settings: ClimateSettings, files: Mapping[str, Path], paths: RegionPaths, accounts: Accounts
) -> tuple[Atmosphere, list[Note]]:
    years, given = paths.years, settings.warming
    if isinstance(settings.carbon_intensity, dict):
        intensity = along(years, 1.0, settings.carbon_intensity)
        if intensity[0] != 1:
            raise InputError(f"climate.carbon_intensity: make the index 1 in {years[0]}.")
    else:
        intensity = (1 + settings.carbon_intensity) ** np.arange(len(years), dtype=float)

    path = assessed_warming(settings.pathway or "ssp245", years)[settings.bound].to_numpy()
    if settings.base_warming is not None:
        path = path - path[0] + settings.base_warming
    if settings.warming_file:
        table = columns(open_table(files["warming"], settings.reading), (), ("year", "warming"))
        remedy = "Give degrees above 1850-1900."
        require(table["warming"].between(-1, 8), files["warming"], table["warming"], remedy)
        path = along(years, path[0], points(table, "warming", files["warming"], years[-1]))
    elif not isinstance(given, str):
        path = along(years, path[0], given if isinstance(given, dict) else {years[-1]: given})
    if not settings.assessed and settings.base_warming is None:
        _warmed_by(years[0], 0.25).check(
            path.min(), f"{files.get('warming', 'climate.warming')}, its least warming"
        )
    usual = usual_emissions(years) if given == OWN_EMISSIONS else None
    regions, energy = accounts.data.regions, accounts.roles.energy
    if energy and not settings.has_own_emissions:
        inside = energy.by_purchase.sum() + energy.by_output.sum()
        to_world = np.full(len(regions), (1 + energy.elsewhere / inside) / 1000)
        level = np.ones(len(years))
        return Atmosphere(to_world, level, path, settings.response, usual, "emissions"), []
    if energy:
        remark(
            "With your own 'emissions' or 'carbon_intensity', the world's CO2 follows output and "
            "not the fuel that is burnt. A carbon price then hardly changes warming."
        )
    emissions, notes = _base_emissions(
        files["emissions"], settings.reading, paths.members["region"], years[0]
    )
    base = emissions.reindex(regions, fill_value=0.0).to_numpy()
    return Atmosphere(base, intensity, path, settings.response, usual), notes


def _warmed_by(year: int, margin: float) -> Expected:
    then = assessed_warming("ssp245", [year])["mean"].iloc[0]
    cause = f"The world had warmed by {then:.2f} degrees in {year}. Does it count from 1850-1900?"
    return Expected((round(then - margin, 2), np.inf), cause)


def _local_warming(path: Path, reading: Reading, years: Sequence[int]) -> pd.DataFrame:
    table = columns(open_table(path, reading), ("country",), ("year", "warming"))
    remedy = "Give degrees above 1850-1900, not the temperature."
    require(table["warming"].between(-2, 15), path, table["warming"], remedy)
    begun = table.groupby("country")["year"].transform("min") <= years[0]
    remedy = f"Its path begins after {years[0]}. Check the spelling, or add a row for that year."
    require(begun, path, table["country"], remedy)
    now = table[table["year"] >= years[0]].groupby("country")["warming"].first().mean()
    _warmed_by(years[0], 0.6).check(now, f"{path}, the mean of the countries' first warming")
    return country_paths(table, "warming", path, years)


@cache
def _published_tonnes(path: Path, year: int) -> tuple[pd.Series, float]:
    """Every scenario reads this large file, of which it needs only the nearest year."""
    table = converted(
        path, lambda: pd.read_csv(path, usecols=["iso_code", "year", "co2"]).dropna(), "co2"
    )
    apart = (table["year"] - year).abs()
    rows = table[apart == apart.min()].replace("OWID_WRL", "WLD")  # a code needs no looking up
    return _tonnes(Contents(str(path), rows), path, year)


def _tonnes(given: Contents, path: Path, year: int) -> tuple[pd.Series, float]:
    """Return Gt by country in the nearest year, and that year."""
    others: list[str] = []
    if "iso_code" in given.frame:
        given.require(["iso_code", "co2"])
        codes = labels(given.frame["iso_code"]).replace({"OWID_KOS": KOSOVO})
        known = codes.notna() & labels(given.frame["co2"]).notna()
        given.frame = given.frame.assign(country=codes)[known]
        given.unusable.pop("country", None)
        others = list(given.frame)
    table = columns(given, ("country",), ("year", "co2"), also=others)
    require_once(table, path, "country", "year")
    nearest = table["year"][(table["year"] - year).abs().idxmin()]
    table = table[table["year"] == nearest]
    require(table["co2"] >= 0, path, table["co2"], "Give millions of tonnes, not below zero.")
    return table.set_index("country")["co2"] / 1000, nearest


def _base_emissions(
    path: Path, reading: Reading, region_of: pd.Series, year: int
) -> tuple[pd.Series, list[Note]]:
    """Return Gt by region. What belongs to no region, such as shipping, is shared pro rata."""
    if path.match(EMISSIONS) and sha256(path) == published_files()[EMISSIONS].sha256:
        tonnes, nearest = _published_tonnes(path, year)
    else:
        tonnes, nearest = _tonnes(open_table(path, reading), path, year)
    total = tonnes.index.intersection(["OWID_WRL", "WORLD", "WLD", "GLOBAL", "TOTAL"])
    unplaced = tonnes.index.difference(total).difference(region_of.index)
    if groups := [name for name in unplaced if is_group(name)]:
        remark(f"{path}: these are groups of countries, and are skipped: {listing(groups)}.")
    world = tonnes[total[0]] if len(total) else tonnes.drop(groups).sum()
    placed = tonnes.reindex(region_of.index)
    if not placed.sum() > 0:
        raise InputError(f"{path}: no emissions for any country of the run. Check its codes.")
    usual = 1000 * usual_emissions([int(nearest)])[0]
    cause = "Give millions of tonnes of CO2, not thousands, billions or carbon, for every country."
    Expected((round(usual / 1.5), round(usual * 1.5)), cause, (usual / 3, usual * 3)).check(
        1000 * world, f"{path}, the world's total in {nearest:g}"
    )
    remarks = [f"Emissions are those of {nearest:g}, the nearest year."] if nearest != year else []
    if placed.isna().any():
        lacking = listing(placed.index[placed.isna()])
        remarks.append(Weighty(f"No emissions for {lacking}; taken as zero."))
    if world > placed.sum() * (1 + 1e-9):
        share = 1 - placed.sum() / world
        remarks.append(
            Routine(f"{share:.1%} of emissions belong to no region, and grow with the rest.")
        )
    by_region = placed.groupby(region_of).sum() * world / placed.sum()
    return by_region, [Note("climate", "", remark) for remark in remarks]
