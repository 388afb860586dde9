"""Read each family's estimates: the publishers' files, or a user's."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.climate.damages import CHANNELS, GDP
from opengidd.climate.families import Family, cubic, given_path, growth_effect, level_effect
from opengidd.climate.paths import country_paths
from opengidd.climate.settings import ClimateSettings
from opengidd.core.arrays import Floats
from opengidd.core.country_codes import KOSOVO
from opengidd.core.errors import InputError, listing, suggestion
from opengidd.core.notes import OWN_NOTES, Note
from opengidd.core.sense import require
from opengidd.files.checked import columns, open_table, require_once
from opengidd.files.gdx import read_symbol
from opengidd.files.reader.contents import Contents

POWERS = ("x1", "x2", "x3")
_ROSON_SARTORI = {
    "dmgtfpact agr": "farm",
    "dmglambdal agr": "heat_farm",
    "dmglambdal man": "heat_industry",
    "dmglambdal ser": "heat_services",
    "dmgatland lnd": "land",
}
_WHOLE: dict[str, tuple[Family, str, dict[str, str]]] = {
    "kalkuhl_wenz": (level_effect, "countrycode", {"beta1_KW": "beta1", "beta2_KW": "beta2"}),
    "burke": (growth_effect, "ISO3", {"meantemp": "temperature"}),
}
"""The function, and the published file's country code and columns, with their names in a user's."""
BURKE_WARMING = 0.60
"""The published temperatures are means of 1980-2010, when the world was this much warmer than in
1850-1900 (the IPCC's observed series)."""
_WARMING_IN_2010 = 1.0
"""A user's temperatures are of that year."""
_RANGES = {"pattern": (0, 4), "beta1": (-0.3, 0.3), "beta2": (-0.1, 0.1), "temperature": (-20, 40)}


class Estimates(NamedTuple):
    family: Family
    tables: dict[str, pd.DataFrame]
    """By channel: the family's parameters, by a country's or GTAP region's upper-case code."""
    source: Path
    patterns: pd.Series | None = None
    """Local degrees for each global degree, where the family is of local warming."""
    warming_then: float = 0.0
    """For Burke's family: global warming when its temperatures were measured."""


def read_estimates(
    settings: ClimateSettings, files: Mapping[str, Path], years: Sequence[int]
) -> tuple[Estimates, list[Note]]:
    path, switches = files["damages"], dict(settings.channels)
    if settings.damages in _WHOLE:
        message = f"{settings.damages} is an effect on all of GDP, so `channels` do not apply."
        notes = [] if all(switches.values()) else [Note("climate", "", message)]
        estimates = _whole_economy(settings, files)
        if settings.damages == "burke" and settings.coefficients is None:
            notes += _add_temperatures(estimates, files["slopes"])
        return estimates, notes

    given = None if path.suffix.lower() == ".gdx" else open_table(path, settings.reading)
    family: Family = cubic
    if given and "year" in given.frame and "change" in given.frame and "warming" not in given.frame:
        family, tables = given_path, _paths(given, years)
    else:
        table = _functions(given) if given else read_roson_sartori(path)
        table = table.assign(reference=settings.reference_warming)
        tables = {name: table.loc[name] for name in table.index.unique(0)}
    if GDP in tables:
        if len(tables) > 1 or not all(switches.values()):
            raise InputError(
                f"{path}: '{GDP}' is the whole effect, so it goes with no other channel, nor with "
                "`channels` or `attribute`. Remove one or the other."
            )
        return Estimates(family, tables, path), []
    wanted = [name for name in CHANNELS if switches[name.partition("_")[0]]]
    remarks = [f"{path} has no '{c}': that damage is zero." for c in wanted if c not in tables]
    if settings.farm_weight != 1:
        remarks.append("`farm_weight` does not apply to damages that are given by sector.")
    tables = {name: tables[name] for name in wanted if name in tables}
    return Estimates(family, tables, path), [Note(OWN_NOTES, "", text) for text in remarks]


def read_roson_sartori(path: Path) -> pd.DataFrame:
    """Return `POWERS` by channel and upper-case code. A constant would cancel, so is not read."""
    rows = read_symbol(path, "p_ccdamages")
    rows["channel"] = (rows["dim_1"] + " " + rows["dim_2"]).str.lower().map(_ROSON_SARTORI)
    every = pd.MultiIndex.from_product([CHANNELS, rows["dim_0"].unique()])
    table = rows.pivot_table("value", ["channel", "dim_0"], "dim_3")
    return table.reindex(index=every, columns=list(POWERS)).fillna(0).sort_index()


def read_bootstrap(path: Path) -> Floats:
    """Return Burke, Hsiang and Miguel's draws (draw, 2), without their estimate, which is run 0."""
    table = _published(path, "run", ["temp", "temp2"])
    return table[table.index != 0].to_numpy()


def _whole_economy(settings: ClimateSettings, files: Mapping[str, Path]) -> Estimates:
    path, (family, code, names) = files["damages"], _WHOLE[settings.damages]
    if settings.coefficients is None:
        patterns = _published(files["patterns"], "iso3", ["patterns.pop.2000"]).iloc[:, 0]
        table = _published(path, code, list(names))
        patterns = patterns.groupby(level=0).mean()
        return Estimates(family, {GDP: table}, path, patterns, BURKE_WARMING)
    own = ["pattern", *names.values()]
    table = columns(open_table(path, settings.reading), ["country"], own)
    require_once(table, path, "country")
    for name in own:
        low, high = _RANGES[name]
        require(table[name].between(low, high), path, table[name], f"Give {low} to {high}.")
    table = table.set_index("country")
    return Estimates(family, {GDP: table[own[1:]]}, path, table["pattern"], _WARMING_IN_2010)


def _add_temperatures(estimates: Estimates, path: Path) -> list[Note]:
    """Kalkuhl and Wenz's slope is a straight line in a country's temperature, which it so reveals.

    Where both files have a country, this errs by a third of a degree. A neighbour can be far off:
    Macao shares a GTAP region with Mongolia.
    """
    known = estimates.tables[GDP]["meantemp"]
    slopes = _published(path, "countrycode", ["beta1_KW"]).iloc[:, 0]
    both = known.index.intersection(slopes.index)
    line = np.polyfit(slopes[both], known[both], 1)
    others = slopes.drop(known.index, errors="ignore")
    inferred = pd.Series(np.polyval(line, others), others.index)
    estimates.tables[GDP] = pd.concat([known, inferred]).to_frame("meantemp")
    message = "Burke's file lacks {}, whose temperature is inferred from Kalkuhl and Wenz's."
    return [Note("climate", "", message.format(listing(others.index, len(others))))]


def _published(path: Path, key: str, names: list[str]) -> pd.DataFrame:
    try:
        table = pd.read_csv(path, usecols=[key, *names], index_col=key, encoding="latin-1")
        return table[names].astype(float).dropna().rename({"KOS": KOSOVO})
    except ValueError as error:
        raise InputError(f"{path}: {error}. Use the published file.") from None


def _by_channel(given: Contents, numeric: Sequence[str]) -> pd.DataFrame:
    table, names = columns(given, ("country", "channel"), numeric), (*CHANNELS, GDP)
    table["channel"] = table["channel"].str.lower()
    known = table["channel"].isin(names)
    hint = suggestion(table["channel"][known.idxmin()], names)
    require(known, given.source, table["channel"], hint)
    if "change" in table:
        remedy = "Give a share: -0.1 for a loss of 10 percent."
        require(table["change"].abs() <= 1, given.source, table["change"], remedy)
    return table


def _functions(given: Contents) -> pd.DataFrame:
    if "change" in given.frame:  # one point on a straight line, as Cline's estimates are
        table = _by_channel(given, ("warming", "change"))
        remedy = "Give a positive number of degrees."
        require(table["warming"] > 0, given.source, table["warming"], remedy)
        table = table.assign(x1=table["change"] / table["warming"])
    else:
        table = _by_channel(given, ("x1", *(name for name in POWERS[1:] if name in given.frame)))
    require_once(table, given.source, "channel", "country")
    table = table.set_index(["channel", "country"]).sort_index()
    return table.reindex(columns=list(POWERS), fill_value=0.0)


def _paths(given: Contents, years: Sequence[int]) -> dict[str, pd.DataFrame]:
    table = _by_channel(given, ("year", "change"))
    require(table["change"] > -1, given.source, table["change"], "Give a loss of less than 1.")
    return {
        name: country_paths(rows, "change", f"{given.source}, {name}", years)
        for name, rows in table.groupby("channel")
    }
