"""The settings of the two-sector model."""

from typing import Annotated, Self

from pydantic import Field, PositiveFloat, StringConstraints, field_validator, model_validator

from opengidd.core.settings import OneOrMore, Settings

BASE = "base"
NATIONAL = "national"
SECTORS = ("export", "domestic")
GOODS = ("final", "intermediate")
FACTORS = ("labor", "capital")
ACCOUNTS = (*SECTORS, *GOODS, *FACTORS, "government", "world")
"""Every other account of a SAM is a household group."""

Name = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_-]{0,63}$")]
Share = Annotated[float, Field(ge=0, le=1)]


class Curve(Settings):
    """A General Quadratic Lorenz curve: the paper's beta 1, 2 and 3."""

    a: float
    """Beta 1."""
    b: float
    """Beta 2."""
    c: float
    """Beta 3."""


class Group(Settings):
    population: PositiveFloat
    """People, in any unit."""
    mean: PositiveFloat | None = None
    """Base welfare per person; by default, the SAM's consumption over `population`."""
    lorenz: Curve | None = None
    """Its Lorenz curve, unless `shares` is given."""
    shares: list[float] | None = None
    """Income shares of equal groups, poorest first, to which a curve is fitted."""
    government_share: Share | None = None
    """Its part of any change in tax revenue; by default, its part in the SAM."""
    foreign_share: Share | None = None
    """Its part of any change in foreign transfers; by default, its part in the SAM."""

    @model_validator(mode="after")
    def _has_one_distribution(self) -> Self:
        if (self.lorenz is None) == (self.shares is None):
            raise ValueError("give either 'lorenz' or 'shares', and not both.")
        return self


class Elasticities(Settings):
    """Of substitution between imports and the domestic good."""

    final: PositiveFloat
    """In consumption."""
    intermediate: PositiveFloat
    """In production."""


class Experiment(Settings):
    """New levels. Whatever is not given stays as in the SAM, where world prices are 1."""

    foreign_transfers: float | None = None
    """In foreign currency."""
    export_price: PositiveFloat | None = None
    """The world price of exports."""
    final_import_price: PositiveFloat | None = None
    """The world price of imported final goods."""
    intermediate_import_price: PositiveFloat | None = None
    """The world price of imported inputs."""
    sales_tax: float | None = None
    """A rate: 0.1 is 10 percent."""
    export_tax: Annotated[float, Field(gt=-1, lt=1)] | None = None
    """A rate."""
    final_tariff: float | None = None
    """A rate."""
    intermediate_tariff: float | None = None
    """A rate."""

    @field_validator("sales_tax", "final_tariff", "intermediate_tariff")
    @classmethod
    def _is_a_fraction(cls, rate: float | None) -> float | None:
        if rate is not None and not -1 < rate <= 3:
            raise ValueError(f"give a fraction above -1 and up to 3 (0.1 is 10%), not {rate:g}.")
        return rate


class TwoSectorSettings(Settings):
    sam: str
    """The file of the social accounting matrix."""
    elasticities: Elasticities
    """Armington elasticities."""
    households: dict[str, Group]
    """The groups, named as in the SAM."""
    poverty_lines: OneOrMore[PositiveFloat]
    """In the units of mean welfare, at base prices."""
    aversions: OneOrMore[Annotated[float, Field(ge=1)]] = [2.0]
    """Of the extended Gini; 2 gives the ordinary Gini."""
    experiments: dict[Name, Experiment] = {}
    """Each is compared with the SAM."""

    @field_validator("poverty_lines", "aversions")
    @classmethod
    def _in_order(cls, values: list[float]) -> list[float]:
        if not values:
            raise ValueError("give at least one value.")
        return sorted(set(values))

    @field_validator("experiments", mode="before")
    @classmethod
    def _leaves_the_base(cls, given: object) -> object:
        if isinstance(given, dict) and BASE in given:
            raise ValueError(f"'{BASE}' stands for the SAM itself. Rename that experiment.")
        return {} if given is None else given

    @field_validator("households")
    @classmethod
    def _are_distinct(cls, groups: dict[str, Group]) -> dict[str, Group]:
        names = [name.lower() for name in groups]
        if not names:
            raise ValueError("give at least one household group.")
        for name in names:
            if name in (*ACCOUNTS, NATIONAL, "total") or names.count(name) > 1:
                raise ValueError(f"the name '{name}' is taken. Rename that group.")
        if len({group.mean is None for group in groups.values()}) > 1:
            raise ValueError("give 'mean' for every group or for none, so that units agree.")
        return groups


class TwoSectorConfig(Settings):
    two_sector: TwoSectorSettings
