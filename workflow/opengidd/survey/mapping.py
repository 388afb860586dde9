"""The schema of a survey mapping. docs/surveys.md explains it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import BeforeValidator, model_validator

from opengidd.core.errors import InputError, suggestion
from opengidd.core.settings import ByForm, OneOrMore, Settings, as_country, validate
from opengidd.files.names import column_name
from opengidd.files.reading import Code, Reading
from opengidd.files.text import read_yaml
from opengidd.survey.settings import WelfareType

Period = Literal[
    "hour", "day", "week", "two_weeks", "month", "two_months", "quarter", "half_year", "year"
]


def _as_text(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) else value


def _as_name(value: Any) -> Any:
    return column_name(value) if isinstance(value, str | int) else value


Expression = Annotated[str, BeforeValidator(_as_text, json_schema_input_type=str | float)]
Name = Annotated[str, BeforeValidator(_as_name)]
Country = Annotated[str, BeforeValidator(as_country, json_schema_input_type=str | int)]
Category = TypeVar("Category")
Status = Literal["employee", "unpaid", "employer", "self_employed"]


class Recode(Settings, Generic[Category]):
    """Sorts a column's codes into categories. A code that is not listed is an error."""

    column: Expression
    """The column, or an expression, that holds the codes."""
    codes: dict[Category, OneOrMore[Code]]
    """For each category, its codes or their value labels."""
    missing: OneOrMore[Code] = []
    """Codes or labels that belong to no category."""


class Payment(Settings):
    short_for = "value"
    value: Expression
    """The amount paid in one period."""
    period: Annotated[Period | Recode[Period], ByForm(str | int | float, object)] | None = None
    """How often it is paid, or a column that says so; by default the mapping's `period`."""
    months: Expression | None = None
    """Months of the year in which it is paid; twelve by default."""
    hours: Expression | None = None
    """Hours a week, for hourly pay; forty by default."""


Amount = OneOrMore[Payment] | None


class Table(Reading):
    """A data file, and the rows to take from it."""

    file: str | None = None
    """Its path: beside the mapping or the config, or under the data folder. Without it, the
    config's `files` names it."""
    keep: Expression | None = None
    """A condition; other rows are left out and counted."""
    by: OneOrMore[Name] = []
    """The key columns over which `sum` adds up."""
    sum: dict[Name, Expression] = {}
    """New columns, each the sum of an expression over the rows of one key."""

    @model_validator(mode="after")
    def _sums_have_keys(self) -> Self:
        if bool(self.by) != bool(self.sum):
            raise ValueError("give 'by' and 'sum' together.")
        return self


class Join(Settings):
    table: Name
    """The table whose columns are added."""
    by: OneOrMore[Name]
    """The key columns, which both tables have and which are unique in this one."""


class Traits(Settings):
    """What is known of a person."""

    age: Expression
    """In years."""
    male: Expression | None = None
    """A condition: is male."""
    education: Recode[Literal["none", "primary", "secondary", "higher"]] | None = None
    """The highest level of education, from codes."""
    education_years: Expression | None = None
    """Years of school, in place of `education`."""
    employed: Expression | None = None
    """A condition: is in work. By default every head is."""
    farm: Expression
    """A condition: works in agriculture."""
    industrial: Expression | None = None
    """A condition: works in mining, manufacturing, utilities or construction. For a `forecast`."""
    skilled: Expression | None = None
    """A condition: has a skilled occupation. By default, has higher education."""

    @model_validator(mode="after")
    def _one_education(self) -> Self:
        if (self.education is None) == (self.education_years is None):
            raise ValueError("give either 'education' or 'education_years'.")
        return self


class Persons(Traits):
    table: Name
    """The table with a row for each person."""
    join: OneOrMore[Join] = []
    """Other tables whose columns are needed."""
    key: OneOrMore[Name] = []
    """Columns that tell the members of one household apart."""
    head: Expression
    """A condition: is the head of the household."""
    employed: Expression
    """A condition: is in work."""
    status: Recode[Status] | None = None
    """Status in employment, from codes."""
    industry: Expression | None = None
    """A code of the industry, used to find alike workers."""
    earnings: Amount = None
    """Labour income: a wage or business income, according to `status`."""
    wage: Amount = None
    """Pay as an employee."""
    farm_business: Amount = None
    """Net income from the person's farm."""
    nonfarm_business: Amount = None
    """Net income from the person's other business."""
    transfers: Amount = None
    """Pensions, benefits and gifts, without `remittances`."""
    remittances: Amount = None
    """Money sent from abroad."""


