"""Read a survey in the World Bank's harmonised layout (GMD): one row per person."""

from pathlib import Path
from typing import Any

import pandas as pd

from opengidd.core.errors import InputError, listing
from opengidd.files.tables import labels, numbers, read_table, require_columns
from opengidd.survey.expressions import as_truth
from opengidd.survey.harmonised import RawSurvey, education_from_years, one_row_per_household
from opengidd.survey.periods import annual
from opengidd.survey.scope import Rows, key_of, require_unique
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


def read_gmd(path: Path, country: str, settings: SurveySettings) -> RawSurvey:
    file = _File(path)
    require_columns(file.table, ("hhid", "welfare", "age", "relationharm", "lstatus"), path)
    rows = Rows("persons", str(path), file.table)
    if "pid" in file.table:
        require_unique(rows, key_of(rows, ["hhid", "pid"]), "Keep one row for each person.")
    persons = _persons(file).assign(household=key_of(rows, ["hhid"]).factorize()[0])

    households = pd.DataFrame(
        {
            "weight": file.number(file.first_of("weight", "weight_h", "weight_p")),
            "welfare": file.number("welfare"),
            "size": file.optional("hsize"),
            **{name: file.number(name) for name in _EXTRA_AMOUNTS if file.has(name)},
        }
    )
    if file.has("urban"):
        households["urban"] = file.flag("urban")
    if file.has("psu") and not (file.has("urban") and households["urban"].notna().all()):
        households["locality"] = labels(file.table["psu"])
    if file.has("subnatid1"):
        households["region"] = labels(file.table["subnatid1"])

    welfare_type = settings.welfare_type or _WELFARE_TYPES.get(
        file.constant("welfaretype", "welfare_type").upper()
    )
    if welfare_type is None:
        raise InputError(
            f"{path}: 'welfaretype' must be one of {listing(_WELFARE_TYPES)}. "
            f"Correct it, or set surveys.{country}.welfare_type."
        )
    year = str(settings.year or file.constant("year", "year"))
    if not year.isdigit():
        raise InputError(f"{path}: 'year' is '{year}'. Set surveys.{country}.year.")
    return RawSurvey(
        country=file.constant("countrycode", "") if file.has("countrycode") else country,
        year=int(year),
        welfare_type=welfare_type,
        source=str(path),
        households=one_row_per_household(households, persons["household"], str(path)),
        persons=persons,
        remarks=[],
    )


def _persons(file: "_File") -> pd.DataFrame:
    industry = file.number(file.first_of("industrycat10", "industrycat4"))
    persons = pd.DataFrame(
        {
            "head": (file.number("relationharm") == 1).astype(float),
            "age": file.number("age"),
            "employed": (file.number("lstatus") == 1).astype(float),
            "farm": (industry == 1).astype(float).where(industry.notna()),
            "industry": labels(industry),
        }
    )
    file.first_of("educat7", "educy")
    from_years = education_from_years(file.optional("educy"), str(file.path))
    persons["education"] = file.coded("educat7", _EDUCATION).fillna(from_years)
    if file.has("male"):
        persons["male"] = file.flag("male")
    if file.has("empstat"):
        persons["status"] = file.coded("empstat", _STATUS)
    if file.has("occup"):
        occupation = file.number("occup")
        persons["skilled"] = occupation.between(1, 3).astype(float).where(occupation.notna())

    earnings = file.optional("laborincome")
    for name in ("wage_nc", "wage_no_compen"):
        if file.has(name):
            require_columns(file.table, ["unitwage"], file.path)
            period = file.coded("unitwage", _PERIODS)
            months, hours = file.optional("wmonths"), file.optional("whours")
            earnings = earnings.fillna(annual(file.number(name), period, months, hours))
    if earnings.notna().any():
        persons["earnings"] = earnings
    return persons


class _File:
    def __init__(self, path: Path) -> None:
        self.path, self.table = path, read_table(path)

    def has(self, name: str) -> bool:
        """Harmonised files keep a column that the survey did not ask, but leave it empty."""
        return name in self.table and labels(self.table[name].drop_duplicates()).notna().any()

    def first_of(self, *names: str) -> str:
        for name in names:
            if self.has(name):
                return name
        raise InputError(
            f"{self.path}: no column {' or '.join(map(repr, names))} with values. "
            "Add it, or describe the file with a mapping (docs/surveys.md)."
        )

    def number(self, name: str) -> pd.Series:
        return numbers(self.table[name], self.path)

    def optional(self, name: str) -> pd.Series:
        return (
            self.number(name) if name in self.table else pd.Series(float("nan"), self.table.index)
        )

    def flag(self, name: str) -> pd.Series:
        return as_truth(self.table[name], f"{self.path}, column '{name}'")

    def coded(self, name: str, meanings: tuple[Any, ...]) -> pd.Series:
        """Translate the codes 1, 2, 3 and so on."""
        codes = self.optional(name)
        wrong = codes.notna() & ~codes.isin(range(1, len(meanings) + 1))
        if wrong.any():
            raise InputError(
                f"{self.path}, column '{name}', row {wrong.idxmax()}: {codes[wrong].iloc[0]:g} is "
                f"not a code of the harmonised layout. Use 1 to {len(meanings)}, or a blank."
            )
        return codes.map(dict(enumerate(meanings, start=1))).astype("string")

    def constant(self, name: str, setting: str) -> str:
        """Return the one value of a column that describes the whole survey."""
        values = labels(self.table[name]).dropna().unique() if name in self.table else []
        if len(values) != 1:
            fault = f"several values ({listing(values)})" if len(values) else "no value"
            remedy = f", or set the survey's '{setting}' in the config" if setting else ""
            raise InputError(f"{self.path}: column '{name}' has {fault}. Give it one{remedy}.")
        return str(values[0])
