"""The `climate` section of a config, and of a scenario."""

from pathlib import Path
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from opengidd.core.errors import InputError
from opengidd.core.settings import ByForm, ByYear, Settings
from opengidd.files.reading import Reading

DAMAGES = "climate/damages.gdx"
EMISSIONS = "climate/co2.csv"
PATTERNS = "climate/patterns.csv"
BOOTSTRAP = "climate/burke_bootstrap.csv"
WHOLE_ECONOMY = {
    "kalkuhl_wenz": "climate/kalkuhl_wenz.csv",
    "burke": "climate/burke_gdp_warming.csv",
}
FAMILIES = {"roson_sartori": DAMAGES, **WHOLE_ECONOMY}
"""The published files, by their place in the data folder."""
PATHWAYS = ("ssp119", "ssp126", "ssp245", "ssp370", "ssp585")
CREDIT = "IPCC (2021), Sixth Assessment Report, Working Group I, Figure SPM.8a"
OWN_EMISSIONS = "model"

Degrees = Annotated[float, Field(ge=0, le=8)]
Warming = Annotated[str | Degrees | ByYear[Degrees], ByForm(str, object, dict)]
YearlyChange = Annotated[float, Field(ge=-0.3, le=0.1)]
Intensity = Annotated[YearlyChange | ByYear[NonNegativeFloat], ByForm(object, dict)]


class Channels(Settings):
    farm: bool = True
    """Farm productivity."""
    heat: bool = True
    """Labour productivity in farming, industry and services."""
    land: bool = True
    """Land lost to the sea."""


class ClimateSettings(Settings):
    warming: Warming = OWN_EMISSIONS
    """Degrees above 1850-1900: the IPCC's path for `ssp119`, `ssp126`, `ssp245`, `ssp370` or
    `ssp585`; `model`, which moves `ssp245` by the model's own emissions; the level in the last
    year; `{year: degrees}`; or a table's file."""
    bound: Literal["low", "mean", "high"] = "mean"
    """Of the IPCC's path: its mean, or its 5 or 95 percent bound."""
    local_warming: str | None = None
    """A table of warming by country and year, which replaces `warming` for its countries."""
    damages: str = "roson_sartori"
    """`roson_sartori`, `kalkuhl_wenz`, `burke`, or a table of your own functions or paths."""
    coefficients: str | None = None
    """A table by country, in place of the published ones of `kalkuhl_wenz` or `burke`."""
    channels: Channels = Channels()
    """Switches for the kinds of damage by sector."""
    farm_weight: Annotated[float, Field(ge=0, le=5)] = 1.0
    """Under an effect on all of GDP: farms' loss of productivity, over that of other sectors."""
    damage_elasticity: Annotated[float, Field(ge=0, le=2)] = 1.0
    """Within a country, a person's loss rises with their welfare to this power. At 1, the model's
    own incidence is left as it is; Gilli et al. (2024) find 0.6, so that the poor lose more."""
    scale: Annotated[float, Field(ge=0, le=10)] = 1.0
    """Multiplies every damage."""
    emissions: str = EMISSIONS
    """A table of CO2 by country. By default, the Global Carbon Project's."""
    carbon_intensity: Intensity = -0.022
    """The yearly change in CO2 per unit of output, or `{year: index}` with 1 in the base year.
    Where the model has fuels, emissions follow them unless you change this or `emissions`."""
    response: Annotated[PositiveFloat, Field(le=2)] = 0.45
    """Degrees for each 1,000 Gt of CO2 that the model emits beyond SSP2-4.5's."""
    base_warming: Degrees | None = None
    """In the base year. By default the IPCC's; another value shifts its whole path."""
    reference_warming: Degrees = 0.61
    """The warming from which cubic damage functions count; by default, that of 1986-2005."""
    reading: Reading = Reading()
    """How your own tables of damages, emissions and warming are written."""

    @model_validator(mode="after")
    def _bound_is_of_a_pathway(self) -> Self:
        if self.bound != "mean" and not self.assessed:
            raise ValueError("bound: only the IPCC's paths have one. Remove it, or name a pathway.")
        return self

    @property
    def pathway(self) -> str | None:
        name = str(self.warming).lower()
        return name if name in PATHWAYS else None

    @property
    def assessed(self) -> bool:
        """Whether warming rests on one of the IPCC's paths, which have bounds."""
        return self.pathway is not None or self.warming == OWN_EMISSIONS

    @property
    def has_own_emissions(self) -> bool:
        usual = ClimateSettings()
        return (self.emissions, self.carbon_intensity) != (usual.emissions, usual.carbon_intensity)

    @property
    def has_draws(self) -> bool:
        """Whether `BOOTSTRAP` holds draws of the damage coefficients."""
        return self.damages == "burke"

    @property
    def warming_file(self) -> str | None:
        return self.warming if isinstance(self.warming, str) and not self.assessed else None

    @property
    def files(self) -> dict[str, str]:
        """Return the files that a scenario with these settings reads, by key."""
        files = {
            "damages": FAMILIES.get(self.damages, self.damages),
            "emissions": self.emissions,
            "warming": self.warming_file,
            "local_warming": self.local_warming,
        }
        if self.damages in WHOLE_ECONOMY:
            published = {"patterns": PATTERNS, "slopes": WHOLE_ECONOMY["kalkuhl_wenz"]}
            files |= {"damages": self.coefficients} if self.coefficients else published
        return {key: name for key, name in files.items() if name}

    @property
    def labels(self) -> tuple[str, str]:
        """Name the warming and the damages, for a table."""
        given = self.warming
        given = given[max(given)] if isinstance(given, dict) else given
        warming = Path(given).stem if isinstance(given, str) else f"{given:g} degrees"
        if self.bound != "mean":
            warming += f" {self.bound}"
        return warming, Path(self.damages).stem

    def require_paths_to_reach(self, last_year: int) -> None:
        for key in ("warming", "carbon_intensity"):
            path = getattr(self, key)
            if isinstance(path, dict) and max(path) < last_year:
                raise InputError(
                    f"climate.{key}: the path ends in {max(path)}, but the run goes on to "
                    f"{last_year}. Add that year."
                )


class ClimateInputs(NamedTuple):
    settings: ClimateSettings
    files: dict[str, Path]
    """The paths of `settings.files`. Without `damages` there are none."""
