"""Publishers' layouts, turned into a row for each country, year and value. Rows keep their numbers.

The layouts are told by their columns: World Bank, IAMC, IMF, PIP, UN WPP, or years across the top.
"""

import re
from collections.abc import Iterable, Mapping

import pandas as pd

from opengidd.core.country_codes import is_group, published_codes
from opengidd.core.errors import InputError, listing, suggestion, within
from opengidd.core.sense import OLDER_LINES
from opengidd.drivers import series
from opengidd.drivers.published.pip import DECILES, national_rows
from opengidd.drivers.registry import DRIVERS
from opengidd.files.columns import labels, numbers, require_one_kind
from opengidd.files.reader.contents import Contents
from opengidd.files.years import year_headers, years_in

HEADERS = {"series code", "indicator code", "weo subject code", "variable", "popmale", "decile1"}
"""Columns that mark a publisher's header row, or its sheet of data."""
_COUNTRY = """country code|country_code|countryiso3code|iso3_code|iso3 alpha-code|iso3|iso|ref_area
|locid|location code|country|country name|country_name|economy|location|region"""
_YEAR = ("welfare_time", "survey_year", "year", "reporting_year", "time", "time_period", "date")
_NO_VALUE = ("n/a", "N/A", "--", "...", "\u2026", "no data", "#N/A", "null")
_OF_A_COUNTRY = r"^[A-Z0-9]{3,4}\.(\w+)\.[AQM]$"
"""The IMF's portal puts the country and the frequency in a series' code: GHA.NGDPRPC.A."""
_OF_THE_IMF = {"subject descriptor", "weo subject code", "series_code", "scale"}
_SEXES = {"popfemale": "female", "popmale": "male"}
_VERSIONS = ("model", "scenario", "variant", "version", "ppp_version", "survey_acronym")


def reshape(name: str, file: Contents, select: Mapping[str, str], key: str) -> pd.DataFrame | None:
    """Return the driver's columns, or None if the file is in no layout but the driver's own.

    `select` picks rows, and `key` is its place in a config. Remarks are added to the file's.
    """
    schema = DRIVERS[name].columns
    if "series_code" in file.frame:
        codes = labels(file.frame["series_code"]).str.replace(_OF_A_COUNTRY, r"\1", regex=True)
        file.frame = file.frame.assign(series_code=codes)
        select = {title: re.sub(_OF_A_COUNTRY, r"\1", wanted) for title, wanted in select.items()}
    _select(file, select, key)
    table = file.labelled()
    country = _first(map(str.strip, _COUNTRY.split("|")), table)
    own = all(title in table for title, column in schema.items() if not column.optional)
    if "year" not in schema or not country or (own and any(v in table for v in _values(name))):
        return None
    rows = _deciles(file, country) if name == "distributions" else _long(name, file)
    if rows is None:
        return None
    file.require([country])
    rows["country"] = _countries(file, country).reindex(rows.index)
    rows = rows[rows["country"].notna()]
    if "value" in rows:
        known = rows.dropna(subset="value")
        _require_values(known, file)
        if empty := sorted(set(rows["country"]) - set(known["country"])):
            file.remark(f"there is no value for {listing(empty)}.")
        rows = series.interpret(name, known, file)
    _require_values(rows, file)
    keys = [title for title in DRIVERS[name].keys if title in rows]
    _refuse_several(name, rows, [*keys, "column"] if "column" in rows else keys, file, key)
    units = ["unit", "units", "unit_measure"] if name == "gdp" else []  # the others' are converted
    require_one_kind(
        table.filter([*units, *_VERSIONS]).loc[rows.index], rows["country"], file.source
    )
    return series.finish(name, rows, file)


def _first(names: Iterable[str], table: pd.DataFrame) -> str | None:
    return next((name for name in names if name in table), None)


def _values(name: str) -> list[str]:
    return [title for title, column in DRIVERS[name].columns.items() if not column.key]


def _require_values(rows: pd.DataFrame, file: Contents) -> None:
    if rows.empty:
        raise InputError(f"{file.source}: no country has a value. Check what was downloaded.")


