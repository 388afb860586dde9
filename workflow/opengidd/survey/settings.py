"""One entry of a config's `surveys` section."""

from typing import Annotated, Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from opengidd.core.settings import Settings

WelfareType = Literal["income", "consumption"]


class SurveySettings(Settings):
    file: str | None = None
    """A file in the World Bank's harmonised layout."""
    mapping: str | None = None
    """A YAML mapping, for any other survey."""
    year: int | None = None
    welfare_type: WelfareType | None = None
    """These two stand in for what the file or the mapping says."""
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
    farm_rent: Literal["capital", "split"] = "capital"
    """Farm rent goes to capital (Ivanic's Table 6), or is split with land (Table 4)."""
    max_dropped: Annotated[float, Field(ge=0, lt=1)] = 0.05
    """The share of households that may lack welfare, a weight or members before the run stops."""
    credit: str | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.file is None) == (self.mapping is None):
            raise ValueError("give either 'file' (harmonised layout) or 'mapping'.")
        if (self.cpi is None) != (self.ppp is None) or (self.cpi and self.mean):
            raise ValueError("give 'cpi' and 'ppp' together, or 'mean', or none of them.")
        return self
