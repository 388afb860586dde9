"""Deciles and means from the World Bank's Poverty and Inequality Platform."""

from pathlib import Path

import pandas as pd

from opengidd.core.notes import Note, Weighty
from opengidd.drivers.published.codes import read_columns

DECILES = tuple(f"decile{number}" for number in range(1, 11))
_GROUPS = {
    "R": "rural",
    "U": "urban",
    "No education": "none",
    "Primary education": "primary",
    "Secondary education": "secondary",
    "Tertiary education": "higher",
    "0-14": "child",
    "15-64": "working_age",
    ">65": "old",
}


def national_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Keep national surveys, and the urban ones of a country that has no other."""
    national = table["reporting_level"] == "national"
    has_national = national.groupby(table["country"]).transform("any")
    return table[national | (~has_national & (table["reporting_level"] == "urban"))]


def read_distributions(surveys: Path) -> tuple[pd.DataFrame, list[Note]]:
    """National distributions, dated by when welfare was measured (2011.5 is 2011/12)."""
    text = ("country_code", "reporting_level", "welfare_type")
    table = read_columns(surveys, text, ("welfare_time", "mean", *DECILES))
    table = table.rename(columns={"country_code": "country", "welfare_time": "year"})
    table = national_rows(table)
    urban = table.loc[table["reporting_level"] == "urban", "country"].unique()
    message = Weighty("PIP has urban surveys only; they stand for the whole country.")
    notes = [Note("drivers", country, message) for country in urban]
    keys = ["country", "year", "welfare_type"]
    table = table.drop_duplicates(keys)  # there is a row per poverty line
    long = table.melt([*keys, "mean"], DECILES, "group", "share")
    long["group"] = long["group"].str.removeprefix("decile").astype(int)
    return long.sort_values([*keys, "group"]), notes


def read_profiles(profiles: Path) -> tuple[pd.DataFrame, list[Note]]:
    """Each group's share in the bottom 40 percent, at the latest prices that the file has."""
    kinds = [f"xyzdcxyz{name}" for name in ("coverage", "education", "agegroup")]
    code, value = "xyzdmxyzcountry", "xyzdpxyzsi_pov_share_all"
    part, prices = "xyzdcxyzdistribution", "xyzdcxyzpppyear"
    table = read_columns(profiles, (code, part, *kinds), (value, prices))
    # A small share is often left out, and then follows from that in the top 60 percent.
    table[value] = table[value].where(table[part] == "B40", 1 - table[value])
    table = table[table[value].between(0, 1, inclusive="neither")]  # a zero stands for no data
    table = table.melt([code, prices, value], kinds, "kind", "group").sort_values(prices)
    table = table.assign(country=table[code], group=table["group"].map(_GROUPS))
    found = table.groupby(["country", "kind", "group"])[value].last().rename("bottom_40")
    possible = found.groupby(["country", "kind"]).transform("max") > 0.25
    notes = [
        Note("drivers", country, "Part of its profile has too few in the bottom 40; not used.")
        for country in found[~possible].index.unique("country")
    ]
    return found[possible].reset_index(), notes
