"""Every driver: its columns, and the publishers' files that stand in for a user's own table."""

from collections.abc import Mapping
from dataclasses import dataclass

SEXES = ("female", "male")
EDUCATION_LEVELS = ("none", "primary", "secondary", "higher")
PROFILE_GROUPS = ("rural", "urban", *EDUCATION_LEVELS, "child", "working_age", "old")
WELFARE_TYPES = ("consumption", "income")
OWN = "table"
"""The key, among a driver's files, of a table that the user supplies."""
SCENARIO = "scenario table"
"""The key, among the files of `gdp`, of a scenario's own table."""


@dataclass(frozen=True)
class Pace:
    """How fast a path moves, in logs. More than `step` plus a yearly `rise` or `fall` is odd.

    More than `limit` plus twice the yearly rise is impossible. The limits are assumed, and lie
    beyond every change in the published drivers, wars and oil booms included.
    """

    step: float
    rise: float
    fall: float
    limit: float = float("inf")


@dataclass(frozen=True)
class Column:
    """Text, one of a few words, or a number within bounds."""

    text: bool = False
    choices: tuple[str, ...] = ()
    low: float = 0.0
    high: float = float("inf")
    positive: bool = False
    optional: bool = False
    key: bool = False
    usual: tuple[float, float] | None = None
    """A country's value outside these is noted, and one above `possible` is an error."""
    possible: float = float("inf")
    pace: Pace | None = None
    cause: str = ""
    """The likely cause of a wrong value, as advice."""


@dataclass(frozen=True)
class Entry:
    about: str
    """Describes its key under `drivers` in a config."""
    columns: Mapping[str, Column]
    published: Mapping[str, str]
    """Files by their place in the data folder; resources/sources.csv says where each comes from."""
    reader: str
    """A function in `drivers.published`, named so that planning a run need not import it. It takes
    the files by their keys, and any of `countries`, `base_year`, `scenario`, `rule` and
    `demography`."""

    @property
    def keys(self) -> list[str]:
        """The columns that tell its rows apart."""
        return [title for title, column in self.columns.items() if column.key]


_COUNTRY = {"country": Column(text=True, key=True)}
_YEAR = {**_COUNTRY, "year": Column(low=1800, high=2300, key=True)}
_CELL = {
    **_YEAR,
    "sex": Column(text=True, choices=SEXES, key=True),
    "age": Column(high=150, key=True),
}
_SHARE = "Give a share of 1, not a percentage."
_PREMIUM = Column(positive=True, usual=(0.7, 8), cause="Give a ratio: 1.5 for 50 percent more.")
_PWT = "accounts/pwt10.01.rda"
_GDLD = "labour/gdld_2014.gdx"
_PIP = "pip/surveys.dta"
_INDUSTRIES = """coal oil_gas iron_ore other_mining electricity refined fish oils other_food apparel
    steel other_metals"""
_FARM_EMPLOYMENT = "labour/agriculture_share.csv"

