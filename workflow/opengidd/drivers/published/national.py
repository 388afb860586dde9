"""World Development Indicators, Penn World Table, ILO employment and the SSP growth paths."""

from pathlib import Path

import numpy as np
import pandas as pd

from opengidd.core.errors import InputError, suggestion
from opengidd.core.notes import Note, Routine, Weighty
from opengidd.drivers.demography import Demography
from opengidd.drivers.growth import later_growth
from opengidd.drivers.published.codes import read_columns
from opengidd.drivers.settings import GrowthSettings
from opengidd.files.columns import numbers
from opengidd.files.reader.read import read_table

FIRST_YEAR, LAST_YEAR = 1960, 2100
_KEYS = ["country", "year"]


def read_wdi(path: Path) -> pd.Series:
    table = read_columns(path, ("country code",), ("year", "value"))
    return table.set_index(["country code", "year"])["value"].rename_axis(_KEYS)


def read_pwt(path: Path, *columns: str) -> pd.DataFrame:
    table = read_columns(path, ("isocode",), ("year", *columns))
    return table.set_index(["isocode", "year"]).rename_axis(_KEYS)


def read_farm_employment(path: Path) -> pd.Series:
    """The ILO's modelled share of workers in agriculture, by country and year."""
    percent = "agriculture_workers_percent_of_employment"
    table = read_columns(path, ("geo",), ("time", percent))
    return table.set_index([table["geo"].str.upper(), "time"]).rename_axis(_KEYS)[percent] / 100


def _ssp_growth(path: Path, scenario: str) -> pd.DataFrame:
    """Yearly log growth in GDP per head (country by year), constant within each five years."""
    table = read_table(path, required=("scenario", "region", "variable"))
    table = table[table["variable"] == "GDP|PPP [per capita]"]
    if scenario not in set(table["scenario"]):
        raise InputError(
            f"{path}: no scenario '{scenario}'. {suggestion(scenario, table['scenario'].unique())}"
        )
    levels = pd.DataFrame({int(c): numbers(table[c], path) for c in table.columns if c.isdigit()})
    levels = np.log(levels.where(levels > 0)).set_index([table["scenario"], table["region"]])
    growth = levels.diff(axis="columns") / np.diff(levels.columns, prepend=0)
    chosen = growth.loc[scenario]
    if "Historical Reference" in growth.index:
        chosen = chosen.combine_first(growth.loc["Historical Reference"])
    years = np.arange(FIRST_YEAR + 1, LAST_YEAR + 1)
    period = np.minimum(np.searchsorted(chosen.columns, years), chosen.shape[1] - 1)
    return chosen.iloc[:, period].set_axis(years, axis="columns")


def read_growth(wdi_growth: Path) -> pd.DataFrame:
    """Observed yearly log growth in GDP per head (country by year)."""
    return np.log1p(read_wdi(wdi_growth) / 100).unstack()


def read_forecasts(path: Path, population_growth: pd.DataFrame | None) -> pd.DataFrame:
    """The same, as the World Bank's poverty projections take it. It writes a gap as zero.

    Its rows from the IMF's World Economic Outlook are of total GDP, whatever the column's name.
    With `population_growth`, in the same layout, they become per head.
    """
    text = ("country_code", "gdp_data_level", "source")
    table = read_columns(path, text, ("year", "gdppc_growth"))
    table = table[(table["gdp_data_level"] == "national") & (table["gdppc_growth"] != 0)]
    table = table.set_index(["country_code", "year"]).rename_axis(_KEYS)
    growth = np.log1p(table["gdppc_growth"])
    if population_growth is not None:
        total = table["source"].str.startswith("WEO", na=False)
        growth -= population_growth.stack().reindex(growth.index).where(total, 0.0)
    return growth.unstack()


