"""A country's forecast by sector, as economists keep it, turned into the linkage table."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.core.country_codes import as_codes
from opengidd.core.errors import InputError, listing, suggestion
from opengidd.core.notes import OWN_NOTES, Note
from opengidd.core.sense import Expected
from opengidd.drivers.demography import Demography
from opengidd.drivers.economy import Economy
from opengidd.drivers.layouts import plain_years, year_headers
from opengidd.files.names import column_name
from opengidd.files.reader.contents import Contents
from opengidd.files.reader.read import read_file
from opengidd.files.reading import Reading
from opengidd.files.tables import labels, numbers
from opengidd.linkage.external import KEYS, scenario_names
from opengidd.linkage.table import COLUMNS, FARM_SHARES, FORECAST, NEUTRAL, PRICES, REAL, SECTORS

SERIES = (*SECTORS, "employment", "remittances", "inflation", "food_inflation", "population")
_NAMING = ("variable", "indicator", "series", "sector", "item")
"""With years across the top, one of these columns names each row."""
_USUAL, _POSSIBLE = 25, 90
"""Percent a year, either way. Prices and remittances may rise by any amount."""
_PEOPLE = Expected((-2, 5), "Give its growth in percent a year, not its level.", (-15, 15))
_OF_NONFARM = (1 / 3, 2 / 3)
"""The weights of industry and services, where a household's own work does not tell."""


def read_forecast(
    path: Path, reading: Reading | None, countries: Sequence[str]
) -> tuple[pd.DataFrame, list[str]]:
    """Return `KEYS` and those of `SERIES` that the sheet has, in percent, and what to say of it."""
    file = read_file(path, reading, {*SERIES, *_NAMING})
    file.frame = file.labelled().rename(columns=_series_name)
    table = file.frame if "year" in file.frame else _years_down(file)
    if empty := [name for name in SERIES[3:] if name in table and labels(table[name]).isna().all()]:
        file.remarks.append(f"{path}: there are no figures for {listing(empty)}.")
        table = table.drop(columns=empty)
    if "country" not in table and len(countries) == 1:
        table = table.assign(country=countries[0])
    file.frame = table = table.assign(scenario=table.get("scenario", "baseline"))
    file.require([*KEYS, *SECTORS, *(name for name in SERIES if name in table)])
    for name in (name for name in table if name not in (*KEYS, *SERIES)):
        hint = suggestion(name, set(SERIES) - set(table))
        file.remarks.append(
            f"{path}: '{name}' is not used. {hint if hint.startswith('Did') else ''}".strip()
        )
    found = pd.DataFrame(
        {
            "scenario": scenario_names(labels(table["scenario"]).fillna("baseline"), path),
            "country": as_codes(labels(table["country"]), path),
            "year": numbers(plain_years(table["year"]), path),
        }
        | {name: _percents(table[name], path) for name in SERIES if name in table}
    )
    for wrong, fault in (
        (
            found[KEYS].isna().any(axis=1) | (found["year"] % 1 != 0),
            "Give a country and a whole year.",
        ),
        (
            found.duplicated(KEYS),
            "It repeats a country and year. Keep one, or name its 'scenario'.",
        ),
    ):
        if wrong.any():
            raise InputError(f"{path}, row {wrong.idxmax()}: {fault}")
    if "food_inflation" in found and "inflation" not in found:
        raise InputError(f"{path}: food_inflation needs overall 'inflation' beside it. Add that.")
    if "inflation" in found and "food_inflation" not in found:
        file.remarks.append(
            f"{path}: 'inflation' is not used without 'food_inflation', as growth is real."
        )
    return found.astype({"year": int}), file.remarks + _doubts(found, path)


def _series_name(title: object) -> str:
    return re.sub(r"[\s-]+", "_", re.sub(r"\s*(\(%\)|, ?%|%)$", "", column_name(str(title))))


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
    file.require(years)
    file.remarks += [f"{file.source}: '{name}' is not used." for name in others if name != naming]
    keys = [name for name in ("scenario", "country") if name in table]
    table = table[labels(table[naming]).notna()]
    table = table.assign(**{key: labels(table[key]).ffill() for key in keys})  # as merged cells
    table = table.assign(**{naming: table[naming].map(_series_name)})
    if (repeated := table.duplicated([*keys, naming])).any():
        raise InputError(f"{file.source}, row {repeated.idxmax()}: it repeats a series. Keep one.")
    for title in years:  # so that a fault is reported at its own cell
        _percents(table.loc[table[naming].isin(SERIES), title], Path(file.source))
    long = table.melt([*keys, naming], list(years), "year").replace({"year": years})
    wide = long.pivot(index=[*keys, "year"], columns=naming, values="value").reset_index()
    return wide.set_axis(pd.Index(wide["year"].astype(str).radd("of ")))


