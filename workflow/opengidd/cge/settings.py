"""The model, its closure, its solver and its shocks, as a config gives them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import (
    Field,
    NonNegativeFloat,
    PositiveInt,
    model_validator,
)

from opengidd.accounts.settings import DatabaseSettings
from opengidd.cge.shock_settings import Shock
from opengidd.climate.settings import ClimateInputs
from opengidd.core.settings import OneOrMore, Settings, Switchable

_PRESETS: dict[str, dict[str, Any]] = {
    "gtap": {
        "demand": "cde",
        "export_transformation": None,
        "capital_skill_substitution": None,
        "migration": None,
        "land_supply": 0.0,
        "resource_supply": 0.0,
    },
}


class Migration(Settings):
    """How unskilled workers leave farming, in the log odds of working on a farm."""

    elasticity: NonNegativeFloat = 1.0
    """The fall for each log point by which the non-farm wage premium rises."""
    speed: NonNegativeFloat = 0.012
    """The yearly fall for each log point of premium that remains."""
    drift: Annotated[float, Field(ge=-0.2, le=0.2)] = 0.037
    """The yearly fall wherever other work pays clearly more, by however much. It was
    estimated together with `speed`, and is zero if you give only that."""

    @model_validator(mode="before")
    @classmethod
    def _own_speed_has_no_drift(cls, given: Any) -> Any:
        return {"drift": 0.0} | given if isinstance(given, dict) and "speed" in given else given


class ModelSettings(Settings):
    """The defaults are the `linkage` preset. `model: NAME` is short for `model: {preset: NAME}`."""

    preset: Literal["linkage", "gtap"] = "linkage"
    """`gtap` is the standard GTAP model: CDE demand, and null for the next three keys."""
    demand: Literal["eles", "cde", "aidads"] = "eles"
    """The private demand system."""
    export_transformation: NonNegativeFloat | None = 4.0
    """The CET elasticity between home and export sales; null makes them one good."""
    capital_skill_substitution: NonNegativeFloat | None = 0.6
    """The elasticity inside the bundle of capital and skilled labour; null has no bundle."""
    migration: Switchable[Migration] = Migration()
    """How unskilled workers leave farming; null makes them mobile."""
    land_supply: NonNegativeFloat = 0.25
    """The elasticity of land's supply to its real rent; 0 for `gtap` in a static solve."""
    resource_supply: NonNegativeFloat = 1.0
    """The same for natural resources, which held fixed for decades would grow ever dearer. A
    scenario has the resources of its baseline."""
    farm_productivity_growth: Annotated[float, Field(ge=-0.1, le=0.1)] = 0.017
    """How much faster, each year, labour and land grow more productive on farms than elsewhere."""
    farm_input_decline: Annotated[float, Field(ge=0, le=2)] = 0.31
    """The percent by which farm goods lose ground among firms' inputs, for each percent more GDP
    per head: richer people's food holds more processing and less of the farm."""
    fuel_decline: Annotated[float, Field(ge=-0.05, le=0.2)] = 0.0124
    """Where fuels are sectors of their own: the yearly fall in their use, at unchanged prices and
    output, beside that which comes with growth."""
    skill_bias: Annotated[float, Field(ge=0, le=2)] = 1.0
    """The part of the growth in relative skill supply that technology matches with demand."""
    supernumerary_share: Annotated[float, Field(gt=0, le=1)] = 0.5
    """The share of private spending above ELES subsistence: minus one over Frisch's parameter."""

    @model_validator(mode="before")
    @classmethod
    def _start_from_preset(cls, given: Any) -> Any:
        if isinstance(given, str):
            given = {"preset": given}
        if isinstance(given, dict):
            return _PRESETS.get(str(given.get("preset")), {}) | given
        return given


def for_projection(model: Any) -> Any:
    """Let land and resources respond to their rents, whatever the preset, unless told otherwise.

    Held fixed for decades, as the standard GTAP model has them, their prices run away.
    """
    model = {"preset": model} if isinstance(model, str) else model
    if not isinstance(model, dict):
        return model
    return ModelSettings().model_dump(include={"land_supply", "resource_supply"}) | model


