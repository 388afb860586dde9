"""Take the linkage table from another macro model."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from opengidd.core.country_codes import as_codes
from opengidd.core.errors import InputError, listing, suggestion
from opengidd.core.notes import Note, remark
from opengidd.core.sense import Expected, require
from opengidd.drivers.registry import DRIVERS
from opengidd.drivers.sense import jumps, settle
from opengidd.files.checked import open_table, require_once
from opengidd.files.columns import labels, numbers, remark_on_unused, require_columns
from opengidd.files.reading import Reading
from opengidd.linkage.table import (
    COLUMNS,
    FARM_SHARES,
    NEUTRAL,
    PRICES,
    PROPERTY_INCOMES,
    REAL,
    RENTS,
    RETURNS,
    WAGES,
)

KEYS = ["scenario", "country", "year"]
_OPTIONAL = {
    WAGES: (None, "wages follow consumption per head, and their gaps stay as in the base year"),
    FARM_SHARES: (0.5, "the shares of workers on farms stay as in the base year"),
    PRICES: (1.0, "prices touch all households alike"),
}
"""Columns that come together, the constant that replaces them if any, and what that means."""
_PATH = replace(
    DRIVERS["gdp"].columns["gdp_per_head"], cause="Give levels or indices in constant prices."
)
_INDICES = ("gdp_per_head", *REAL, *PRICES, "price_energy", "real_exchange_rate", "after_tax_share")
_PAY_GAP = Expected((1, 100), "Give all four wages in one unit, or each as an index.")
_BASELINES = ("baseline", "bau", "base", "reference")
_FOR_STRATA = (*WAGES, *RETURNS, "after_tax_share")


def read_macro(path: Path, reading: Reading | None = None) -> pd.DataFrame:
    """Return the table's keys and known columns, checked row by row."""
    given = _read_any(path, reading)
    require_columns(given, [*KEYS, "consumption_per_head"], path)
    for name in sorted(set(given.columns) - {*KEYS, *COLUMNS}):
        hint = suggestion(name, set(COLUMNS) - set(given.columns))
        if hint.startswith("Did"):
            raise InputError(f"{path}: unknown column '{name}'. {hint} If not, remove it.")
    remark_on_unused(given, [*KEYS, *COLUMNS, "evidence"], path)
    table = pd.DataFrame(
        {
            "scenario": scenario_names(labels(given["scenario"]), path),
            "country": as_codes(labels(given["country"]), path),
        }
        | {name: numbers(given[name], path) for name in ("year", *COLUMNS) if name in given}
    )
    blank = [name for name in table if table[name].isna().all()]
    table = table.drop(columns=list(set(blank) - {*KEYS, "consumption_per_head"}))
    for name in table:
        good, remedy = table[name].notna(), "Give a value."
        if name in (*FARM_SHARES, "food_share", "energy_share", "farm_gdp_share"):
            good, remedy = table[name].between(0, 1), "Give a share from 0 to 1."
        elif name in ("dividend", "from_abroad"):
            good, remedy = table[name].abs() < 1, "Give its share of households' spending."
        elif name == "year":
            good, remedy = table[name] % 1 == 0, "Give a whole year."
        elif name not in KEYS:
            good, remedy = table[name] > 0, "Give a positive level or index, not a percent change."
        require(good, path, given[name], remedy)
    table["year"] = table["year"].astype(int)
    require_once(table, path, *KEYS)
    _check_sizes(table, path)
    return table


def _check_sizes(table: pd.DataFrame, path: Path) -> None:
    """A collapse shows in all of a country's series and scenarios, and gets one note."""
    found: dict[str, list[str]] = {}
    for scenario, rows in table.groupby("scenario", sort=False):
        for name in rows.columns.intersection(_INDICES):
            for note in settle(list(jumps(rows, name, _PATH)), f"{path}, under {scenario}"):
                found.setdefault(note.subject, []).append(note.message)
    for country, (first, *others) in found.items():
        remark(f"{first} {len(others)} more of its series jump too." if others else first, country)
    if wages := list(table.columns.intersection(WAGES)):
        gaps = table[wages].max(axis="columns") / table[wages].min(axis="columns")
        _PAY_GAP.check(gaps.max(), f"{path}, row {gaps.idxmax()}, the highest wage over the lowest")