def _doubts(table: pd.DataFrame, path: Path) -> list[str]:
    remarks = []
    if "population" in table:
        _PEOPLE.check_column(table["population"], path)
    for name in (name for name in SERIES if name in table):
        values, real = table[name], name in (*SECTORS, "employment")
        odd = (values.abs() > _USUAL) & real | (values <= -100)
        if odd.any():
            at = values.where(odd).abs().to_numpy(na_value=0).argmax()
            message = (
                f"{path}, '{name}' in {table['year'].iloc[at]:g}: found {values.iloc[at]:g}. "
                "Give growth in percent a year, not a level or an index."
            )
            if abs(values.iloc[at]) > _POSSIBLE:
                raise InputError(message)
            remarks.append(message)
    growth = table[list(SECTORS)].stack().dropna()
    if growth.any() and growth.abs().max() < 0.15:
        raise InputError(
            f"{path}: no sector grows by more than {growth.abs().max():g} percent. Write 3 for 3 "
            "percent; in a workbook, a cell that shows 3% holds 0.03."
        )
    if growth.between(0.85, 1.15).all() and growth.nunique() > 1:
        remarks.append(
            f"{path}: all growth is near 1 percent. If these are factors, write 3 for 1.03."
        )
    return remarks


def forecast_linkage(
    sheet: pd.DataFrame,
    path: Path,
    baselines: Mapping[str, str],
    shares: pd.DataFrame,
    economy: Economy,
    demography: Demography,
    years: Sequence[int],
) -> tuple[pd.DataFrame, list[Note]]:
    """Return the linkage table, for the countries of `shares`: `food` in spending, and `farm` in
    GDP.

    What a scenario leaves out is its baseline's. Years before the sheet follow GDP per head.
    """
    every_year, parts, remarks = np.arange(years[0], years[-1] + 1), {}, []
    if unused := sorted(set(sheet["country"]) - set(shares.index)):
        remarks.append(f"The rows for {listing(unused)} are not used.")
    if len(outside := sorted(set(sheet["year"]) - set(every_year[1:]))):
        remarks.append(
            f"Growth in {listing(outside)} is not used: the run goes from {years[0]} to "
            f"{years[-1]}."
        )
    for country, food_share, farm_share in shares[["food", "farm"]].itertuples():
        own = sheet[sheet["country"] == country].set_index("year")
        usual = own[own["scenario"] == "baseline"].drop(columns=KEYS[:2])
        if usual.empty:
            raise InputError(
                f"{path}: no rows for {country} under the scenario 'baseline'. Add them, or list "
                "the sheet's countries under 'countries'."
            )
        people = demography.totals(country, every_year.tolist())
        first = int(np.clip(usual.index.min(), years[0] + 1, years[-1] + 1))
        before: Floats = np.ones(1)
        if first > years[0] + 1:
            before = economy.shared_growth(country, years[0], np.arange(years[0], first))
            remarks.append(
                f"From {years[0] + 1} to {first - 1}, all of {country}'s incomes follow its "
                "GDP per head."
            )
        for name in baselines:
            given = own[own["scenario"] == name].drop(columns=KEYS[:2])
            if (
                name != "baseline"
                and len(given)
                and given.reindex(usual.index).isna().any(axis=None)
            ):
                remarks.append(f"Where {name} has no figure, it takes the baseline's.")
            rates = given.combine_first(usual).reindex(range(first, years[-1] + 1))
            for series, year in ((s, y) for s in rates for y in rates.index[rates[s].isna()]):
                raise InputError(
                    f"{path}: no '{series}' for {country} in {year}. Add it, or end "
                    "years.output earlier."
                )
            grown = (1 + rates.reindex(every_year).fillna(0) / 100).cumprod()
            since = np.where(every_year >= first, people / people[first - 1 - years[0]], 1)
            bridged = people / since / people[0]
            since = grown["population"].to_numpy() if "population" in grown else since
            earlier = np.pad(before, (0, len(every_year) - len(before)), "edge")
            table = _indices(grown, since, earlier, farm_share, food_share)
            parts[name, country] = table.assign(population=bridged * since).loc[list(years)]
    table = pd.concat(parts, names=KEYS).reset_index()
    return table, [Note(OWN_NOTES, "", f"{path.name}: {remark}") for remark in remarks]


def _indices(
    grown: pd.DataFrame, people: Floats, earlier: Floats, farm: float, food: float
) -> pd.DataFrame:
    per_head = grown.reindex(columns=list(FORECAST)).div(people, axis=0)
    per_head[[*SECTORS, "remittances"]] = per_head[[*SECTORS, "remittances"]].mul(earlier, axis=0)
    gdp = per_head[list(SECTORS)] @ np.append(farm, (1 - farm) * np.array(_OF_NONFARM))
    dearer = grown["food_inflation"] / grown["inflation"] if "food_inflation" in grown else 1.0
    table = pd.DataFrame(1.0, grown.index, list(COLUMNS)).assign(**NEUTRAL)
    table = table.assign(
        **dict.fromkeys(("gdp_per_head", *REAL), gdp), **dict.fromkeys(FARM_SHARES, 0.5)
    )
    others = dict.fromkeys(PRICES[1:], dearer ** (-food / (1 - food)))
    return table.assign(price_food=dearer, **others, food_share=food, farm_gdp_share=farm).join(
        per_head
    )