class FarmMobility(Settings):
    """CET elasticities between farm and non-farm uses; null leaves the factor as it is."""

    labour: NonNegativeFloat | None = None
    """For both skills."""
    capital: NonNegativeFloat | None = None
    """For capital."""


class Closure(Settings):
    investment: Literal["equal_returns", "fixed_shares", "saving_driven"] | None = None
    """Saving goes where expected returns are best (GTAP's RORDELTA=1), goes everywhere in fixed
    shares (RORDELTA=0), or stays at home but for a fixed trade balance. By default `saving_driven`
    for linkage, and what the database's RDLT says for gtap. In a projection the rule governs how
    a scenario departs from its baseline."""
    fixed_trade_balance: OneOrMore[str] = []
    """Regions whose saving adjusts to keep their balance a fixed share of their own GDP or, in a
    static solve, of world income."""
    tax_replacement: bool | OneOrMore[str] = False
    """Regions (or true, for all) where a uniform income tax keeps taxes a fixed share of income."""
    farm_mobility: FarmMobility = FarmMobility()
    """For labour, this replaces migration."""


class SolverSettings(Settings):
    tolerance: Annotated[float, Field(gt=0, le=1e-6)] = 1e-9
    """The largest residual of any equation, in logs."""
    max_iterations: PositiveInt = 120
    """For one attempt. A shock that fails is tried again in smaller steps."""


Revenue = Literal["households", "dividend", "government", "investment"]


class ExtraGrowth(Settings):
    points: Annotated[float, Field(ge=-30, le=15)]
    """Percentage points added to each year's growth of GDP per head; negative for a recession."""
    countries: OneOrMore[str] = []
    """Codes, names or groups. By default, all."""
    start: int | None = None
    """Its first year. By default, the first that is projected."""
    until: int | None = None
    """Its last year. GDP then grows as in the baseline, from the level that it has reached."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start and self.until and self.until < self.start:
            raise ValueError(
                f"'until' is {self.until}, before 'start'. Give {self.start} or later."
            )
        return self


class CgeSettings(Settings):
    """The keys that a run's config and a shock file share."""

    model: ModelSettings = ModelSettings()
    """The CGE's equations and parameters."""
    closure: Closure = Closure()
    """What adjusts to balance saving, trade and taxes."""
    solver: SolverSettings = SolverSettings()
    """Tolerance and effort."""


class ScenarioInputs(NamedTuple):
    """All that is needed to check and solve one scenario."""

    shocks: tuple[Shock, ...]
    groups: dict[str, list[str]]
    tax_replacement: bool | list[str] = False
    climate: ClimateInputs | None = None
    cge: CgeSettings = CgeSettings()
    is_baseline: bool = False
    observed_until: int | None = None
    """Up to this year a scenario is its baseline. None means the base year."""
    reported_years: tuple[int, ...] = ()
    bilateral_trade: bool | list[str] = False
    revenue: Revenue = "households"
    extra_growth: tuple[ExtraGrowth, ...] = ()
    tables: Mapping[str, Path] = {}
    """The files that the shocks name."""


class Experiment(CgeSettings):
    """The shock file of `opengidd solve`."""

    model: ModelSettings = ModelSettings.model_validate("gtap")
    accounts: DatabaseSettings = DatabaseSettings()
    shocks: list[Shock] = []

    @model_validator(mode="after")
    def _has_no_years(self) -> Self:
        for shock in self.shocks:
            for key in ("phase_in", "until", "year"):
                if getattr(shock, key):
                    raise ValueError(f"shocks: a static solve has no years. Remove '{key}'.")
            if shock.table or shock.variable == "carbon_price":
                asked = "a table" if shock.table else shock.variable
                raise ValueError(f"shocks: {asked} needs countries' data. Use 'opengidd run'.")
        if any(shock.variable == "food_price" for shock in self.shocks):
            raise ValueError(
                "shocks: food_price reaches only the households of a run. Use consumption_tax."
            )
        return self
