"""The `accounts` section of a config."""

from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from opengidd.core.settings import CountryCode, OneOrMore, Settings

Role = Literal["land", "unskilled", "skilled", "capital", "resources"]


Groups = dict[Annotated[str, StringConstraints(min_length=1, max_length=12)], OneOrMore[str]]
"""New names, of at most 12 characters as in HAR files, and the members of each."""


class Aggregation(Settings):
    """What is not listed stays as it is, unless a group lists "*" and so takes all the rest."""

    regions: Groups = {}
    """New names, of at most 12 characters, and the members of each."""
    sectors: Groups = {}
    """Commodities and activities together, where they have the same names."""
    commodities: Groups = {}
    """Likewise."""
    activities: Groups = {}
    """Likewise."""
    factors: Groups = {}
    """Likewise."""

    @model_validator(mode="after")
    def _one_way_for_sectors(self) -> Self:
        if self.sectors and (self.commodities or self.activities):
            raise ValueError("give either 'sectors', or 'commodities' and 'activities'.")
        return self


class DatabaseSettings(Settings):
    """How to aggregate a database, and what its names then stand for."""

    year: Annotated[int, Field(ge=1960, le=2100)] | None = None
    """The year of the database's flows. By default, the one that its header DREL states."""
    aggregation: Aggregation = Aggregation()
    """Groups to make of the database's regions, sectors and factors."""
    factors: dict[str, Role] = {}
    """The role of each factor with an unusual name."""
    farm_activities: list[str] | None = None
    """By default, the activities that use land."""
    food: list[str] | None = None
    """The commodities that are food. By default they follow the GTAP sectors that the sets file
    puts in them, or else are farm products and those with usual names."""
    services: list[str] | None = None
    """The commodities that are services. By default likewise, or margins and usual names."""


class AccountsSettings(DatabaseSettings):
    gtap: str | None = None
    """The folder that holds the database."""
    open: bool = False
    """Estimate a database from open data instead."""
    sectors: Literal[5, 12] = 5
    """Of the open accounts. Twelve have observed trade partners, tariffs by product and energy."""
    regions: dict[CountryCode, str] = {}
    """The region of each country that the database's own sets do not place."""
    credit: str = "Center for Global Trade Analysis, Purdue University"
    """Recorded in the cube."""

    @model_validator(mode="after")
    def _one_database(self) -> Self:
        if self.open == (self.gtap is not None):
            raise ValueError("give either 'gtap', the database's folder, or 'open: true'.")
        return self
