"""Where each driver comes from: a user's table, or else the publishers' files."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from opengidd.core.settings import Settings


class DriverSettings(Settings):
    """A path replaces that driver with your own table. Others are built from published files."""

    countries: str | None = None
    population: str | None = None
    education: str | None = None
    gdp: str | None = None
    economy: str | None = None
    distributions: str | None = None
    ssp: str = "SSP2"
    """The growth scenario that follows the observed years."""


class Published(NamedTuple):
    """A publisher's file, by its place in the data folder."""

    path: str
    credit: str


_PWT = Published("accounts/pwt10.01.rda", "Feenstra, Inklaar and Timmer, Penn World Table 10.01")
_WDI = "World Bank, World Development Indicators"
_WPP = "United Nations, World Population Prospects 2024"

PUBLISHED: Mapping[str, Mapping[str, Published]] = {
    "countries": {
        "classes": Published("countries/classes.dta", "World Bank regions and income groups"),
        "gtap_regions": Published("countries/gtap11_regions.csv", "gtapssp (T. Simonato)"),
    },
    "population": {
        "history": Published("population/history.rda", _WPP),
        "projection": Published("population/projection.rda", _WPP),
    },
    "education": {
        "attainment": Published(
            "education/attainment.rda",
            "Wittgenstein Centre for Demography and Global Human Capital",
        )
    },
    "gdp": {
        "wdi_growth": Published("wdi/ny.gdp.pcap.kd.zg.csv", _WDI),
        "pwt": _PWT,
        "ssp": Published("growth/ssp_gdp.csv", "IIASA SSP database 3.1, OECD ENV-Growth"),
    },
    "economy": {
        "wdi_gdp": Published("wdi/ny.gdp.mktp.cd.csv", _WDI),
        "wdi_farm_share": Published("wdi/nv.agr.totl.zs.csv", _WDI),
        "ilo_farm_share": Published("labour/agriculture_share.csv", "ILO, through Gapminder"),
        "pwt": _PWT,
    },
    "distributions": {
        "surveys": Published("pip/surveys.dta", "World Bank, Poverty and Inequality Platform")
    },
}

OWN = "table"
"""The key, in a driver's files, of a table that the user supplies."""

DriverFiles = Mapping[str, Mapping[str, Path | str]]
"""For each driver, its `OWN` table or the files that `PUBLISHED` names."""