def _select(file: Contents, select: Mapping[str, str], key: str) -> None:
    for title, wanted in select.items():
        if title not in file.frame and (across := _series_across(file.frame)):
            chosen = [each for each in across if wanted.lower() in (each, across[each])]
            if not chosen:
                raise InputError(
                    f"{file.source}: no '{wanted}'. {suggestion(wanted, across.values())}"
                )
            file.frame = file.frame.drop(columns=list(across.keys() - chosen))
            continue
        if title not in file.frame:
            hint = suggestion(title, file.frame.columns)
            raise InputError(f"{file.source}: no column '{title}', which {key} names. {hint}")
        values = labels(file.labelled()[title]).fillna("")
        found = values.str.lower() == wanted.lower()
        if not found.any():
            hint = suggestion(wanted, values.unique())
            raise InputError(f"{file.source}: no {title} '{wanted}', which {key} names. {hint}")
        file.frame = file.frame[found]


def _series_across(table: pd.DataFrame) -> dict[str, str]:
    """DataBank can give each series a column, which ends with its code in brackets."""
    found = {title: re.search(r"\[(\w+\.[\w.]+)\]$", title) for title in table}
    return {title: code[1] for title, code in found.items() if code}


def _numbers(file: Contents, title: str) -> pd.Series:
    file.require([title])
    column = file.frame[title]
    return numbers(column.mask(column.isin(_NO_VALUE)), file.source)


def _stack(file: Contents, titles: Mapping[str, object], into: str) -> pd.DataFrame:
    return pd.concat(
        pd.DataFrame({"value": _numbers(file, title), into: each}) for title, each in titles.items()
    )


def _long(name: str, file: Contents) -> pd.DataFrame | None:
    """Return `year` and `value`, with whichever of the driver's other keys the file has."""
    table, schema = file.labelled(), DRIVERS[name].columns
    years = year_headers(table)
    year, value = _first(_YEAR, table), _first(("value", "obs_value"), table)
    if not year:
        if not years:
            return None
        rows = _stack(file, years, "year")
        if others := [
            title for title in table if title not in years and re.search(r"(?:19|20)\d\d", title)
        ]:
            file.remark(
                f"these columns are not read as years, and are not used: {listing(others)}."
            )
    elif name == "population" and _SEXES.keys() <= set(table):
        rows = _stack(file, _SEXES, "sex")
        rows["value"] *= 1000
        file.remark("read as the UN's layout, which counts thousands.")
    elif across := _series_across(table):
        rows = _stack(file, {title: title for title in across}, "label")
    elif value := value or (_first(_values(name), table) if name != "economy" else None):
        rows = _numbers(file, value).to_frame("value")
    elif name == "population" and "0-4" in table:
        raise InputError(
            f"{file.source}: a workbook of the UN holds one sex, and both are needed. Download "
            "its CSV file of population by five-year age group and sex."
        )
    else:
        return None
    if year:
        file.require([year])
        rows["year"] = years_in(file.frame[year], file.source).reindex(rows.index)
    if "unit_mult" in table:
        rows["value"] *= 10 ** _numbers(file, "unit_mult").fillna(0).reindex(rows.index)
    for title in schema.keys() - {"country", *rows, *_values(name)}:
        if given := _first((title, "agegrpstart", "agegrp") if title == "age" else [title], table):
            rows[title] = table[given].reindex(rows.index)
    return rows


