"""The `drivers` section of a config."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, create_model

from opengidd.core.errors import suggestion
from opengidd.core.settings import CountryCode, OneOrMore, Settings
from opengidd.drivers.registry import DRIVERS
from opengidd.files.names import column_name
from opengidd.files.reading import Reading

MIDDLE_SSP = "SSP2"
"""The pathway whose population is taken to be that of the `population` driver."""

if TYPE_CHECKING:
    _Tables = Settings
else:
    _keys = {name: (str | None, Field(None, description=e.about)) for name, e in DRIVERS.items()}
    _Tables = create_model("_Tables", __base__=Settings, **_keys)


class Schooling(Settings):
    """The young catch up with those of another country. Adults keep what they have."""

    like: CountryCode
    """The country that they catch up with, as it is in the same year."""
    by: int
    """The year in which those who leave school have caught up."""
    countries: OneOrMore[str] = []
    """Codes, names or groups. By default, all."""

    def __hash__(self) -> int:
        return hash((self.like, self.by, *self.countries))


class GrowthSettings(Settings):
    """How the published `gdp` driver goes on after the observed years."""

    forecasts: bool | Literal["as_published"] = False
    """First follow the World Bank's and the IMF's forecasts, which end in 2030. The IMF's are of
    total GDP; `as_published` takes them as per head all the same, to reproduce the Bank's paths."""
    rule: Literal["ssp", "fixed", "own", "shrunk"] = "ssp"
    """Then follow `ssp`; a `rate`; the country's `own` last ten observed years; or let its lead
    over the world's long-run growth fade (`shrunk`). A scenario that names an `ssp` and no rule
    follows that SSP."""
    rate: Annotated[float, Field(ge=-0.1, le=0.15)] = 0.02
    """For `fixed`: yearly growth in GDP per head, so 0.02 for 2 percent."""
    own_weight: Annotated[float, Field(ge=0, le=1)] = 0.26
    """For `shrunk`: the part of a country's recent lead over the world, or lag, that lasts."""
    start: Annotated[int, Field(ge=1961, le=2100)] | None = None
    """The rule's first year, if it is to replace some of the forecasts. Observed years stay."""
    limit_booms: bool = False
    """Growth of more than about 10 percent in a year, above a country's previous peak, does not
    reach its households. This applies to your own `gdp` table too."""


def _driver(name: str) -> str:
    if name not in DRIVERS:
        raise ValueError(f"there is no driver '{name}'. {suggestion(name, DRIVERS)}")
    return name


DriverName = Annotated[str, AfterValidator(_driver)]
Selection = dict[Annotated[str, AfterValidator(column_name)], Annotated[str, BeforeValidator(str)]]
"""The value that the rows to be read have in some columns."""


class OwnReading(Reading):
    """All that a job needs to read the user's tables."""

    select: dict[str, Selection] = {}


class DriverSettings(_Tables):
    """A path replaces that driver with your own table. Others are built from published files."""

    ssp: str = "SSP2"
    """The growth scenario that follows the observed years."""
    growth: GrowthSettings = GrowthSettings()
    """Forecasts, and other rules for growth than an SSP."""
    impute: bool = False
    """Add the economies that have no published survey, by the World Bank's model."""
    ssp_population: bool = False
    """Let an SSP also change population, by its ratio to SSP2 for each age and sex."""
    reading: Reading = Reading()
    """How your own driver tables are written, where that cannot be detected."""
    select: dict[DriverName, Selection] = {}
    """The rows to read where a table holds several series, such as `{gdp: {scenario: SSP2}}`."""
    overlay: OneOrMore[DriverName] = []
    """Drivers whose table is laid over the built-in one, even if the run could do without that."""

    def own_reading(self, **select: Mapping[str, str]) -> OwnReading:
        """Return `reading`, with these selections on top of the config's."""
        chosen = {name: self.select.get(name, {}) | dict(rows) for name, rows in select.items()}
        return OwnReading(**dict(self.reading), select=self.select | chosen)

    def own(self, name: str) -> str | None:
        """Return the user's table for a driver."""
        return getattr(self, name, None)
