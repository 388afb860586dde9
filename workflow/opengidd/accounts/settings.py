"""The `accounts` section of a config."""

from typing import Literal

from opengidd.core.settings import CountryCode, Settings

Role = Literal["land", "unskilled", "skilled", "capital", "resources"]


class RoleSettings(Settings):
    """What a database's names stand for, where the usual names do not tell."""

    factors: dict[str, Role] = {}
    """The role of each factor with an unusual name."""
    farm_activities: list[str] | None = None
    """By default, the activities that use land."""


class AccountsSettings(RoleSettings):
    gtap: str
    """The folder that holds the database."""
    regions: dict[CountryCode, str] = {}
    """The region of each country that the database's own sets do not place."""
    credit: str = "Center for Global Trade Analysis, Purdue University"
