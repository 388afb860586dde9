"""The whole config, composed of each package's settings."""

import re
from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from opengidd.accounts.settings import AccountsSettings
from opengidd.cge.settings import CgeSettings, for_projection
from opengidd.climate.settings import BOOTSTRAP, OWN_EMISSIONS, ClimateSettings
from opengidd.config.dask import DaskSettings
from opengidd.config.resolve import BASELINE, Growth, PeopleAsked, Scenario, Setting, resolve
from opengidd.config.scenarios import ScenarioName, ScenarioSettings, Sweep
from opengidd.core.country_codes import country_code
from opengidd.core.errors import listing, suggestion, within
from opengidd.core.settings import CountryCode, OneOrMore, Settings, Switchable
from opengidd.demand.settings import DemandSettings
from opengidd.drivers.settings import MIDDLE_SSP, DriverSettings
from opengidd.example.settings import ExampleSettings
from opengidd.linkage.settings import MacroSettings
from opengidd.micro.settings import Anchoring, MicroSettings, NationalLine
from opengidd.micro.strata.settings import StrataSettings
from opengidd.report.settings import ReportSettings
from opengidd.scoring.settings import BackcastSettings
from opengidd.survey.settings import SurveySettings
from opengidd.uncertainty.settings import UncertaintySettings

_LAST_YEAR = 2100
_HIGHEST_LINE = 200
Year = Annotated[int, Field(ge=1960, le=_LAST_YEAR)]