def _deciles(file: Contents, country: str) -> pd.DataFrame | None:
    table = file.labelled()
    dates = [_numbers(file, title) for title in _YEAR if title in table]
    if not dates or DECILES[0] not in table:
        return None
    file.require(["welfare_type", "mean", *DECILES])
    if year := _earlier_prices(file):
        file.remark(
            f"its means seem to be at the prices of {year}. The default poverty "
            "lines, and the published figures, are at those of 2021. Download it at 2021 PPP."
        )
    wide = pd.DataFrame({title: _numbers(file, title) for title in ("mean", *DECILES)})
    complete = wide.notna().all(axis="columns")
    if not complete.all():
        file.remark(f"{(~complete).sum()} row(s) without deciles are skipped.")
    wide = wide.assign(
        country=labels(table[country]),
        year=pd.concat(dates, axis="columns").bfill(axis="columns").iloc[:, 0],
        welfare_type=labels(table["welfare_type"]),
        reporting_level=table.get("reporting_level", "national"),
    )[complete]
    kept = national_rows(wide)
    for codes, remark in (
        (kept.query("reporting_level == 'urban'")["country"], "urban surveys stand for all of"),
        (set(wide["country"]) - set(kept["country"]), "there is no national or urban row for"),
    ):
        if len(codes):
            file.remark(f"{remark} {listing(sorted(set(codes)))}.")
    groups = {title: number for number, title in enumerate(DECILES, 1)}
    kept = kept.drop(columns="reporting_level").drop_duplicates()  # a row for each poverty line
    keys = ["year", "welfare_type", "mean"]
    rows = kept.melt(keys, DECILES, "group", "share", ignore_index=False)
    return rows.assign(group=rows["group"].map(groups))


def _earlier_prices(file: Contents) -> int | None:
    """PIP offers several rounds of prices. A download shows its own, or else its poverty lines."""
    if title := _first(("ppp_version", "ppp_year"), file.frame):
        said = set(labels(file.frame[title]).str[:4].dropna())
        return next((year for year in OLDER_LINES if str(year) in said), None)
    given = file.frame.get("poverty_line", pd.Series([]))
    lines = set(pd.to_numeric(given, errors="coerce").astype(float).round(2))
    return next((year for year, older in OLDER_LINES.items() if lines and lines <= older), None)


def _countries(file: Contents, title: str) -> pd.Series:
    """Return each row's code. Regions and income groups have none."""
    table = file.labelled()
    given = labels(table[title])
    if not _OF_THE_IMF.isdisjoint(table):  # it has neither North Korea nor a region Micronesia
        given = given.replace({"Korea": "KOR", "Micronesia": "FSM"})
    with within(f"{file.source}, column '{title}'"):
        codes = published_codes(given.dropna().unique())
    if title == "country":  # the user's own names are kept, as in a driver's own layout
        codes = {t: code or (None if is_group(t) else t) for t, code in codes.items()}
    names = labels(table[_first(("country name", "location"), table) or title])
    if len(skipped := names[given.map(codes).isna()].dropna().unique()):
        file.remark(f"rows that name no single country are skipped: {listing(skipped, 60)}.")
    return given.map(codes)


def _refuse_several(
    name: str, rows: pd.DataFrame, keys: list[str], file: Contents, key: str
) -> None:
    """Stop if countries have two values for a year, and name the columns that tell them apart."""
    rows = rows[rows.duplicated(keys, keep=False)]
    if rows.empty:
        return
    whole, groups = file.labelled(), rows.groupby(keys, dropna=False).ngroup().to_numpy()
    table = whole.filter([*series.DESCRIPTIONS, *_VERSIONS]).astype("category").loc[rows.index]
    if "label" in rows:
        table["series code"] = rows["label"].map(_series_across(whole)).str.upper().to_numpy()
    picks = [_first(series.NAMES, table), *_VERSIONS]
    for titles in (picks, series.DESCRIPTIONS):
        choices = {
            title: list(table[title].dropna().unique())
            for title in titles
            if title in table and table[title].groupby(groups).nunique().max() > 1
        }
        if choices:
            break
    else:
        return  # plain repeats are reported with their rows
    if name == "gdp":  # those that will do come first
        fit = series.real_per_head(series.describe(whole)).loc[rows.index].to_numpy()
        choices = {
            title: list(dict.fromkeys([*table[title][fit].dropna().unique(), *values]))
            for title, values in choices.items()
        }
    held = "; ".join(f"'{title}' is {listing(values, 20)}" for title, values in choices.items())
    example = ", ".join(f'{title}: "{values[0]}"' for title, values in choices.items())
    raise InputError(
        f"{file.source}: it holds several series or scenarios: {held}. "
        f"Pick one with {key}: {{{example}}}"
    )
