"""The `report` section of a config."""

from pydantic import model_validator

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