DRIVERS = {
    "countries": Entry(
        "Names and regions.",
        {
            **_COUNTRY,
            "name": Column(text=True),
            "region": Column(text=True),
            "gtap_codes": Column(text=True, optional=True),
            "income_group": Column(text=True, optional=True),
            "current_income_group": Column(text=True, optional=True),
            "lending_group": Column(text=True, optional=True),
            "fragility": Column(text=True, optional=True),
        },
        {"classes": "countries/classes.dta", "gtap_regions": "countries/gtap11_regions.csv"},
        "codes:read_countries",
    ),
    "population": Entry(
        "By year, sex and age.",
        {
            **_CELL,
            "population": Column(
                usual=(400, 2.5e9),
                possible=2e10,
                pace=Pace(0.1, 0.06, 0.03, limit=1.0),
                cause="Give persons, not thousands or millions.",
            ),
        },
        {"history": "population/history.rda", "projection": "population/projection.rda"},
        "people:read_population",
    ),
    "education": Entry(
        "Attainment by year, sex and age.",
        {
            **_CELL,
            "education": Column(text=True, choices=EDUCATION_LEVELS, key=True),
            "share": Column(high=1, cause=_SHARE),
        },
        {"attainment": "education/attainment.rda"},
        "people:read_education",
    ),
    "gdp": Entry(
        "Real GDP per head, by year.",
        {
            **_YEAR,
            "gdp_per_head": Column(
                positive=True,
                usual=(0, 2e9),
                pace=Pace(0.15, 0.09, 0.04, limit=1.6),
                cause="Give levels per head in constant prices, not growth rates or total GDP.",
            ),
        },
        {"wdi_growth": "wdi/ny.gdp.pcap.kd.zg.csv", "pwt": _PWT, "ssp": "growth/ssp_gdp.csv"},
        "national:read_gdp",
    ),
    "economy": Entry(
        "GDP in dollars, exchange rates and farm shares.",
        {
            **_YEAR,
            "gdp_usd": Column(
                positive=True,
                optional=True,
                usual=(1e6, 1e15),
                pace=Pace(1.5, 0.15, 0.1, limit=6.2),
                cause="Give dollars, not millions, billions or local currency.",
            ),
            "exchange_rate": Column(positive=True, optional=True),
            "farm_share": Column(high=1, optional=True, usual=(0, 0.9), cause=_SHARE),
            "farm_employment_share": Column(high=1, optional=True, usual=(0, 0.95), cause=_SHARE),
        },
        {
            "wdi_gdp": "wdi/ny.gdp.mktp.cd.csv",
            "wdi_farm_share": "wdi/nv.agr.totl.zs.csv",
            "ilo_farm_share": _FARM_EMPLOYMENT,
            "pwt": _PWT,
        },
        "national:read_economy",
    ),
    "distributions": Entry(
        "Means and deciles.",
        {
            **_YEAR,
            "welfare_type": Column(text=True, choices=WELFARE_TYPES, key=True),
            "mean": Column(
                positive=True,
                usual=(0.5, 150),
                possible=1000,
                pace=Pace(1.0, 0.06, 0.06),
                cause="Give PPP dollars a person a day, not a month, a year or local currency.",
            ),
            "group": Column(low=1, key=True),
            "share": Column(high=100),
        },
        {"surveys": _PIP},
        "pip:read_distributions",
    ),
    "pay_gaps": Entry(
        "By sector and skill, for open accounts and synthetic households.",
        {
            **_COUNTRY,
            "nonfarm_premium": _PREMIUM,
            "skill_premium": _PREMIUM,
            "farm_skill_odds": Column(
                positive=True, usual=(0, 2), cause="Give the odds in farming over those outside."
            ),
        },
        {"gdld": _GDLD},
        "gdld:read_pay_gaps",
    ),
    "profiles": Entry(
        "Each group's share in the poorest 40 percent, for synthetic households.",
        {
            **_COUNTRY,
            "group": Column(text=True, choices=PROFILE_GROUPS, key=True),
            "bottom_40": Column(high=1),
        },
        {"profiles": "pip/bottom_40.csv"},
        "pip:read_profiles",
    ),
}

PUBLISHED: Mapping[str, Mapping[str, str]] = {
    **{name: entry.published for name, entry in DRIVERS.items()},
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
    "open_trade": {
        **{name: f"trade/itpd_{name}.rds" for name in _INDUSTRIES.split()},
        **{name: f"trade/itpd_2019_{name}.dta" for name in ("agriculture", "manufactures")},
        "baci": "trade/baci_2023.csv",
        "baci_countries": "trade/baci_countries.csv",
        "mfn": "trade/tariffs_mfn.csv",
        "applied": "trade/tariffs_applied.csv",
    },
    "open_energy": {
        "production": "energy/production.csv",
        "generation": "energy/electricity.csv",
        "by_sector": "energy/co2_by_sector.csv",
        "prices": "energy/prices.xlsx",
        "rents": "wdi/ny.gdp.totl.rt.zs.csv",
    },
    "co2": {"by_fuel": "energy/co2_by_fuel.csv"},
    "by_rank": {
        "aspire": "households/aspire.dta",
        "remittances": "wdi/bx.trf.pwkr.cd.dt.csv",
        "budgets": "households/budgets.csv",
        "icp": "prices/icp2017.xlsx",
        "budget_countries": "households/budget_countries.csv",
    },
    "official_lines": {"headcounts": "wdi/si.pov.nahc.csv"},
    "forecasts": {"forecasts": "growth/forecasts.csv"},
    "imputation": {"covariates": "pip/covariates.csv"},
    "icp": {"icp": "prices/icp2017.xlsx"},
    "map": {"outlines": "countries/outlines.json"},
    "history": {
        "surveys": _PIP,
        "aggregates": "pip/aggregates.dta",
        "projection": "pip/projection.dta",
        "countries": "pip/countries_to_2030.dta",
    },
    "validation": {"aggregates": "pip/aggregates.dta", "projection": "pip/projection.dta"},
    "backcast": {"surveys": _PIP, "farm_employment": _FARM_EMPLOYMENT},
}
