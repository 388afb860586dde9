"""The `microsimulation` section of a config."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from opengidd.core.settings import ByForm, OneOrMore, Settings

Method = Literal["cell", "quadratic", "bounded", "entropy"]
_Share = Annotated[float, Field(ge=0, le=2)]


class Reweighting(Settings):
    method: Method = "entropy"
    """How weights move; only `quadratic` can make one negative, which stops the run."""
    bounds: tuple[NonNegativeFloat, PositiveFloat] = (0.02, 50.0)
    """For `bounded`: the limits of a weight's multiplier, after population growth."""
    age_bands: list[int] = [15, 25, 35, 45, 55, 65]
    """The first age of each band of adults."""
    min_cell: PositiveInt = 10
    """A cell with fewer people in the sample is merged with a neighbour. In a survey of heads, a
    cell needs three times as many."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        bands = self.age_bands
        if bands[:1] != [15] or bands != sorted(set(bands) & set(range(15, 85, 5))):
            raise ValueError("age_bands must rise from 15 to at most 80, in multiples of 5.")
        if not self.bounds[0] < 1 < self.bounds[1]:
            raise ValueError("bounds must lie on either side of 1.")
        return self


class PassThrough(Settings):
    """The elasticity of mean welfare to national accounts, by what the survey measures."""

    consumption: _Share = 1.0
    """For surveys of consumption."""
    income: _Share = 1.0
    """For surveys of income."""


class BaseYearPassThrough(PassThrough):
    consumption: _Share = 0.7
    """For surveys of consumption."""


class Inequality(Settings):
    """A change in each country's Gini, after the observed years and beside what the model gives.

    `inequality: convergence` is short for `inequality: {rule: convergence}`."""

    rule: Literal["none", "convergence", "given"] = "none"
    """`convergence` moves Ginis towards the usual one, as they have in the past."""
    yearly_change: Annotated[float, Field(ge=-0.1, le=0.05)] = 0.0
    """For `given`, which it implies: -0.01 cuts the Gini by 1 percent of itself each year."""
    start: Annotated[int, Field(ge=1961, le=2100)] | None = None
    """Its first year. By default, and at the earliest, the first that is projected."""
    countries: OneOrMore[str] = []
    """Only these countries, reporting regions or income groups. By default, all."""

    @model_validator(mode="before")
    @classmethod
    def _may_be_short(cls, given: Any) -> Any:
        if isinstance(given, dict) and "yearly_change" in given:
            return {"rule": "given"} | given
        return {"rule": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _changes_only_if_given(self) -> Self:
        if self.yearly_change and self.rule != "given":
            raise ValueError(f"the rule '{self.rule}' takes no yearly_change. Remove one of them.")
        return self


class Transfer(Settings):
    """A payment to people, which each country finances by a flat tax on its own households."""

    amount: NonNegativeFloat
    """PPP dollars per person per day."""
    below: PositiveFloat | None = None
    """Pay only those whose welfare is below this, in the same unit. By default, everyone."""
    countries: OneOrMore[str] = []
    """ISO3 codes or groups. By default, all."""
    start: int | None = None
    """Its first year. By default, the first that is projected."""


class HouseholdOverrides(Settings):
    """The keys of `microsimulation` that a scenario can change. `inequality` is replaced whole."""

    pass_through: PassThrough = PassThrough()
    """From the baseline's real consumption per head, after the base year."""
    scenario_pass_through: PassThrough = PassThrough()
    """From a scenario's gap in real consumption per head, against its baseline."""
    income_assignment: Literal["by_source", "wage_gaps"] = "by_source"
    """Each source of income follows its own macro income; or, as in Bussolo's equation 6.2, only
    the gaps between wages move."""
    inequality: Inequality = Inequality()
    """A further change in inequality within countries."""
    cost_of_living: Literal["household", "national"] = "household"
    """Deflate each household by its own prices, or all alike as plain GIDD does."""


class Assignment(HouseholdOverrides):
    """What a scenario's simulation reads."""

    base_year_pass_through: BaseYearPassThrough = BaseYearPassThrough()
    """From GDP per head, between a survey's year and the base year."""
    welfare: Literal["surveyed", "reconciled"] = "surveyed"
    """`reconciled` scales land and capital incomes to the database, in income surveys."""
    log_floor: PositiveFloat = 0.10
    """Dollars a day. Lower welfare counts as this in the mean log deviation, Watts and Atkinson."""


class ByArea(Settings):
    urban: PositiveFloat
    """In towns."""
    rural: PositiveFloat
    """In the countryside."""


class NationalLine(Settings):
    """Give an `amount` and its period; or a `headcount` and its year; or just `official`."""

    amount: Annotated[PositiveFloat | ByArea, ByForm(object, dict | ByArea)] | None = None
    """In the survey's own currency and prices, for a person or an adult equivalent."""
    per: Literal["day", "week", "month", "quarter", "year"] | None = None
    """The period of `amount`."""
    headcount: Annotated[float, Field(gt=0, lt=1)] | None = None
    """The official share of people who were poor: 0.46 for 46 percent."""
    year: Annotated[int, Field(ge=1960, le=2100)] | None = None
    """The year of `headcount`."""

    @model_validator(mode="before")
    @classmethod
    def _may_be_official(cls, given: Any) -> Any:
        if not isinstance(given, dict | cls) and given != "official":
            raise ValueError(
                f"found {given!r}. Write {{amount: 2121, per: month}}, "
                "{headcount: 0.46, year: 2010} or official."
            )
        return {} if given == "official" else given

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        given = {key for key, value in self if value}
        if given and given not in ({"amount", "per"}, {"headcount", "year"}):
            raise ValueError("give 'amount' with 'per', or 'headcount' with 'year'.")
        return self

    @property
    def official(self) -> bool:
        return not (self.amount or self.headcount)


class Anchoring(Settings):
    """Households follow the published surveys. `anchoring: true` takes the defaults."""

    until: Annotated[int, Field(ge=1960, le=2100)] = 2025
    """The last year that counts as observed. Scenarios part from their baselines after it."""


class MicroSettings(Assignment):
    reweighting: Reweighting = Reweighting()
    """To each year's ages and education."""
    without_survey: Literal["grouped", "synthetic"] = "grouped"
    """What stands for a country's households where it has only deciles."""
    profiles: bool = False
    """Fit synthetic households to the World Bank's profiles of who is in the poorest 40 percent.
    Your own table under `drivers.profiles` is used without this."""
    by_rank: bool = False
    """Give households the transfers, and the food and energy budgets, that surveys find at their
    rank in their country. Energy is then a good of its own in their cost of living."""

    @property
    def assignment(self) -> Assignment:
        return Assignment(**self.model_dump(include=set(Assignment.model_fields)))
