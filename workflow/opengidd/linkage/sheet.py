"""Read a country's forecast by sector, as economists keep it."""

import re
from collections.abc import Sequence
from math import inf
from pathlib import Path

import pandas as pd

from opengidd.core.country_codes import as_codes
from opengidd.core.errors import InputError, listing, suggestion
from opengidd.core.notes import remark
from opengidd.core.sense import Expected, require
from opengidd.files.checked import open_table, require_once
from opengidd.files.columns import labels, numbers
from opengidd.files.names import column_name
from opengidd.files.reader.contents import Contents
from opengidd.files.reading import Reading
from opengidd.files.years import year_headers, years_in
from opengidd.linkage.external import KEYS, scenario_names
from opengidd.linkage.table import SECTORS

SERIES = (*SECTORS, "employment", "remittances", "inflation", "food_inflation", "population_growth")
_NAMING = ("variable", "indicator", "series", "sector", "item")
"""With years across the top, one of these columns names each row."""
_IN_PERCENT = r"[\s,]*\(?(?:annual )?(?:%|percent)(?: change| growth|,? y/y|,? yoy)?\)?$"
_GROWTH = "Give growth in percent a year, not a level, a share or an index."
_PRICES = Expected((-15, 50), _GROWTH, (-90, inf))
_EXPECTED = dict.fromkeys((*SECTORS, "employment"), Expected((-25, 25), _GROWTH, (-90, 90))) | {
    "remittances": Expected((-60, 60), _GROWTH, (-100, 1000)),
    "inflation": _PRICES,
    "food_inflation": _PRICES,
    "population_growth": Expected((-2, 5), _GROWTH, (-15, 15)),
}
_LIKE_A_SHARE = 0.15


def read_forecast(path: Path, reading: Reading | None, countries: Sequence[str]) -> pd.DataFrame:
    """Return `KEYS` and those of `SERIES` that the sheet has, in percent."""
    file = open_table(path, reading, {*SERIES, *_NAMING})
    file.frame = file.labelled().rename(columns=_series_name)
    table = file.frame if "year" in file.frame else _years_down(file)
    if empty := [name for name in SERIES[3:] if name in table and labels(table[name]).isna().all()]:
        remark(f"{path}: there are no figures for {listing(empty)}.")
        table = table.drop(columns=empty)
    if "country" not in table and len(countries) == 1:
        table = table.assign(country=countries[0])
    file.frame = table = table.assign(scenario=table.get("scenario", "baseline"))
    file.require([*KEYS, *SECTORS, *(name for name in SERIES if name in table)])
    for name in (name for name in table if name not in (*KEYS, *SERIES)):
        hint = suggestion(name, set(SERIES) - set(table))
        hint = f" {hint} That is growth in percent a year." if hint.startswith("Did") else ""
        remark(f"{path}: '{name}' is not used.{hint}")
    found = pd.DataFrame(
        {
            "scenario": scenario_names(labels(table["scenario"]).fillna("baseline"), path),
            "country": as_codes(labels(table["country"]), path),
            "year": years_in(table["year"], path),
        }
        | {name: _percents(table[name], path) for name in SERIES if name in table}
    )
    if (wrong := found[KEYS].isna().any(axis=1) | (found["year"] % 1 != 0)).any():
        raise InputError(f"{path}, row {wrong.idxmax()}: Give a country and a whole year.")
    remedy = "It repeats a country and year. Keep one, or name its 'scenario'."
    require(~found.duplicated(KEYS), path, found["year"], remedy)
    if "food_inflation" in found and "inflation" not in found:
        raise InputError(f"{path}: food_inflation needs overall 'inflation' beside it. Add that.")
    if "inflation" in found and "food_inflation" not in found:
        remark(f"{path}: 'inflation' is not used without 'food_inflation', as growth is real.")
    _check_sense(found, path)
    return found.astype({"year": int})


def _series_name(title: object) -> str:
    """Take off what only says that it is growth. '(% of GDP)' or 'rate' would say otherwise."""
    name = re.sub(r"[\s-]+", "_", re.sub(_IN_PERCENT, "", column_name(str(title))))
    bare = re.sub("^real_|_growth$", "", name)
    return bare if bare in SERIES else name


def _percents(column: pd.Series, path: Path) -> pd.Series:
    if not pd.api.types.is_numeric_dtype(column):
        column = labels(column).str.replace(r"\s*%$", "", regex=True)
    return numbers(column, path)


def _years_down(file: Contents) -> pd.DataFrame:
    table = file.frame
    years = year_headers(table)
    others = [name for name in table if name not in (*years, "country", "scenario")]
    naming = next((name for name in (*_NAMING, *others) if name in others), None)
    if not years or naming is None:
        raise InputError(
            f"{file.source}: give a column 'year' and one for each of {listing(SECTORS)}; or years "
            "across the top, and a column 'variable' that names each row."
        )
    keys = [name for name in ("scenario", "country") if name in table]
    file.require([naming, *years, *keys])
    for name in others:
        if name != naming:
            remark(f"{file.source}: '{name}' is not used.")
    table = table[labels(table[naming]).notna()]
    table = table.assign(**{key: labels(table[key]).ffill() for key in keys})  # as merged cells
    if "country" in keys:
        table = table.assign(country=as_codes(table["country"], file.source))
    table = table.assign(**{naming: table[naming].map(_series_name)})
    require_once(table, file.source, *keys, naming)
    for title in years:  # so that a fault is reported at its own cell
        _percents(table.loc[table[naming].isin(SERIES), title], Path(file.source))
    long = table.melt([*keys, naming], list(years), "year").replace({"year": years})
    wide = long.pivot(index=[*keys, "year"], columns=naming, values="value").reset_index()
    return wide.set_axis(pd.Index(wide["year"].astype(str).radd("of ")))


def _check_sense(table: pd.DataFrame, path: Path) -> None:
    by_year = table.set_axis("of " + table["year"].astype(int).astype(str))
    for name in (name for name in SERIES if name in table):
        _EXPECTED[name].check_column(by_year[name], path)
        if name not in SECTORS and 0 < table[name].abs().max() < _LIKE_A_SHARE:
            remark(
                f"{path}: '{name}' is never above {table[name].abs().max():g}. Write 3 for 3 "
                "percent."
            )
    growth = table[list(SECTORS)].stack().dropna()
    if growth.any() and growth.abs().max() < _LIKE_A_SHARE:
        raise InputError(
            f"{path}: no sector grows by more than {growth.abs().max():g} percent. Write 3 for 3 "
            "percent; in a workbook, a cell that shows 3% holds 0.03."
        )
    if growth.between(0.85, 1.15).all() and growth.nunique() > 1:
        remark(f"{path}: all growth is near 1 percent. If these are factors, write 3 for 1.03.")