def scenario_names(given: pd.Series, path: Path) -> pd.Series:
    """Write a table's names as a config would: BaU as baseline, and SSP2-1.9 as SSP2-1_9."""
    names = {
        name: re.sub(r"[^A-Za-z0-9_-]+", "_", name).strip("_") for name in given.dropna().unique()
    }
    names = {old: new if new[:1].isalpha() else f"scenario_{new}" for old, new in names.items()}
    for usual in _BASELINES:
        if "baseline" not in names.values():
            names |= {old: "baseline" for old, new in names.items() if new.lower() == usual}
    for new in names.values():
        if len(alike := [old for old in names if names[old].lower() == new.lower()]) > 1:
            raise InputError(
                f"{path}: the scenarios {listing(alike)} would get one name. Rename one."
            )
    if renamed := [f"{old} as {new}" for old, new in names.items() if old != new]:
        remark(f"{path}: scenarios are read under other names: {listing(renamed)}.")
    return given.map(names)


def complete_macro(
    table: pd.DataFrame,
    source: Path,
    baselines: Mapping[str, str],
    countries: Sequence[str],
    years: Sequence[int],
    for_strata: bool,
) -> tuple[pd.DataFrame, list[Note]]:
    """Return a row for each scenario, country and year of the run, with every column."""
    scenarios = list(baselines)
    remarks = [f"Macro results are from {source.name}; no model is solved, and no shock applied."]
    for key, wanted in zip(KEYS, (scenarios, countries, years), strict=True):
        present = table[key].unique().tolist()
        if absent := [each for each in wanted if each not in present]:
            hint = suggestion(absent[0], present) if key == "scenario" else "Add the rows."
            raise InputError(f"{source}: no {key} {listing(absent)}, which the run needs. {hint}")
        if key != "year" and (unused := [each for each in present if each not in wanted]):
            remarks.append(f"The run has no {key} {listing(unused)}; those rows are not used.")
    rows = pd.MultiIndex.from_product([scenarios, countries, years], names=KEYS)
    table = table.set_index(KEYS)
    if len(absent_rows := rows.difference(table.index)):
        raise InputError(f"{source}: no row for {listing(absent_rows[0])}. Add it.")
    table = table.loc[rows]
    if for_strata and (absent := [name for name in _FOR_STRATA if name not in table]):
        raise InputError(f"{source}: strata need {listing(absent)}. Add them, or remove 'strata'.")
    for names, (constant, meaning) in _OPTIONAL.items():
        if not any(name in table for name in names):
            table = table.assign(**dict.fromkeys(names, constant or table["consumption_per_head"]))
            remarks.append(f"It has no {listing(names)}, so {meaning}.")
        require_columns(table, names, source)
    if "energy_share" in table:
        require_columns(table, ["price_energy", "food_share"], source)
    _require_growth_from_one_start(table, source, years[0])
    remarks += _fill_incomes(table, baselines)
    result = table.reindex(columns=COLUMNS).fillna(NEUTRAL).reset_index()
    return result, [Note("macro", "", remark) for remark in remarks]


def _fill_incomes(table: pd.DataFrame, baselines: Mapping[str, str]) -> list[str]:
    """Add the incomes per head that the table lacks, and say how.

    A rent says nothing of how the stock grows, so only its gap from the baseline is used.
    """

    def in_baseline(name: str) -> pd.Series:
        return pd.concat({own: table.loc[other, name] for own, other in baselines.items()})

    remarks = []
    if "income_per_head" not in table:
        table["income_per_head"] = table["consumption_per_head"]
        remarks.append("It has no income_per_head, so transfers follow consumption per head.")
    for name, rent in zip(PROPERTY_INCOMES, RENTS, strict=True):
        if name not in table:
            table[name], how = table["income_per_head"], "income per head"
            if rent in table:
                table[name] = in_baseline("income_per_head") * table[rent] / in_baseline(rent)
                how = f"the baseline's income per head, and each scenario's gap in {rent}"
            remarks.append(f"It has no {name}, so that follows {how}.")
    return remarks


def _require_growth_from_one_start(table: pd.DataFrame, source: Path, base_year: int) -> None:
    """Only changes from the base year count, so a gap that is already there would vanish."""
    start = table["consumption_per_head"].xs(base_year, level="year")
    differs = ~np.isclose(start, start.groupby("country").transform("first"), rtol=1e-6)
    if differs.any():
        scenario, country = start.index[differs.argmax()]
        raise InputError(
            f"{source}: in {base_year}, consumption_per_head of {country} under {scenario} is not "
            "the baseline's. Choose a base year before the scenarios part."
        )


def _read_any(path: Path, reading: Reading | None) -> pd.DataFrame:
    if path.suffix.lower() not in (".nc", ".nc4"):
        read = open_table(path, reading)
        read.require(name for name in (*KEYS, *COLUMNS) if name in read.frame)
        return read.frame
    import xarray as xr

    try:
        with xr.open_dataset(path, engine="netcdf4") as file:
            table = file.to_dataframe().dropna(how="all").reset_index()
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read as NetCDF ({error}). Check the file.") from None
    return table.rename(columns=str.lower).set_axis(pd.RangeIndex(1, len(table) + 1))
