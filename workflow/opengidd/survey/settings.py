"""One entry of a config's `surveys` section."""

from typing import Annotated, Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from opengidd.core.settings import OneOrMore
from opengidd.files.reading import Reading

WelfareType = Literal["income", "consumption"]


class SurveySettings(Reading):
    """One country's survey."""

    file: str | None = None
    """A file in the World Bank's harmonised layout."""
    mapping: str | None = None
    """A YAML mapping, for any other survey."""
    files: dict[str, str] = {}
    """The file of each of the mapping's tables, in place of any that the mapping names."""
    groups: OneOrMore[str] = []
    """Further columns of `file` by which to report national poverty. A mapping names its own."""
    year: int | None = None
    """The survey's year, in place of what the file or the mapping says."""
    welfare_type: WelfareType | None = None
    """What welfare measures, in place of what the file or the mapping says."""
    cpi: PositiveFloat | None = None
    """Prices in the survey year over prices in the PPP year."""
    ppp: PositiveFloat | None = None
    """Local currency per PPP dollar, in the PPP year."""
    mean: PositiveFloat | None = None
    """The survey year's mean in PPP dollars a day. With neither this nor `cpi` and `ppp`, the
    base year's mean is that of the `distributions` driver."""
    exchange_rate: PositiveFloat | None = None
    """Local currency per market dollar in the survey year, if not that of the `economy` driver."""
    reconcile: bool = True
    """Whether the database's factor payments are adjusted to this survey's."""
    farm_rent: Literal["capital", "split"] = "capital"
    """Farm rent goes to capital (Ivanic's Table 6), or is split with land (Table 4)."""
    max_dropped: Annotated[float, Field(ge=0, lt=1)] = 0.05
    """The share of households that may lack welfare, a weight or members before the run stops."""
    credit: str | None = None
    """Who made the survey; recorded in the cube."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.file is None) == (self.mapping is None):
            raise ValueError("give either 'file' (harmonised layout) or 'mapping'.")
        if self.files and self.mapping is None:
            raise ValueError("'files' is for the tables of a 'mapping'. Remove it.")
        given = [
            key for key in (*Reading.model_fields, "groups") if getattr(self, key) not in (None, [])
        ]
        if self.mapping is not None and given:
            raise ValueError(f"'{given[0]}' is for 'file'. Move it to a table of the mapping.")
        if (self.cpi is None) != (self.ppp is None) or (self.cpi and self.mean):
            raise ValueError("give 'cpi' and 'ppp' together, or 'mean', or none of them.")
        return self
