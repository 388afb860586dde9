"""The schema of a survey mapping. docs/surveys.md explains it."""

from pathlib import Path
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import BeforeValidator, Discriminator, Tag, model_validator

from opengidd.core.errors import suggestion
from opengidd.core.settings import FORM, CountryCode, OneOrMore, Settings, validate
from opengidd.files.text import read_yaml
from opengidd.survey.periods import Period
from opengidd.survey.settings import WelfareType


def _as_text(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) else value


def _form(value: Any) -> str:
    return f"{FORM}short" if isinstance(value, str | int | float) else f"{FORM}long"


Expression = Annotated[str, BeforeValidator(_as_text)]
Name = Annotated[str, BeforeValidator(lambda name: name.lower() if isinstance(name, str) else name)]
Code = int | float | str
Category = TypeVar("Category")
Status = Literal["employee", "unpaid", "employer", "self_employed"]


class Recode(Settings, Generic[Category]):
    """Sorts a column's codes into categories. A code that is not listed is an error."""

    column: Expression
    codes: dict[Category, OneOrMore[Code]]
    missing: OneOrMore[Code] = []


class Payment(Settings):
    value: Expression
    period: (
        Annotated[
            Annotated[Period, Tag(f"{FORM}short")] | Annotated[Recode[Period], Tag(f"{FORM}long")],
            Discriminator(_form),
        ]
        | None
    ) = None
    months: Expression | None = None
    hours: Expression | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_expression(cls, given: Any) -> Any:
        return {"value": given} if isinstance(given, str | int | float) else given


Amount = OneOrMore[Payment] | None


class Table(Settings):
    file: str
    encoding: str | None = None
    missing: OneOrMore[Code] = []
    """Codes that mean 'no answer' in every column."""
    keep: Expression | None = None
    by: OneOrMore[Name] = []
    sum: dict[Name, Expression] = {}

    @model_validator(mode="after")
    def _sums_have_keys(self) -> Self:
        if bool(self.by) != bool(self.sum):
            raise ValueError("give 'by' and 'sum' together.")
        return self


class Join(Settings):
    table: Name
    by: OneOrMore[Name]


class Traits(Settings):
    """What is known of a person."""

    age: Expression
    male: Expression | None = None
    education: Recode[Literal["none", "primary", "secondary", "higher"]] | None = None
    education_years: Expression | None = None
    employed: Expression | None = None
    farm: Expression
    skilled: Expression | None = None

    @model_validator(mode="after")
    def _one_education(self) -> Self:
        if (self.education is None) == (self.education_years is None):
            raise ValueError("give either 'education' or 'education_years'.")
        return self


class Persons(Traits):
    table: Name
    join: OneOrMore[Join] = []
    key: OneOrMore[Name] = []
    """Columns that tell the members of one household apart."""
    head: Expression
    employed: Expression
    status: Recode[Status] | None = None
    industry: Expression | None = None
    earnings: Amount = None
    wage: Amount = None
    farm_business: Amount = None
    nonfarm_business: Amount = None
    transfers: Amount = None
    remittances: Amount = None


class Households(Settings):
    table: Name
    join: OneOrMore[Join] = []
    key: OneOrMore[Name] = []
    weight: Expression
    size: Expression | None = None
    welfare: OneOrMore[Payment]
    """Per person."""
    urban: Expression | None = None
    region: Expression | None = None
    locality: Expression | None = None
    """A village or the like. Where `urban` is unknown, one with farm workers is rural."""
    wages: Amount = None
    farm_business: Amount = None
    nonfarm_business: Amount = None
    farm_rent: Amount = None
    other_capital: Amount = None
    imputed_rent: Amount = None
    """Of the household's own home, if `other_capital` leaves it out."""
    transfers: Amount = None
    remittances: Amount = None


class SurveyMapping(Settings):
    country: CountryCode
    year: int
    welfare_type: WelfareType
    period: Period
    """Of every amount that does not give its own."""
    credit: str | None = None
    tables: dict[Name, Table]
    households: Households
    persons: Persons | None = None
    head: Traits | None = None
    """For a survey with one row per household: the head's traits, in that row."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.persons is None) == (self.head is None):
            raise ValueError("give either 'persons' or 'head'.")
        if self.persons and not self.households.key:
            raise ValueError("households.key is required, to find each person's household.")
        if self.head and self.households.size is None:
            raise ValueError("households.size is required, as there are no persons to count.")
        parts: list[Households | Persons] = [self.households]
        parts += [self.persons] if self.persons else []
        for part in parts:
            for name in (part.table, *(join.table for join in part.join)):
                if name not in self.tables:
                    raise ValueError(f"no table '{name}'. {suggestion(name, self.tables)}")
        return self


def read_mapping(path: Path) -> SurveyMapping:
    return validate(SurveyMapping, read_yaml(path), path)
