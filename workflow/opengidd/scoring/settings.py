"""The `backcast` section of a config."""

from pydantic import NonNegativeInt

from opengidd.core.settings import Settings


class BackcastSettings(Settings):
    """With this section, no distribution from after the base year is used."""

    years: tuple[int, int] | None = None
    """The first and last year in which to look for a survey to compare with. By default, any output
    year after the base year."""
    oldest_start: NonNegativeInt = 5
    """Score only countries with a survey at most this many years before the base year."""
