"""The groups of countries that a shock can name, and those that are reported."""

from collections.abc import Mapping, Sequence

import pandas as pd

from opengidd.core.country_codes import country_code
from opengidd.core.errors import listing
from opengidd.core.notes import remark
from opengidd.files.project import PROJECT

_ASSOCIATED = ("AND", "MCO", "SMR", "TUR")
"""They share the EU's tariffs without being members."""


def country_groups(countries: pd.DataFrame) -> dict[str, list[str]]:
    """Return the countries of each reporting region and income group, the world and the EU."""
    unions = pd.read_csv(PROJECT / "resources" / "customs_unions.csv")
    european = unions[unions["union"].eq("European Union") & unions["last_year"].isna()]["country"]
    members = [code for code in european if code in countries.index and code not in _ASSOCIATED]
    whole = {"World": list(countries.index)} | ({"EU": members} if members else {})
    return whole | _regions_and_incomes(countries)


def _regions_and_incomes(countries: pd.DataFrame) -> dict[str, list[str]]:
    income = countries["income_group"].str.lower().str.replace(r"[\s-]+", "_", regex=True)
    return _members(countries["region"], income)


def _members(*columns: pd.Series) -> dict[str, list[str]]:
    """Return the countries that have each value of these columns."""
    return {str(name): list(own.index) for each in columns for name, own in each.groupby(each)}


def reported_groups(
    countries: pd.DataFrame, own: Mapping[str, Sequence[str]]
) -> dict[str, list[str]]:
    """Return the Bank's groups by income, lending and fragility, and a config's groups of
    countries."""
    income = countries["current_income_group"].fillna(countries["income_group"])
    groups = _members(income, countries["lending_group"], countries["fragility"])
    known = {
        name.lower(): members
        for name, members in (groups | _regions_and_incomes(countries)).items()
    }
    known |= {country.lower(): [country] for country in countries.index}
    whole = {name.lower(): members for name, members in country_groups(countries).items()}
    whole = {name: members for name, members in whole.items() if name not in map(str.lower, own)}

    def find(name: str) -> list[str] | None:
        code = (country_code(name) or "").lower()
        return known.get(name.lower()) or known.get(code) or whole.get(name.lower())

    for _ in own:  # a group may hold others; one of sectors never resolves
        for name, members in own.items():
            codes = [find(each) for each in members]
            if members and all(codes) and name.lower() not in known:
                groups[name] = known[name.lower()] = sorted(
                    {c for each in codes for c in each or ()}
                )
    for name, members in own.items():
        unknown = [each for each in members if not find(each)]
        if unknown and (len(unknown) < len(members) or "," in unknown[0]):
            remark(
                f"groups.{name} has no rows in the results, as {listing(map(repr, unknown))} is no "
                "country or group of them. Check the spelling, and write a list as [KEN, UGA]."
            )
    return groups
