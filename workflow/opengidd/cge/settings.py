"""The model, its closure, its solver and its shocks, as a config gives them."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, Self

from pydantic import (
    Discriminator,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    PositiveInt,
    Tag,
    model_validator,
)

from opengidd.accounts.settings import DatabaseSettings
from opengidd.climate.settings import ClimateInputs
from opengidd.core.errors import listing
from opengidd.core.settings import FORM, OneOrMore, Settings, Switchable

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
    fuel_decline: Annotated[float, Field(ge=-0.05, le=0.2)] = 0.02
    """Where fuels are sectors of their own: the yearly fall in their use, at unchanged prices and
    output, as equipment improves and power is made without them."""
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


TIERS = {
    "developed": {0.0: 0.45, 0.10: 0.70, 0.90: 0.75},
    "developing": {0.0: 0.35, 0.20: 0.40, 0.60: 0.50, 1.20: 0.60},
}
"""The Doha formula for farm tariffs (Hertel et al. 2015, Box 3): the cut from each rate upward."""
Tiers = Annotated[
    Annotated[Literal["developed", "developing"], Tag(f"{FORM}name")]
    | Annotated[dict[NonNegativeFloat, Annotated[float, Field(ge=0, le=1)]], Tag(f"{FORM}bands")],
    Discriminator(lambda given: FORM + ("name" if isinstance(given, str) else "bands")),
]
_TAX_CHANGES = ("scale_power", "scale_rate", "rate")
_ROUTE = ("commodity", "source", "destination")
_FACTOR = ("region", "factor", "activity")


class Lever(NamedTuple):
    """A variable that a shock can change."""

    meaning: str
    changes: tuple[str, ...]
    axes: tuple[str, ...]
    """Of its field in `Exogenous`."""

    @property
    def filters(self) -> tuple[str, ...]:
        """An activity can also be named by its product, and a route by the region that taxes it."""
        by_product = ["commodity"] if "activity" in self.axes else []
        return tuple(dict.fromkeys([*self.axes, *by_product, "region"]))


VARIABLES = {
    "import_tariff": Lever("The tax on imports", (*_TAX_CHANGES, "tiers"), _ROUTE),
    "export_tax": Lever("The tax on exports", _TAX_CHANGES, _ROUTE),
    "output_tax": Lever("The tax on production", _TAX_CHANGES, ("region", "commodity", "activity")),
    "factor_tax": Lever("The tax that firms pay on a factor", _TAX_CHANGES, _FACTOR),
    "consumption_tax": Lever(
        "The tax on households' purchases", _TAX_CHANGES, ("region", "commodity")
    ),
    "productivity": Lever("Output for given inputs", ("scale",), ("region", "activity")),
    "factor_productivity": Lever("The efficiency of a factor", ("scale",), _FACTOR),
    "endowment": Lever("The supply of a factor", ("scale",), ("region", "factor")),
    "trade_cost": Lever("What must be shipped for a unit to arrive", ("scale",), _ROUTE),
    "foreign_transfer": Lever("Aid or remittances", ("amount",), ("source", "region")),
    "food_price": Lever("What households pay for food, outside the model", ("scale",), ("region",)),
}
if TYPE_CHECKING:
    ShockVariable = str
else:
    ShockVariable = Literal[*VARIABLES]


class Shock(Settings):
    variable: ShockVariable
    """What changes."""
    scale_power: PositiveFloat | None = None
    """Multiplies one plus the tax rate."""
    scale_rate: float | None = None
    """Multiplies the tax rate."""
    rate: Annotated[float, Field(gt=-1)] | None = None
    """Sets the tax rate; a subsidy is negative."""
    tiers: Tiers | None = None
    """Cuts a tariff band by band: `developed`, `developing`, or `{start of band: cut}`."""
    only: Literal["taxes", "subsidies"] | None = None
    """Changes only the positive, or only the negative, rates of a tax."""
    scale: PositiveFloat | None = None
    """Multiplies anything that is not a tax."""
    amount: float | None = None
    """Millions of dollars a year, to each region."""
    commodity: OneOrMore[str] | None = None
    """Only these commodities, or the activities whose main product they are."""
    activity: OneOrMore[str] | None = None
    """Only these activities."""
    factor: OneOrMore[str] | None = None
    """Only these factors."""
    region: OneOrMore[str] | None = None
    """Only these regions. On a route: the importer, or for an export tax the exporter."""
    source: OneOrMore[str] | None = None
    """Only these exporters, or payers of a transfer."""
    destination: OneOrMore[str] | None = None
    """Only these importers."""
    phase_in: tuple[int, int] | None = None
    """The first year with any of the change, and the first with all of it."""
    group: Annotated[str, Field(min_length=1, max_length=64)] | None = None
    """Its name in an attribution; by default, its variable."""

    @model_validator(mode="after")
    def _fits_its_variable(self) -> Self:
        changes, filters = VARIABLES[self.variable].changes, VARIABLES[self.variable].filters
        given = {key for key, value in self if value is not None} - {
            "variable",
            "phase_in",
            "group",
        }
        given -= {"only"} if "rate" in changes else set()
        if len(given & set(changes)) != 1:
            raise ValueError(f"{self.variable} needs exactly one of {listing(changes)}.")
        if extra := sorted(given - {*changes, *filters}):
            raise ValueError(
                f"'{extra[0]}' does not apply to {self.variable}, whose filters are "
                f"{listing(filters)}."
            )
        if empty := [key for key in filters if getattr(self, key) == []]:
            raise ValueError(f"'{empty[0]}' selects nothing. Leave it out to select everything.")
        own_end = "source" if self.variable == "export_tax" else "destination"
        if {"region", own_end} <= given:
            raise ValueError(f"for {self.variable}, 'region' is the '{own_end}'. Give only one.")
        if self.phase_in and self.phase_in[0] > self.phase_in[1]:
            raise ValueError("phase_in must be [first year, year of full effect], in that order.")
        if isinstance(self.tiers, dict) and min(self.tiers, default=1) != 0:
            raise ValueError("the first band of 'tiers' must start at 0.")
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


class Experiment(CgeSettings):
    """The shock file of `opengidd solve`."""

    model: ModelSettings = ModelSettings.model_validate("gtap")
    accounts: DatabaseSettings = DatabaseSettings()
    shocks: list[Shock] = []

    @model_validator(mode="after")
    def _has_no_years(self) -> Self:
        if any(shock.phase_in for shock in self.shocks):
            raise ValueError("shocks: a static solve has no years. Remove 'phase_in'.")
        if any(shock.variable == "food_price" for shock in self.shocks):
            raise ValueError(
                "shocks: food_price reaches only the households of a run. Use consumption_tax."
            )
        return self
