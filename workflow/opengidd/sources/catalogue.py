"""Where each driver comes from: a user's table, or else the publishers' files."""

from collections.abc import Mapping
from pathlib import Path

from opengidd.core.settings import Settings
from opengidd.files.reading import Reading


class DriverSettings(Settings):
    """A path replaces that driver with your own table. Others are built from published files."""

    countries: str | None = None
    """Names and regions."""
    population: str | None = None
    """By year, sex and age."""
    education: str | None = None
    """Attainment by year, sex and age."""
    gdp: str | None = None
    """Real GDP per head, by year."""
    economy: str | None = None
    """GDP in dollars, exchange rates and farm shares."""
    distributions: str | None = None
    """Means and deciles."""
    pay_gaps: str | None = None
    """By sector and skill, for open accounts and synthetic households."""
    ssp: str = "SSP2"
    """The growth scenario that follows the observed years."""
    reading: Reading = Reading()
    """How your own driver tables are written, where that cannot be detected."""


_PWT = "accounts/pwt10.01.rda"
_GDLD = "labour/gdld_2014.gdx"
_PIP = "pip/surveys.dta"
_FARM_EMPLOYMENT = "labour/agriculture_share.csv"

PUBLISHED: Mapping[str, Mapping[str, str]] = {
    "countries": {
        "classes": "countries/classes.dta",
        "gtap_regions": "countries/gtap11_regions.csv",
    },
    "population": {"history": "population/history.rda", "projection": "population/projection.rda"},
    "education": {"attainment": "education/attainment.rda"},
    "gdp": {"wdi_growth": "wdi/ny.gdp.pcap.kd.zg.csv", "pwt": _PWT, "ssp": "growth/ssp_gdp.csv"},
    "economy": {
        "wdi_gdp": "wdi/ny.gdp.mktp.cd.csv",
        "wdi_farm_share": "wdi/nv.agr.totl.zs.csv",
        "ilo_farm_share": _FARM_EMPLOYMENT,
        "pwt": _PWT,
    },
    "distributions": {"surveys": _PIP},
    "pay_gaps": {"gdld": _GDLD},
    # The rest are not drivers, and have no table that a user could give instead.
    "open_accounts": {
        "pwt": _PWT,
        "gdld": _GDLD,
        "wiod": "trade/wiot_2011.RData",
        "gravity": "trade/bilateral.rdata",
        "gdp": "wdi/ny.gdp.mktp.cd.csv",
        "tariff": "wdi/tariffs.csv",
        "industry": "wdi/nv.ind.totl.zs.csv",
        "exports": "wdi/ne.exp.gnfs.zs.csv",
        "imports": "wdi/ne.imp.gnfs.zs.csv",
        "investment": "wdi/ne.gdi.totl.zs.csv",
        "goods_exports": "wdi/tx.val.mrch.cd.wt.csv",
        "goods_imports": "wdi/tm.val.mrch.cd.wt.csv",
        "fuel_exports": "wdi/tx.val.fuel.zs.un.csv",
        "ore_exports": "wdi/tx.val.mmtl.zs.un.csv",
    },
    "icp": {"icp": "prices/icp2017.xlsx"},
    "validation": {"aggregates": "pip/aggregates.dta", "projection": "pip/projection.dta"},
    "backcast": {"surveys": _PIP, "farm_employment": _FARM_EMPLOYMENT},
}
"""Files by their place in the data folder; resources/sources.csv says where each comes from."""

OWN = "table"
"""The key, in a driver's files, of a table that the user supplies."""

DriverFiles = Mapping[str, Mapping[str, Path | str]]
"""For each driver, its `OWN` table or the files that `PUBLISHED` names."""