class Years(Settings):
    base: Year
    """The year of the database. It is always an output year."""
    output: OneOrMore[Year]
    """The years to report. The model solves every year up to the last."""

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
    extends: OneOrMore[str] = []
    """The preset `open_world`, or other configs, to start from. Sections merge key by key."""
    years: Years
    """The base year, and those to report. Both must be given, or inherited."""
    poverty_lines: OneOrMore[PositiveFloat] = [3.0, 4.2, 8.3]
    """In PPP dollars per person per day."""
    countries: OneOrMore[CountryCode] = []
    """Simulate and report only these, by code or name. By default, all."""
    national_lines: dict[CountryCode, NationalLine] = {}
    """Countries' own poverty lines, for national_poverty.csv."""
    drivers: DriverSettings = DriverSettings()
    """Population, education, growth and published distributions."""
    accounts: Switchable[AccountsSettings] = None
    """The world database; `true` takes the open one. `macro` and `growth_only` need none."""
    macro: Switchable[MacroSettings] = None
    """A table of another model's results, to use in place of ours."""
    forecast: Switchable[MacroSettings] = None
    """A sheet of growth by sector, to use in place of the world model; see docs/country.md."""
    growth_only: bool = False
    """Solve no world model: every income follows GDP per head. It needs no `accounts`."""
    surveys: dict[CountryCode, SurveySettings] = {}
    """Household surveys, by country."""
    anchoring: Switchable[Anchoring] = None
    """Follow every published survey up to the latest, and project from there."""
    microsimulation: MicroSettings = MicroSettings()
    """How households are reweighted and paid."""
    demand: DemandSettings = DemandSettings()
    """Preferences, for each household's cost of living."""
    strata: Switchable[StrataSettings] = None
    """Poverty by earnings stratum (GTAP-POV)."""
    climate: Switchable[ClimateSettings] = None
    """What each scenario's `climate` starts from. On its own it only reports emissions."""
    groups: dict[str, OneOrMore[str]] = {}
    """Names for lists of countries, regions or sectors, to use in shocks."""
    scenarios: dict[ScenarioName, ScenarioSettings] = Field({}, validate_default=True)
    """`baseline` always exists. Its shocks, if any, apply in every scenario."""
    sweep: Switchable[Sweep] = None
    """Scenarios for every combination of growth, warming and damages."""
    fall_back_to_deciles: bool | OneOrMore[CountryCode] = False
    """Countries (or true, for all) that go on with their deciles if their survey fails."""
    uncertainty: Switchable[UncertaintySettings] = None
    """Give every result a range."""
    dask: DaskSettings = DaskSettings()
    """Where countries are simulated."""
    report: ReportSettings = ReportSettings()
    """The map and the history in report.html. `true` takes both."""
    bilateral_trade: bool | OneOrMore[str] = False
    """Regions or groups (or true, for all) whose trade by partner and sector goes in trade.csv."""
    concise: bool = False
    """Write a short workbook for readers, in place of one with every table; and gather like
    notes."""
    validation: bool = False
    """Set the baseline's headcounts beside the World Bank's."""
    backcast: Switchable[BackcastSettings] = None
    """Score the projection against later surveys."""
    example: Switchable[ExampleSettings] = None
    """Generate a fictional world, in which the config's paths are then found."""

    @field_validator("model", mode="before")
    @classmethod
    def _runs_for_decades(cls, given: object) -> object:
        return for_projection(given)

    @field_validator("accounts", mode="before")
    @classmethod
    def _open_unless_given(cls, given: object) -> object:
        return {"open": True} if given is True else given

    @field_validator("poverty_lines")
    @classmethod
    def _in_order(cls, lines: list[float]) -> list[float]:
        if not lines:
            raise ValueError("give at least one line.")
        if max(lines) > _HIGHEST_LINE:
            raise ValueError(
                f"{max(lines):g} cannot be in PPP dollars a person a day. For a line in a "
                "country's own currency or period, use 'national_lines'."
            )
        return sorted(set(lines))

    @field_validator("surveys", "scenarios", "groups", mode="before")
    @classmethod
    def _may_be_empty(cls, given: object) -> object:
        return {} if given is None else given

    @field_validator("surveys", mode="before")
    @classmethod
    def _one_survey_a_country(cls, given: object) -> object:
        codes = [country_code(str(key)) for key in given] if isinstance(given, dict) else []
        for code in (code for code in codes if code and codes.count(code) > 1):
            raise ValueError(f"two entries name {code}. Keep one.")
        return given

    @field_validator("scenarios")
    @classmethod
    def _baseline_first(cls, scenarios: dict[str, ScenarioSettings]) -> dict[str, ScenarioSettings]:
        return {BASELINE: ScenarioSettings()} | scenarios

    @model_validator(mode="after")
    def _has_the_surveys_named(self) -> Self:
        for country in sorted(set(self.may_fall_back) - set(self.surveys)):
            hint = suggestion(country, self.surveys)
            raise ValueError(f"fall_back_to_deciles: {country} has no survey. {hint}")
        if self.strata:
            self.strata.require_surveys(self.surveys)
        return self

    @model_validator(mode="after")
    def _has_a_macro_model(self) -> Self:
        if self.growth_only:
            needing = [name for name, run in self.runs.items() if run.shocks or run.climate]
            if needing or self.macro or self.climate:
                place = (
                    f"scenarios.{needing[0]}" if needing else "macro" if self.macro else "climate"
                )
                raise ValueError(
                    f"{place}: 'growth_only' has no model for this. Remove one of them."
                )
        if self.bilateral_trade and not self.solves:
            raise ValueError("bilateral_trade: only our own world model has it. Remove the key.")
        if self.anchoring and self.microsimulation.welfare == "reconciled":
            raise ValueError("anchoring: it would undo 'welfare: reconciled'. Remove one of them.")
        if self.accounts is None and self.solves:
            raise ValueError(
                "accounts: this key is required. Add it, or give a 'forecast' or 'macro' results."
            )
        if self.accounts is None and self.microsimulation.welfare == "reconciled":
            raise ValueError("microsimulation.welfare: 'reconciled' needs 'accounts'.")
        if self.macro and any(scenario.groups for scenario in self.runs.values()):
            raise ValueError("'attribute' needs our own model. Remove it, or remove 'macro'.")
        return self

    @model_validator(mode="before")
    @classmethod
    def _forecast_needs_no_accounts(cls, given: object) -> object:
        if isinstance(given, dict) and given.get("forecast"):
            return given | {"accounts": None}
        return given

    @model_validator(mode="after")
    def _fits_a_country_study(self) -> Self:
        for country, line in self.national_lines.items():
            if self.countries and country not in self.countries:
                raise ValueError(f"national_lines.{country}: add it to 'countries', or remove it.")
            if line.amount and country not in self.surveys:
                raise ValueError(
                    f"national_lines.{country}: an amount is in its survey's prices, and it has no "
                    "survey. Give {headcount: ..., year: ...}, or official."
                )
        if self.forecast:
            for key in ("macro", "growth_only", "strata", "climate", "sweep"):
                if getattr(self, key):
                    raise ValueError(f"{key}: it does not go with 'forecast'. Remove one of them.")
            for name, run in self.runs.items():
                more = run.shocks or run.climate or set(run.asks) - {"transfer"}
                if more or run.setting.growth != self.setting.growth:
                    raise ValueError(
                        f"scenarios.{name}: with a 'forecast', a scenario can add only a transfer. "
                        "Put its growth in the sheet, under the column 'scenario'."
                    )
        return self

    @model_validator(mode="after")
    def _scenarios_fit_the_run(self) -> Self:
        first, last = self.years.base + 1, self.years.reported[-1]
        if len({name.lower() for name in self.runs}) < len(self.runs):
            raise ValueError("scenarios: two names differ only in letter case. Rename one.")
        for name, given in self.scenarios.items():
            projected = first if name == BASELINE else self.observed_until + 1
            years: dict[str, tuple[int | None, int, int]] = {}
            for number, shock in enumerate(given.shocks, start=1):
                begins = shock.phase_in[0] if shock.phase_in else None
                years[f"shocks.{number}.phase_in"] = (begins, first, last)
                years[f"shocks.{number}.year"] = (shock.year, projected, last)
                years[f"shocks.{number}.until"] = (shock.until, projected, _LAST_YEAR)
            for number, extra in enumerate(given.extra_growth, start=1):
                years[f"extra_growth.{number}.start"] = (extra.start, projected, last)
                years[f"extra_growth.{number}.until"] = (extra.until, projected, _LAST_YEAR)
            if given.schooling:
                years["schooling.by"] = (given.schooling.by, projected, _LAST_YEAR)
            for key, (year, low, high) in years.items():
                if year is not None and not low <= year <= high:
                    verb = "start it" if key.endswith("phase_in") else f"it is {year}. Give a year"
                    raise ValueError(
                        f"scenarios.{name}.{key}: {verb} between {low} and {high}, the years that "
                        f"are {'solved' if low == first else 'projected'}."
                    )
            if self.macro and given.extra_growth:
                raise ValueError(f"scenarios.{name}.extra_growth: put it in the table of 'macro'.")
        if self.climate:
            self.climate.require_paths_to_reach(last)
        for name, scenario in self.runs.items():
            if scenario.transfer and not first <= (scenario.transfer.start or first) <= last:
                raise ValueError(f"scenarios.{name}.transfer.start: give {first} to {last}.")
            if scenario.climate:
                with within(f"scenarios.{name}"):
                    scenario.climate.require_paths_to_reach(last)
        return self

    @model_validator(mode="after")
    def _backcast_years_are_reported(self) -> Self:
        first, last = (self.backcast and self.backcast.years) or (1, 0)
        if absent := sorted(set(range(first, last + 1)) - set(self.years.reported[1:])):
            raise ValueError(f"backcast.years: add {listing(absent)} to years.output.")
        return self

    @property
    def observed_until(self) -> int:
        """The year from which the households are projected. A backcast knows no later survey."""
        if self.anchoring is None or self.backcast:
            return self.years.base
        return min(max(self.anchoring.until, self.years.base), self.years.reported[-1])

    @property
    def uses_history(self) -> bool:
        """Whether anything is estimated from past surveys, which a backcast must then do afresh."""
        rules = {run.setting.assignment.inequality.rule for run in self.runs.values()}
        return self.uncertainty is not None or "convergence" in rules

    @property
    def simulated_years(self) -> list[int]:
        return sorted({*self.years.reported, self.observed_until})

    @property
    def open_accounts(self) -> bool:
        return self.accounts is not None and self.accounts.open

    @property
    def solves(self) -> bool:
        """Whether our own world model runs."""
        return not (self.macro or self.forecast or self.growth_only)

    @property
    def studied_surveys(self) -> list[str]:
        return [country for country in self.surveys if country in (self.countries or self.surveys)]

    @property
    def has_energy(self) -> bool:
        return self.accounts is not None and self.accounts.open and self.accounts.sectors == 12

    @property
    def reads_co2(self) -> bool:
        """A GTAP database gets its fuels' emissions only where some scenario prices them."""
        priced = any(s.price is not None for run in self.runs.values() for s in run.shocks)
        return self.has_energy or (
            priced and self.solves and not (self.open_accounts or self.example)
        )

    @property
    def synthetic(self) -> bool:
        sure = set(self.surveys) - set(self.may_fall_back)
        surveyed = self.countries and set(self.countries) <= sure
        return self.microsimulation.without_survey == "synthetic" and not surveyed

    def reads(self, group: str) -> bool:
        """Tell whether the run needs one of the groups of files in `PUBLISHED`."""
        profiles = self.microsimulation.profiles or self.drivers.own("profiles") is not None
        optional = {
            "profiles": self.synthetic and profiles,
            "pay_gaps": self.synthetic or self.open_accounts,
            "open_accounts": self.open_accounts,
            "open_trade": self.has_energy,
            "open_energy": self.has_energy,
            "co2": self.reads_co2,
            "forecasts": any(run.setting.growth.rule.forecasts for run in self.runs.values()),
            "imputation": self.drivers.impute,
            "by_rank": self.microsimulation.by_rank,
            "icp": self.demand.reads_icp,
            "map": self.report.map and len(self.countries) != 1,
            "history": self.report.history,
            "validation": self.validation and not self.countries,
            "official_lines": any(line.official for line in self.national_lines.values()),
            "backcast": self.backcast is not None,
        }
        return optional.get(group, True)

    @property
    def setting(self) -> Setting:
        growth = Growth(self.drivers.ssp, self.drivers.own("gdp"), self.drivers.growth)
        cge = CgeSettings(model=self.model, closure=self.closure, solver=self.solver)
        return Setting(growth, cge, self.microsimulation.assignment)

    @cached_property
    def runs(self) -> dict[str, Scenario]:
        """Every scenario to be solved, each after its baseline."""
        given = {name: scenario.model_dump() for name, scenario in self.scenarios.items()}
        swept = self.sweep.scenarios() if self.sweep else {}
        if taken := [name for name in swept if name in given]:
            raise ValueError(f"scenarios.{taken[0]}: the sweep makes that name. Rename it.")
        return resolve({**given, **swept}, self.setting, self.climate or ClimateSettings())

    @property
    def baselines(self) -> dict[str, str]:
        """The baseline of each scenario of the cube."""
        return {name: run.baseline for name, run in self.runs.items() if run.reported}

    @property
    def titles(self) -> dict[str, str]:
        given = {name: scenario.title for name, scenario in self.scenarios.items()}
        return {name: " ".join((given.get(name) or name).split()) for name in self.baselines}

    @property
    def reports_climate(self) -> bool:
        asked = self.climate is not None or any(run.climate for run in self.runs.values())
        return asked and self.solves

    @property
    def undamaged_climate(self) -> ClimateSettings:
        """For the emissions of scenarios without damages."""
        damaged = (run.climate for run in self.runs.values() if run.climate)
        settings = self.climate or next(damaged, ClimateSettings())
        return settings.model_copy(update={"warming": OWN_EMISSIONS, "bound": "mean"})

    @property
    def climate_files(self) -> list[str]:
        """Every file that the climate module reads, as the config names it."""
        if not self.reports_climate:
            return []
        climates = [run.climate for run in self.runs.values() if run.climate]
        names = [name for climate in climates for name in climate.files.values()]
        names += [BOOTSTRAP for climate in climates if self.uncertainty and climate.has_draws]
        names.append(self.undamaged_climate.emissions)
        return list(dict.fromkeys(names))

    def people_of(self, run: Scenario) -> PeopleAsked:
        usual = run.setting.growth.ssp if self.drivers.ssp_population else MIDDLE_SSP
        if run.population and re.fullmatch("SSP[1-5]", run.population.upper()):
            return PeopleAsked(run.population.upper(), None, run.schooling)
        return PeopleAsked(usual, run.population, run.schooling)

    @property
    def population_files(self) -> dict[str, str]:
        """By SSP, where any has a population of its own. SSP2's is their yardstick."""
        used = [self.people_of(run).ssp for run in self.runs.values()]
        if set(used) == {MIDDLE_SSP}:
            return {}
        return {name: f"population/{name.lower()}.rda" for name in (*used, MIDDLE_SSP)}

    @property
    def may_fall_back(self) -> list[str]:
        chosen = self.fall_back_to_deciles
        return list(self.surveys) if chosen is True else chosen or []
