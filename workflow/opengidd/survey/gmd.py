"""Read a survey in the World Bank's harmonised layout (GMD): one row per person."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from opengidd.core.country_codes import require_country
from opengidd.core.errors import InputError, listing, within
from opengidd.files.columns import MISSING_NUMBERS, labels, numbers
from opengidd.files.layout import refuse_totals
from opengidd.files.reader import read_file
from opengidd.files.reading import Reading
from opengidd.files.sentinels import suspected_sentinels
from opengidd.survey.clean import check_ranges
from opengidd.survey.expressions import as_truth
from opengidd.survey.harmonised import RawSurvey, education_from_years, one_row_per_household
from opengidd.survey.keys import Rows, groups_of, key_of, require_unique
from opengidd.survey.periods import annual
from opengidd.survey.problems import Problems
from opengidd.survey.settings import SurveySettings

_WELFARE_TYPES = {"INC": "income", "CONS": "consumption", "EXP": "consumption"}
_EDUCATION = ("none", "primary", "primary", "secondary", "secondary", "higher", "higher")
_STATUS = ("employee", "unpaid", "employer", "self_employed", "employee")
_PERIODS = (
    *("day", "week", "two_weeks", "two_months", "month"),
    *("quarter", "half_year", "year", "hour", None),
)
_EXTRA_AMOUNTS = (
    *("farm_business", "nonfarm_business", "farm_rent"),
    *("other_capital", "imputed_rent", "transfers", "remittances"),
)
"""Not part of the layout. Where present they are household totals for the year."""
_REQUIRED = ("hhid", "welfare", "age", "relationharm", "lstatus")

Fields = dict[str, Callable[[], pd.Series | None]]
"""How to make each column. One that the file does not have gives None."""


def read_gmd(path: Path, country: str, settings: SurveySettings) -> RawSurvey:
    file, problems = _File(path, settings), Problems()
    rows = Rows("persons", file.path, file.table, file=file.contents)
    households = _columns(_household_fields(file), file, problems)
    persons = _columns(_person_fields(file), file, problems)
    with problems.gather():
        if "pid" in file.table:
            require_unique(rows, key_of(rows, ["hhid", "pid"]), "Keep one row for each person.")
    with problems.gather():
        persons["household"] = groups_of(key_of(rows, ["hhid"]))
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
    remarks = list(file.contents.remarks)
    for name in ("welfare", "weight", "laborincome", "wage_nc", "wage_no_compen", *_EXTRA_AMOUNTS):
        if name in file.numbers:
            remarks += suspected_sentinels(file.numbers[name], file.path)
    return RawSurvey(country, int(year), welfare_type, str(path), households, persons, remarks)


def _columns(fields: Fields, file: "_File", problems: Problems) -> pd.DataFrame:
    columns = {}
    for name, make in fields.items():
        with problems.gather():
            if (column := make()) is not None:
                columns[name] = column
    return pd.DataFrame(columns, file.table.index)


def _welfare_type(file: "_File", country: str) -> str:
    found = _WELFARE_TYPES.get(file.constant("welfaretype", "welfare_type").upper())
    if found is None:
        raise InputError(
            f"{file.path}: 'welfaretype' must be one of {listing(_WELFARE_TYPES)}. "
            f"Correct it, or set surveys.{country}.welfare_type."
        )
    return found


def _household_fields(file: "_File") -> Fields:
    def locality() -> pd.Series | None:
        placed = file.has("urban") and file.number("urban").notna().all()
        return labels(file.table["psu"]) if file.has("psu") and not placed else None

    # Places are only told apart, never named, so their text may be in any code page.
    return {
        "weight": lambda: file.number(file.first_of("weight", "weight_h", "weight_p")),
        "welfare": lambda: file.number("welfare"),
        "size": lambda: file.optional("hsize"),
        **{name: partial(file.number, name) for name in _EXTRA_AMOUNTS if file.has(name)},
        "urban": lambda: file.flag("urban") if file.has("urban") else None,
        "locality": locality,
        "region": lambda: labels(file.table["subnatid1"]) if file.has("subnatid1") else None,
    }


def _person_fields(file: "_File") -> Fields:
    def industry() -> pd.Series:
        return file.number(file.first_of("industrycat10", "industrycat4"))

    def education() -> pd.Series:
        file.first_of("educat7", "educy")
        from_years = education_from_years(file.optional("educy"), file.path)
        return file.coded("educat7", _EDUCATION).fillna(from_years)

    def up_to(codes: pd.Series, last: int) -> pd.Series:
        return codes.between(1, last).astype(float).where(codes.notna())

    return {
        "head": lambda: (file.number("relationharm") == 1).astype(float),
        "age": lambda: file.number("age"),
        "employed": lambda: (file.number("lstatus") == 1).astype(float),
        "farm": lambda: up_to(industry(), 1),
        "industry": lambda: labels(industry()),
        "education": education,
        "male": lambda: file.flag("male") if file.has("male") else None,
        "status": lambda: file.coded("empstat", _STATUS) if file.has("empstat") else None,
        "skilled": lambda: up_to(file.number("occup"), 3) if file.has("occup") else None,
        "earnings": lambda: _earnings(file),
    }


def _earnings(file: "_File") -> pd.Series | None:
    earnings = file.optional("laborincome")
    for name in ("wage_nc", "wage_no_compen"):
        if file.has(name):
            file.contents.require(["unitwage"])
            period = file.coded("unitwage", _PERIODS)
            months, hours = file.optional("wmonths"), file.optional("whours")
            earnings = earnings.fillna(annual(file.number(name), period, months, hours))
    return earnings if earnings.notna().any() else None


class _File:
    def __init__(self, path: Path, reading: Reading) -> None:
        self.contents = read_file(path, reading, _REQUIRED)
        self.path, self.table = self.contents.source, self.contents.frame
        self.numbers: dict[str, pd.Series] = {}
        if not any(name in self.table for name in _REQUIRED):  # one message says it all
            self.contents.require(_REQUIRED)
        if self.contents.may_have_totals:
            refuse_totals(self.table, self.path)

    def has(self, name: str) -> bool:
        """Harmonised files keep a column that the survey did not ask, but leave it empty."""
        if name not in self.table:
            return False
        column = self.table[name]
        if not pd.api.types.is_numeric_dtype(column):
            column = labels(column.drop_duplicates())
            if name != "countrycode":  # NA is Namibia
                column = column.mask(column.isin(MISSING_NUMBERS))
        return bool(column.notna().any())

    def first_of(self, *names: str) -> str:
        for name in names:
            if self.has(name):
                return name
        raise InputError(
            f"{self.path}: no column {' or '.join(map(repr, names))} with values. "
            "Add it, or describe the file with a mapping (docs/surveys.md)."
        )

    def number(self, name: str) -> pd.Series:
        if name not in self.numbers:
            self.contents.require([name])
            self.numbers[name] = numbers(self.table[name], self.path)
        return self.numbers[name]

    def optional(self, name: str) -> pd.Series:
        return (
            self.number(name) if name in self.table else pd.Series(float("nan"), self.table.index)
        )

    def flag(self, name: str) -> pd.Series:
        return as_truth(self.number(name), f"{self.path}, column '{name}'")

    def coded(self, name: str, meanings: tuple[Any, ...]) -> pd.Series:
        """Translate the codes 1, 2, 3 and so on."""
        codes = self.optional(name)
        wrong = codes.notna() & ~codes.isin(range(1, len(meanings) + 1))
        if wrong.any():
            raise InputError(
                f"{self.path}, column '{name}', row {wrong.idxmax()}: {codes[wrong].iloc[0]:g} is "
                f"not a code of the harmonised layout. Use 1 to {len(meanings)}, or a blank."
            )
        names = pd.array([None, *meanings], dtype="string")
        return pd.Series(names.take(codes.fillna(0).to_numpy(int)), codes.index)

    def constant(self, name: str, setting: str) -> str:
        """Return the one value of a column that describes the whole survey."""
        values = []
        if name in self.table:
            self.contents.require([name])
            column = self.table[name].drop_duplicates()
            if name != "year" and name in self.contents.value_labels:
                column = column.map(self.contents.value_labels[name]).fillna(column)
            values = list(labels(column).dropna().unique())
        if len(values) != 1:
            fault = f"several values ({listing(values)})" if len(values) else "no value"
            remedy = f", or set the survey's '{setting}' in the config" if setting else ""
            raise InputError(f"{self.path}: column '{name}' has {fault}. Give it one{remedy}.")
        return str(values[0])
