"""What a shock can change, as a config gives it."""

from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from opengidd.core.errors import listing
from opengidd.core.settings import ByForm, ByYear, OneOrMore, Settings

TIERS = {
    "developed": {0.0: 0.45, 0.10: 0.70, 0.90: 0.75},
    "developing": {0.0: 0.35, 0.20: 0.40, 0.60: 0.50, 1.20: 0.60},
}
"""The Doha formula for farm tariffs (Hertel et al. 2015, Box 3): the cut from each rate upward."""
Cuts = dict[NonNegativeFloat, Annotated[float, Field(ge=0, le=1)]]
Tiers = Annotated[Literal["developed", "developing"] | Cuts, ByForm(str, object)]
Dollars = Annotated[float, Field(ge=0, le=5000)]
CarbonPrice = Annotated[Dollars | ByYear[Dollars], ByForm(object, dict)]
US_TARIFFS, US_TARIFF_ROWS = "trade/us_tariffs_april_2025.csv", "trade/baci_countries.csv"
"""A published table of tariffs, and the file that names its rows."""
_TAX_CHANGES = ("scale_power", "scale_rate", "rate", "add")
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
    "import_tariff": Lever("The tax on imports", (*_TAX_CHANGES, "tiers", "table"), _ROUTE),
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
    "carbon_price": Lever(
        "A tax on the CO2 from fuels, by buyer", ("price",), ("region", "commodity", "activity")
    ),
    "capital_loss": Lever("Capital that a disaster destroys", ("share",), ("region",)),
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
    """Sets the tax rate: 0.15 for 15 percent. A subsidy is negative."""
    add: Annotated[float, Field(gt=-1)] | None = None
    """Is added to the tax rate: 0.1 for ten percentage points."""
    table: str | None = None
    """A file of tariffs, with `source`, `destination`, `commodity` and either `rate` or `add`."""
    tiers: Tiers | None = None
    """Cuts a tariff band by band: `developed`, `developing`, or `{start of band: cut}`."""
    only: Literal["taxes", "subsidies"] | None = None
    """Changes only the positive, or only the negative, rates of a tax."""
    scale: PositiveFloat | None = None
    """Multiplies anything that is not a tax."""
    amount: float | None = None
    """Millions of dollars a year, to each region."""
    price: CarbonPrice | None = None
    """Base-year dollars a tonne of CO2; or `{year: price}`, joined by straight lines."""
    share: Annotated[float, Field(gt=0, le=0.9)] | None = None
    """Of the capital stock: 0.2 for a fifth."""
    commodity: OneOrMore[str] | None = None
    """Only these commodities, or the activities whose main product they are. For a
    carbon price, the fuels."""
    activity: OneOrMore[str] | None = None
    """Only these activities. A carbon price also takes `households`."""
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
    until: int | None = None
    """The last year with the change."""
    year: int | None = None
    """The only year with the change. `capital_loss` needs it."""
    group: Annotated[str, Field(min_length=1, max_length=64)] | None = None
    """Its name in an attribution; by default, its variable."""

    @model_validator(mode="after")
    def _fits_its_variable(self) -> Self:
        changes, filters = VARIABLES[self.variable].changes, VARIABLES[self.variable].filters
        given = {key for key, value in self if value is not None}
        given -= {"variable", "phase_in", "until", "year", "group"}
        if "rate" in changes:
            given.discard("only")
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
        if self.year and (self.phase_in or self.until):
            raise ValueError("'year' is the only year. Remove it, or 'phase_in' and 'until'.")
        if self.variable == "capital_loss" and not self.year:
            raise ValueError("capital_loss happens once. Give its 'year'.")
        if self.until and self.until < (self.first_year or 0):
            raise ValueError(
                f"'until' is {self.until}, before the shock begins. Give a later year."
            )
        if isinstance(self.tiers, dict) and min(self.tiers, default=1) != 0:
            raise ValueError("the first band of 'tiers' must start at 0.")
        return self

    @property
    def first_year(self) -> int | None:
        return self.phase_in[0] if self.phase_in else self.year

    @property
    def last_year(self) -> int | None:
        return self.until or self.year

    @property
    def files(self) -> list[str]:
        if self.table == US_TARIFFS:
            return [US_TARIFFS, US_TARIFF_ROWS]
        return [self.table] if self.table else []