def read_gdp(
    wdi_growth: Path,
    pwt: Path,
    ssp: Path,
    scenario: str,
    countries: pd.DataFrame,
    base_year: int,
    rule: GrowthSettings,
    forecasts: Path | None = None,
    demography: Demography | None = None,
) -> tuple[pd.DataFrame, list[Note]]:
    """Real GDP per head, 1 in the base year.

    Each year's growth is the first that exists of: WDI, Penn World Table, the forecasts if any, the
    SSP database, and the median of the country's World Bank region. Another rule than `ssp` takes
    over after the observed years, wherever there is no forecast. Forecasts need the `demography`.
    """
    region = countries.set_index("country")["region"]
    years = np.arange(FIRST_YEAR + 1, LAST_YEAR + 1)

    def aligned(table: pd.DataFrame) -> pd.DataFrame:
        return table.reindex(index=region.index, columns=years).astype(float)

    observed = read_growth(wdi_growth)
    penn = read_pwt(pwt, "rgdpna", "pop")
    growth = aligned(observed)
    last_observed = observed.columns.max()
    foreseen = pd.DataFrame()
    if forecasts:
        assert demography is not None
        people = None if rule.forecasts == "as_published" else demography.growth(years)
        foreseen = read_forecasts(forecasts, people)
    stand_ins = {
        "the Penn World Table": np.log(penn["rgdpna"] / penn["pop"]).unstack().diff(axis="columns"),
        "the forecasts": foreseen,
        "the SSP database": _ssp_growth(ssp, scenario),
        "the median of its region": None,
    }
    notes = []
    if rule.start and rule.start <= last_observed:
        raise InputError(
            f"growth.start: GDP is observed up to {last_observed:g}. Start the rule after that."
        )
    for name, table in stand_ins.items():
        values = growth.groupby(region).transform("median") if table is None else aligned(table)
        used = (growth.isna() & values.notna()).loc[:, base_year + 1 :]
        if name in ("the forecasts", "the SSP database") or rule.rule != "ssp":  # later, sources
            used = used.loc[:, :last_observed]
        for country, row in used[used.any(axis="columns")].iterrows():
            span = row.index[row]
            message = f"GDP growth for {len(span)} years in {span[0]}-{span[-1]} is from {name}."
            notes.append(Note("drivers", country, (Weighty if table is None else Routine)(message)))
        growth = growth.fillna(values)
    past, ahead = growth.loc[:, :last_observed], aligned(foreseen).loc[:, last_observed + 1 :]
    ahead.loc[:, rule.start or LAST_YEAR + 1 :] = np.nan
    if rule.rule == "ssp":
        ahead = ahead.fillna(aligned(stand_ins["the SSP database"])).fillna(growth)
    else:
        ahead = later_growth(aligned(observed).loc[:, :last_observed], past, ahead, rule)
    growth = pd.concat([past, ahead], axis="columns")
    growth.insert(0, FIRST_YEAR, 0.0)
    level = growth.cumsum(axis="columns", skipna=False)
    index = np.exp(level.sub(level[base_year], axis="index")).stack().dropna()
    return index.rename_axis(_KEYS).rename("gdp_per_head").reset_index(), notes


def read_economy(
    wdi_gdp: Path, wdi_farm_share: Path, ilo_farm_share: Path, pwt: Path, countries: pd.DataFrame
) -> pd.DataFrame:
    """GDP in current dollars (WDI, else Penn World Table), exchange rates and farm shares."""
    penn = read_pwt(pwt, "cgdpo", "pl_gdpo", "xr")
    table = pd.DataFrame(
        {
            "gdp_usd": read_wdi(wdi_gdp).combine_first(1e6 * penn["cgdpo"] * penn["pl_gdpo"]),
            "exchange_rate": penn["xr"],
            "farm_share": read_wdi(wdi_farm_share) / 100,
            "farm_employment_share": read_farm_employment(ilo_farm_share),
        }
    )
    table = table.where(table > 0).dropna(how="all").sort_index().reset_index()
    return table[table["country"].isin(countries["country"])]