class Households(Settings):
    table: Name
    """The table of households, or of persons if it repeats the household's figures."""
    join: OneOrMore[Join] = []
    """Other tables whose columns are needed."""
    key: OneOrMore[Name] = []
    """Columns that identify a household, here and in the table of persons."""
    weight: Expression
    """The household's sampling weight, not multiplied by its size."""
    size: Expression | None = None
    """The number of members; by default, the persons listed."""
    welfare: OneOrMore[Payment]
    """Income or consumption per person."""
    urban: Expression | None = None
    """A condition: lives in a town."""
    region: Expression | None = None
    """A code of the region, used to find alike workers."""
    locality: Expression | None = None
    """A village or the like. Where `urban` is unknown, one with farm workers is rural."""
    groups: dict[Name, Expression] = {}
    """Further groups to report, such as `{state: ubica_geo // 1000}`."""
    stratum: Expression | None = None
    """The sampling stratum, for standard errors."""
    cluster: Expression | None = None
    """The primary sampling unit, for standard errors."""
    adult_equivalents: Expression | None = None
    """What a national line divides the household's welfare by, if not by its size."""
    price_level: Expression | None = None
    """Prices where it lives, 1 on average, if a national line allows for them."""
    food_share: Expression | None = None
    """Food's share of its spending, from 0 to 1."""
    energy_share: Expression | None = None
    """The share of heat, power and vehicle fuel."""
    wages: Amount = None
    """The household's total pay as employees."""
    farm_business: Amount = None
    """The household's net income from farming."""
    nonfarm_business: Amount = None
    """The household's net income from other business."""
    farm_rent: Amount = None
    """Rent received for farm land and equipment."""
    other_capital: Amount = None
    """Other rent, interest and dividends."""
    imputed_rent: Amount = None
    """Of the household's own home, if `other_capital` leaves it out."""
    transfers: Amount = None
    """Pensions, benefits and gifts, without `remittances`."""
    remittances: Amount = None
    """Money sent from abroad."""


class SurveyMapping(Settings):
    country: Country | None = None
    """An ISO code of two or three letters or of digits, or an English name. Without it, the
    mapping serves any country."""
    year: int | None = None
    """The survey's year, unless the config gives it."""
    welfare_type: WelfareType
    """What `households.welfare` measures."""
    period: Period
    """Of every amount that does not give its own."""
    credit: str | None = None
    """Who made the survey; recorded in the cube."""
    tables: dict[Name, Table]
    """The data files, each under a name of your choice."""
    households: Households
    """What is known of each household."""
    persons: Persons | None = None
    """What is known of each member, for a survey that lists them."""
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


def mapping_for(
    path: Path, country: str, year: int | None, files: Mapping[str, str | Path]
) -> SurveyMapping:
    """Read a mapping, and complete it with what the config says of one survey."""
    mapping = validate(SurveyMapping, read_yaml(path), path)
    key, problems = f"surveys.{country}", []
    tables = dict(mapping.tables)
    for written, file in files.items():
        if (name := column_name(written)) in tables:
            tables[name] = tables[name].model_copy(update={"file": str(file)})
        else:
            hint = suggestion(name, tables)
            problems.append(f"no table '{written}', which {key}.files names. {hint}")
    if not problems and (unnamed := [name for name, table in tables.items() if not table.file]):
        wanted = ", ".join(f"{name}: PATH" for name in unnamed)
        problems.append(f"a table has no file. Add 'files: {{{wanted}}}' to {key} in the config.")
    if not (year := year or mapping.year):
        problems.append(f"the survey has no year. Add 'year' to {key} in the config.")
    if problems:
        raise InputError("\n".join(f"{path}: {problem}" for problem in problems))
    known = {"country": mapping.country or country, "year": year, "tables": tables}
    return mapping.model_copy(update=known)
