"""The `strata` section of a config."""

from collections.abc import Collection
from typing import Annotated

from pydantic import Field, PositiveFloat, StringConstraints, field_validator

from opengidd.core.errors import listing
from opengidd.core.settings import CountryCode, Settings

DOLLAR_LINE = "usd"
"""Starts the name of every line that is given in dollars."""
_LineName = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9_]{0,11}$")]


class StrataSettings(Settings):
    specialised: Annotated[float, Field(ge=0.5, lt=1)] = 0.95
    """A household with more than this share of its income from one activity is specialised."""
    window: Annotated[float, Field(gt=0, le=1)] = 0.10
    """The share of a stratum's people, half on either side of the line, that is near the line."""
    poor_in_window: Annotated[float, Field(gt=0, le=1)] = 0.5
    """The window narrows so as to hold no more than this share of the stratum's poor."""
    smoothing: PositiveFloat | None = None
    """The bandwidth of a local quadratic through ranked welfare, in widths of the window."""
    headcounts: dict[_LineName, dict[CountryCode, Annotated[float, Field(gt=0, lt=1)]]] = {}
    """Further lines by name, each found from the share of a country's people who are poor."""

    @field_validator("headcounts")
    @classmethod
    def _names_are_free(cls, lines: dict[str, dict[str, float]]) -> dict[str, dict[str, float]]:
        if taken := [name for name in lines if name.startswith(DOLLAR_LINE)]:
            raise ValueError(
                f"names that start with '{DOLLAR_LINE}' are kept for poverty_lines. "
                f"Rename {listing(taken)}."
            )
        return lines

    def require_surveys(self, surveys: Collection[str]) -> None:
        """Raise ValueError, as a config's validator does, unless the surveys needed are there."""
        if not surveys:
            raise ValueError("strata: these need a survey. Add one to surveys, or remove the key.")
        for name, shares in self.headcounts.items():
            if absent := [country for country in shares if country not in surveys]:
                raise ValueError(
                    f"strata.headcounts.{name}: no survey of {listing(absent)}. "
                    "Add one to surveys, or remove the headcount."
                )
