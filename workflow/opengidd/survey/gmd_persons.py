"""What a harmonised file says of each person: traits, work and earnings."""

import pandas as pd

from opengidd.core.notes import Weighty
from opengidd.files.columns import labels
from opengidd.survey.gmd_file import Fields, GmdFile
from opengidd.survey.harmonised import education_from_years
from opengidd.survey.periods import annual

_EDUCATION = ("none", "primary", "primary", "secondary", "secondary", "higher", "higher")
_STATUS = ("employee", "unpaid", "employer", "self_employed", "employee")
_PERIODS = (
    *("day", "week", "two_weeks", "two_months", "month"),
    *("quarter", "half_year", "year", "hour", None),
)
_FIVE_LEVELS = ("none", "primary", "primary", "secondary", "higher")
_INDUSTRIES = ("industrycat10", "industrycat4")
_CODES = {"industrycat10": range(1, 11), "industrycat4": range(1, 5), "occup": (*range(1, 11), 99)}
_WEEK, _YEAR = "", "_year"
"""The endings of the columns about the last 7 days, and about the last 12 months."""
_PAYMENTS = ("wage_nc", "wage_no_compen")
EARNINGS = (
    "laborincome",
    *(name + recall for name in (*_PAYMENTS, "wage_total") for recall in (_WEEK, _YEAR)),
)
_NEARLY_ALL = 0.9
"""Where this share of a kind of business earns exactly nothing, the survey did not ask."""


def person_fields(file: GmdFile) -> Fields:
    return {
        "head": lambda: (file.number("relationharm") == 1).astype(float),
        "age": lambda: file.number("age"),
        "education": lambda: _education(file),
        "male": lambda: file.flag("male") if file.has("male") else None,
        **_Work(file).fields(),
    }


def _education(file: GmdFile) -> pd.Series:
    if file.first_of("educat7", "educy", "educat5") == "educat5":
        file.remarks.append("Education is from 'educat5'; incomplete secondary counts as primary.")
        return file.coded("educat5", _FIVE_LEVELS)
    from_years = education_from_years(file.optional("educy"), file.path)
    return file.coded("educat7", _EDUCATION).fillna(from_years)


def _up_to(codes: pd.Series, last: int) -> pd.Series:
    return codes.between(1, last).astype(float).where(codes.notna())


class _Work:
    """The labour module: of the last 7 days or, where only that is complete, of the last year."""

    def __init__(self, file: GmdFile) -> None:
        def complete(recall: str) -> bool:
            return file.has(f"lstatus{recall}") and any(file.has(n + recall) for n in _INDUSTRIES)

        self.file = file
        yearly = not complete(_WEEK) and complete(_YEAR)
        self.recalls = (_YEAR, _WEEK) if yearly else (_WEEK, _YEAR)

    def names(self, *stems: str) -> list[str]:
        return [stem + recall for recall in self.recalls for stem in stems]

    def find(self, *stems: str) -> str | None:
        return next(filter(self.file.has, self.names(*stems)), None)

    def fields(self) -> Fields:
        """Empty for a survey that did not ask. A file that only lacks a column is an error."""
        file, industries = self.file, self.names(*_INDUSTRIES)
        left_empty = any(name in file.table for name in industries)
        if not self.find(*_INDUSTRIES) and (left_empty or not self.find("lstatus")):
            return {}
        occupation = self.find("occup")
        used = (self.find("lstatus"), self.find(*_INDUSTRIES), self.find("empstat"), occupation)
        if yearly := [name for name in used if name and name.endswith(_YEAR)]:
            file.remarks.append(f"Work is that of the last 12 months: {', '.join(yearly)}.")
        return {
            "employed": lambda: self.employed().astype(float),
            "farm": lambda: _up_to(self.industry(), 1),
            "industrial": self.industrial,
            "industry": lambda: labels(self.industry()),
            "status": self.status,
            "skilled": lambda: _up_to(self.of_workers(occupation), 3) if occupation else None,
            "earnings": self.earnings,
        }

    def employed(self) -> pd.Series:
        name = self.find("lstatus") or "lstatus"
        self.file.require_codes(name, self.file.number(name), range(4))  # some files use 0 and 1
        return self.file.number(name) == 1

    def of_workers(self, name: str) -> pd.Series:
        """Return a column of codes, which are checked only for those who work."""
        codes = self.file.number(name)
        self.file.require_codes(name, codes[self.employed()], _CODES[name.removesuffix(_YEAR)])
        return codes

    def industry(self) -> pd.Series:
        return self.of_workers(self.file.first_of(*self.names(*_INDUSTRIES)))

    def industrial(self) -> pd.Series:
        of_ten = self.file.first_of(*self.names(*_INDUSTRIES)).startswith(_INDUSTRIES[0])
        return _up_to(self.industry(), 5 if of_ten else 2) - _up_to(self.industry(), 1)

    def status(self) -> pd.Series | None:
        return self.file.coded(name, _STATUS) if (name := self.find("empstat")) else None

    def earnings(self) -> pd.Series | None:
        """Take `laborincome`, completed by the first kind of wage that the file has."""
        earnings = self.reported("laborincome", self.file.optional("laborincome"))
        for recall in self.recalls:
            wages = self.wages(recall)
            if wages.notna().any():
                earnings = earnings.fillna(wages)
                break
        return earnings if earnings.notna().any() else None

    def wages(self, recall: str) -> pd.Series:
        file, wages = self.file, pd.Series(float("nan"), self.file.table.index)
        for name in filter(file.has, (stem + recall for stem in _PAYMENTS)):
            file.contents.require([f"unitwage{recall}"])
            period = file.coded(f"unitwage{recall}", _PERIODS)
            months, hours = file.optional(f"wmonths{recall}"), file.optional(f"whours{recall}")
            yearly = annual(
                file.number(name), period, months, hours, f"{file.path}, column '{name}'"
            )
            wages = wages.fillna(self.reported(name, yearly))
        total = f"wage_total{recall}"
        return wages if wages.notna().any() else self.reported(total, file.optional(total))

    def reported(self, name: str, amounts: pd.Series) -> pd.Series:
        """Make missing the zeros that stand for a question that was not asked."""
        zero, remarks = amounts == 0, self.file.remarks
        if not zero.any():
            return amounts
        if zero.sum() == amounts.count():
            remarks.append(f"'{name}' holds only zeros; it is not used.")
            return amounts.mask(zero)
        working, status = self.employed() & amounts.notna(), self.status()
        if status is None:
            if unpaid := (working & zero).sum():
                remarks.append(
                    Weighty(
                        f"'{name}' is zero for {unpaid:,} workers. If they are self-employed, "
                        "their income is left out: add 'empstat', so that it can be imputed."
                    )
                )
            return amounts
        owner = working & status.isin(["self_employed", "employer"])
        usual = zero[owner].groupby([status[owner], self.industry()[owner] == 1]).transform("mean")
        unasked = zero & (usual.reindex(zero.index) >= _NEARLY_ALL)
        if unasked.any():
            remarks.append(
                f"'{name}' is zero for {unasked.sum():,} of {owner.sum():,} self-employed workers "
                "and employers, so it seems to hold only wages. Those zeros are taken as missing."
            )
        return amounts.mask(unasked)
