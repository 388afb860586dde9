"""Read a survey in the World Bank's harmonised layout (GMD): one row per person."""

from functools import partial
from pathlib import Path

import pandas as pd

from opengidd.core.country_codes import require_country
from opengidd.core.errors import InputError, Problems, listing, within
from opengidd.files.columns import labels
from opengidd.files.names import column_name
from opengidd.files.reader.sentinels import suspected_sentinels
from opengidd.survey.clean import check_ranges
from opengidd.survey.gmd_file import Fields, GmdFile
from opengidd.survey.gmd_persons import EARNINGS, person_fields
from opengidd.survey.groups import as_key
from opengidd.survey.harmonised import GROUP, KEY, RawSurvey, one_row_per_household
from opengidd.survey.keys import groups_of, key_of, require_unique
from opengidd.survey.settings import SurveySettings

_WELFARE_TYPES = {
    **dict.fromkeys(("INC", "INCOME"), "income"),
    **dict.fromkeys(("CONS", "CON", "CONSUMPTION", "EXP", "EXPENDITURE"), "consumption"),
}
_EXTRA_AMOUNTS = (
    *("farm_business", "nonfarm_business", "farm_rent"),
    *("other_capital", "imputed_rent", "transfers", "remittances"),
)
"""Not part of the layout. Where present they are household totals for the year."""


def read_gmd(path: Path, country: str, settings: SurveySettings) -> RawSurvey:
    file, problems = GmdFile(path, settings), Problems()
    households = _columns(_household_fields(file) | _groups(file, settings.groups), file, problems)
    persons = _columns(person_fields(file), file, problems)
    with problems.gather():
        if "pid" in file.table:
            key = key_of(file.contents, ["hhid", "pid"])
            require_unique(file.contents, key, "Keep one row for each person.")
    with problems.gather():
        persons["household"] = groups_of(key_of(file.contents, ["hhid"]))
        households = one_row_per_household(households, persons["household"], file.path)
    with problems.gather():
        welfare_type = settings.welfare_type or _welfare_type(file, country)
    with problems.gather():
        year = str(settings.year or file.constant("year", "year")).removesuffix(".0")
        if not year.isdecimal():
            raise InputError(f"{file.path}: 'year' is '{year}'. Set surveys.{country}.year.")
    with problems.gather():
        if file.has("countrycode"):
            written = file.constant("countrycode", "")
            with within(f"{file.path}, column 'countrycode'"):
                country = require_country(written)
    if problems.found:
        check_ranges(households, persons, file.path, problems)
        problems.stop_if_any()
    remarks = file.remarks
    for name in ("welfare", "weight", *EARNINGS, *_EXTRA_AMOUNTS):
        if name in file.numbers:
            remarks += suspected_sentinels(file.numbers[name], file.path)
    return RawSurvey(country, int(year), welfare_type, str(path), households, persons, remarks)


def _columns(fields: Fields, file: GmdFile, problems: Problems) -> pd.DataFrame:
    columns = {}
    for name, make in fields.items():
        with problems.gather():
            if (column := make()) is not None:
                columns[name] = column
    return pd.DataFrame(columns, file.table.index)


def _groups(file: GmdFile, names: list[str]) -> Fields:
    def column(name: str) -> pd.Series:
        file.contents.require([name])
        return labels(file.contents.labelled()[name])

    return {GROUP + name: partial(column, name) for name in map(column_name, names)}


def _welfare_type(file: GmdFile, country: str) -> str:
    found = _WELFARE_TYPES.get(file.constant("welfaretype", "welfare_type").upper())
    if found is None:
        raise InputError(
            f"{file.path}: 'welfaretype' must be one of {listing(_WELFARE_TYPES)}. "
            f"Correct it, or set surveys.{country}.welfare_type."
        )
    return found


def _household_fields(file: GmdFile) -> Fields:
    def locality() -> pd.Series | None:
        placed = file.has("urban") and file.number("urban").notna().all()
        return labels(file.table["psu"]) if file.has("psu") and not placed else None

    def of_household(name: str) -> pd.Series | None:
        if not (file.has(name) and "hhid" in file.table):
            return None
        return labels(file.table[name]).groupby(file.table["hhid"], dropna=False).transform("first")

    # Places are only told apart, never named, so their text may be in any code page.
    return {
        "weight": lambda: file.number(file.first_of("weight", "weight_h", "weight_p")),
        "welfare": lambda: file.number("welfare"),
        "size": lambda: file.optional("hsize"),
        **{name: partial(file.number, name) for name in _EXTRA_AMOUNTS if file.has(name)},
        "urban": lambda: file.flag("urban") if file.has("urban") else None,
        "locality": locality,
        KEY + "hhid": lambda: (
            as_key(file.table["hhid"], file.path) if "hhid" in file.table else None
        ),
        "stratum": lambda: of_household("strata"),
        "cluster": lambda: of_household("psu"),
        "region": lambda: labels(file.table["subnatid1"]) if file.has("subnatid1") else None,
    }
