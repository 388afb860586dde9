"""The whole config, composed of each package's settings."""

from typing import Annotated, Self

from pydantic import Field, PositiveFloat, StringConstraints, field_validator, model_validator

from opengidd.accounts.settings import AccountsSettings
from opengidd.cge.settings import CgeSettings, Scenario, for_projection
from opengidd.core.errors import listing
from opengidd.core.settings import CountryCode, OneOrMore, Settings
from opengidd.demand.settings import DemandSettings
from opengidd.example.settings import ExampleSettings
from opengidd.micro.settings import MicroSettings
from opengidd.micro.strata.settings import StrataSettings
from opengidd.report.settings import BackcastSettings
from opengidd.sources.catalogue import DriverSettings
from opengidd.survey.settings import SurveySettings

BASELINE = "baseline"
Year = Annotated[int, Field(ge=1960, le=2100)]
ScenarioName = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_-]{0,63}$")]


class Years(Settings):
    base: Year
    """The year of the database. It is always an output year."""
    output: OneOrMore[Year]

    @model_validator(mode="after")
    def _follow_the_base(self) -> Self:
        if min(self.output, default=0) < self.base or max(self.output) == self.base:
            raise ValueError(
                f"give output years after the base year, {self.base}, and none before."
            )
        return self

    @property
    def reported(self) -> list[int]:
        return sorted({self.base, *self.output})


class Config(CgeSettings):
    years: Years
    poverty_lines: OneOrMore[PositiveFloat] = [3.0, 4.2, 8.3]
    drivers: DriverSettings = DriverSettings()
    accounts: AccountsSettings
    surveys: dict[CountryCode, SurveySettings] = {}
    microsimulation: MicroSettings = MicroSettings()
    demand: DemandSettings = DemandSettings()
    strata: StrataSettings | None = None
    """Poverty by earnings stratum (GTAP-POV)."""
    scenarios: dict[ScenarioName, Scenario] = Field({}, validate_default=True)
    validation: bool = False
    """Set the baseline's headcounts beside the World Bank's."""
    backcast: BackcastSettings | None = None
    example: ExampleSettings | None = None
    """Generate a fictional world, in which the config's paths are then found."""

    @field_validator("model", mode="before")
    @classmethod
    def _runs_for_decades(cls, given: object) -> object:
        return for_projection(given)

    @field_validator("poverty_lines")
    @classmethod
    def _in_order(cls, lines: list[float]) -> list[float]:
        if not lines:
            raise ValueError("give at least one line.")
        return sorted(set(lines))

    @field_validator("surveys", "scenarios", mode="before")
    @classmethod
    def _may_be_empty(cls, given: object) -> object:
        return {} if given is None else given

    @field_validator("scenarios")
    @classmethod
    def _baseline_first(cls, scenarios: dict[str, Scenario]) -> dict[str, Scenario]:
        scenarios = {BASELINE: Scenario()} | scenarios
        if len({name.lower() for name in scenarios}) < len(scenarios):
            raise ValueError("two names differ only in letter case. Rename one.")
        return scenarios

    @model_validator(mode="after")
    def _shocks_fall_within_the_run(self) -> Self:
        first, last = self.years.base + 1, self.years.reported[-1]
        for name, scenario in self.scenarios.items():
            for number, shock in enumerate(scenario.shocks, start=1):
                if shock.phase_in and not first <= shock.phase_in[0] <= last:
                    raise ValueError(
                        f"scenarios.{name}.shocks.{number}.phase_in: start it between {first} "
                        f"and {last}, the years that are solved."
                    )
        return self

    @model_validator(mode="after")
    def _backcast_years_are_reported(self) -> Self:
        first, last = self.backcast.years if self.backcast else (1, 0)
        if absent := sorted(set(range(first, last + 1)) - set(self.years.reported[1:])):
            raise ValueError(f"backcast.years: add {listing(absent)} to years.output.")
        return self

    @model_validator(mode="after")
    def _strata_have_surveys(self) -> Self:
        if self.strata:
            self.strata.require_surveys(self.surveys)
        return self

    @property
    def synthetic(self) -> bool:
        return self.microsimulation.without_survey == "synthetic"

    def reads(self, group: str) -> bool:
        """Tell whether the run needs one of the groups of files in `PUBLISHED`."""
        optional = {
            "pay_gaps": self.synthetic or self.accounts.open,
            "open_accounts": self.accounts.open,
            "icp": self.demand.reads_icp,
            "validation": self.validation,
            "backcast": self.backcast is not None,
        }
        return optional.get(group, True)

    @property
    def cge(self) -> CgeSettings:
        return CgeSettings(model=self.model, closure=self.closure, solver=self.solver)
