"""The groups of countries that a shock can name, and those that are reported."""

from collections.abc import Mapping, Sequence

import pandas as pd

from opengidd.core.country_codes import country_code


def country_groups(countries: pd.DataFrame) -> dict[str, list[str]]:
    """Return the countries of each reporting region, and of each income group."""
    income = countries["income_group"].str.lower().str.replace(r"[\s-]+", "_", regex=True)
    return {
        str(name): list(rows.index)
        for names in (countries["region"], income)
        for name, rows in countries.groupby(names)
    }


def reported_groups(
    countries: pd.DataFrame, own: Mapping[str, Sequence[str]]
) -> dict[str, list[str]]:
    """Return the Bank's groups by income, lending and fragility, and a config's groups of
    countries."""
    income = countries["current_income_group"].fillna(countries["income_group"])
    groups = {
        str(name): list(rows.index)
        for names in (income, countries["lending_group"], countries["fragility"])
        for name, rows in countries.groupby(names)
    }
    known = {
        name.lower(): members for name, members in (groups | country_groups(countries)).items()
    }
    known |= {country.lower(): [country] for country in countries.index}
    for _ in own:  # a group may hold others; one of sectors never resolves
        for name, members in own.items():
            codes = [
                known.get(each.lower()) or known.get((country_code(each) or "").lower())
                for each in members
            ]
            if members and all(codes) and name.lower() not in known:
                groups[name] = known[name.lower()] = sorted(
                    {c for each in codes for c in each or ()}
                )
    return groups
