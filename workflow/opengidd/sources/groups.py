"""The groups of countries that a shock can name."""

from pathlib import Path

import pandas as pd

from opengidd.files.tables import labels, numbers, read_table

_PUBLISHED = ("code", "incgroup_historical", "year_data")


def country_groups(countries: pd.DataFrame, file: Path, base_year: int) -> dict[str, list[str]]:
    """Return the countries of each reporting region, and of each income group in the base year.

    `file` is the World Bank's classification, or a user's countries table, whose column
    `income_group` is optional.
    """
    groups = {name: list(rows.index) for name, rows in countries.groupby("region")}
    table = read_table(file, value_labels=True)
    if set(_PUBLISHED) <= set(table.columns):
        code, group, year = _PUBLISHED
        table = table[labels(table[group]).notna()]
        distance = (numbers(table[year], file) - base_year).abs()
        table = table.loc[distance.groupby(labels(table[code])).idxmin()]
    else:
        code, group = "country", "income_group"
    if {code, group} <= set(table.columns):
        names = labels(table[group]).str.lower().str.replace(r"[\s-]+", "_", regex=True)
        groups |= {name: list(codes) for name, codes in labels(table[code]).groupby(names)}
    return groups
