"""The `report` and `backcast` sections of a config."""

from pydantic import NonNegativeInt, model_validator

from opengidd.core.settings import Settings


class ReportSettings(Settings):
    """What report.html shows besides the run's own results. Each reads more published files."""

    map: bool = False
    """Draw countries on a world map. Otherwise they are ranked in a bar chart."""
    history: bool = False
    """Draw the World Bank's estimates, surveys and own projections beside the run's."""

    @model_validator(mode="before")
    @classmethod
    def _may_be_a_switch(cls, given: object) -> object:
        return dict.fromkeys(cls.model_fields, given) if isinstance(given, bool) else given


class BackcastSettings(Settings):
    """With this section, no distribution from after the base year is used."""

    years: tuple[int, int] | None = None
    """The first and last year in which to look for a survey to compare with. By default, any output
    year after the base year."""
    oldest_start: NonNegativeInt = 5
    """Score only countries with a survey at most this many years before the base year."""
