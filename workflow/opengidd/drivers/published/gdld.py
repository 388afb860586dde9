"""The World Bank's Gender Disaggregated Labor Database, 2014: GTAP 10 regions by 65 sectors."""

from pathlib import Path

import numpy as np
import pandas as pd

from opengidd.core.notes import Note
from opengidd.drivers.open_data import sector_table
from opengidd.files.gdx import read_symbol

_LIMITS = {"nonfarm_premium": (1, 4), "skill_premium": (1.1, 4), "farm_skill_odds": (0.02, 1)}
"""GDLD's thin farm samples give a few ratios as far out as 0.05 and 42."""


def read_gdld(
    path: Path, countries: pd.DataFrame, sectors: pd.DataFrame
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Return figures by country and sector, and whose they are where not the country's own."""
    records = read_symbol(path, "p_gdld")
    raw = records.pivot(index=["dim_0", "dim_1"], columns="dim_2", values="value").fillna(0)
    table = pd.DataFrame({"labour": raw["gtap10VALabor"], "capital": raw["gtap10VACapital"]})
    built = raw.index.get_level_values(1).isin(["CNS", "WTR", "GDT"])  # industry, to WDI
    table["building"] = (table["labour"] + table["capital"]) * built
    for skill, code in (("unskilled", "nsk"), ("skilled", "skl")):
        table[skill] = sum(raw[f"v_{sex}_{code}"] for sex in "FM")
        table[f"{skill}_pay"] = sum(raw[f"v_{sex}_{code}"] * raw[f"w_{sex}_{code}"] for sex in "FM")
    sector = {code: name for name, codes in sectors["gdld"].items() for code in codes.split()}
    table = table.rename(index=sector, level=1).groupby(level=[0, 1]).sum()
    regions = set(table.index.get_level_values(0))

    parts, borrowed = {}, {}
    for row in countries.fillna("").itertuples():
        known = [
            code for code in f"{row.country} {row.gtap_codes}".upper().split() if code in regions
        ]
        own = table.loc[known[0]] if known else table.groupby(level=1).sum()
        parts[row.country] = own.loc[sectors.index]
        if known[:1] != [row.country]:
            borrowed[row.country] = f"GTAP region {known[0]}" if known else "the world"
    return pd.concat(parts, names=["country", "sector"]), borrowed


def read_pay_gaps(gdld: Path, countries: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """GDLD's pay does not add up to its value added, so only its ratios are used."""
    table, borrowed = read_gdld(gdld, countries, sector_table())
    farm = table.xs("Agriculture", level="sector")
    other = table.groupby("country").sum() - farm
    unskilled_wage = other["unskilled_pay"] / other["unskilled"]
    odds_on_farms = farm["skilled"] / farm["unskilled"]
    found = pd.DataFrame(
        {
            "nonfarm_premium": unskilled_wage * farm["unskilled"] / farm["unskilled_pay"],
            "skill_premium": other["skilled_pay"] / other["skilled"] / unskilled_wage,
            "farm_skill_odds": odds_on_farms * other["unskilled"] / other["skilled"],
        }
    )
    notes = [
        Note("drivers", c, f"It has no figures on pay gaps, and takes those of {_in_words(whose)}.")
        for c, whose in borrowed.items()
    ]
    for name, limits in _LIMITS.items():
        limited = found[name].clip(*limits)
        for c in found.index[~np.isclose(limited, found[name])]:
            text = f"The pay data give a {name} of {found.loc[c, name]:.2g}; used {limited[c]:g}."
            notes.append(Note("drivers", c, text))
        found[name] = limited
    return found.reset_index(), notes


def _in_words(whose: str) -> str:
    return "a group of its neighbours" if whose.startswith("GTAP region") else whose
