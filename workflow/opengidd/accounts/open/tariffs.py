"""Tariffs by product and route: each importer's general rate, less what its partners are spared."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from opengidd.accounts.open.figures import Gaps, nearest_first
from opengidd.core.arrays import Flags, Floats, ratio
from opengidd.drivers.published.codes import iso3, read_columns
from opengidd.files.project import PROJECT

_EU, _EU_CODE = "European Union", 97
_HIGHEST = 0.6
_LEAST_CUT = {"agr": 0.4}
"""The least that an agreement takes off a rate. For other goods than these, it is 0.8."""


def members(resource: str, year: int) -> pd.DataFrame:
    """Return the rows of one of our tables of memberships that hold in a year."""
    table = pd.read_csv(PROJECT / "resources" / f"{resource}.csv")
    return table[(table["first_year"] <= year) & ~(table["last_year"] < year)]


def in_one_union(countries: pd.Index, year: int) -> Floats:
    """Mark the routes inside a customs union. Lists of agreements lack many of them."""
    table = members("customs_unions", year)
    member = (
        pd.crosstab(table["country"], table["union"]).reindex(countries, fill_value=0).to_numpy()
    )
    return (member @ member.T > 0).astype(float)


def tariff_rates(
    files: Mapping[str, Path],
    sectors: pd.DataFrame,
    flows: Floats,
    agreements: Floats,
    usual: pd.Series,
    year: int,
    gaps: Gaps,
) -> Floats:
    """Return the rates (sector, source, destination). `usual` is each country's mean rate in WDI.

    Agreements cut the general rate by as much as gives the importer's published applied rate.
    """
    countries = usual.index
    european = countries.isin(members("customs_unions", year).query("union == @_EU")["country"])
    in_eu = european & (countries != "TUR")  # it is in the customs union, but has rates of its own
    general = _by_product(files["mfn"], "tm_tax_wmfn", year, countries, in_eu)
    applied = _by_product(files["applied"], "tm_tax_wmps", year, countries, in_eu)
    for country, known in general["ind"].notna().items():
        how = "observed, by product" if known else "filled: WDI's mean, by the world's pattern"
        gaps.add(country, "tariffs", general["ind"][country] if known else usual[country], how)
    filled = pd.DataFrame(
        np.outer(usual, general.median() / general["alp"].median()), countries, general.columns
    )
    general["oil"] = general["oil"].fillna(
        general["ind"] * general["oil"].mean() / general["ind"].mean()
    )
    general = general.fillna(filled).clip(upper=_HIGHEST)

    poorest = countries.isin(members("least_developed", year)["country"])
    in_union = in_one_union(countries, year)
    free = np.maximum(in_union, np.outer(poorest, european))
    rates = np.zeros_like(flows)
    for c, products in enumerate(sectors["tariff"].fillna("").str.split()):
        if products:
            rate = general[products].mean(axis=1).to_numpy()
            spared = 1 - ratio(applied[products].mean(axis=1).fillna(0), rate, 1.0)
            outside = flows[c] * (1 - in_union)
            covered = ratio((outside * np.maximum(agreements, free)).sum(0), outside.sum(0))
            cut = np.clip(ratio(spared, covered, 1.0), _LEAST_CUT.get(products[0], 0.8), 1)
            # The EU's published means count its members' trade with each other, at a rate of zero.
            rate = np.where(in_eu, rate * flows[c][:, in_eu].sum() / outside[:, in_eu].sum(), rate)
            rates[c] = rate * (1 - cut * agreements) * (1 - free)
    return rates


def _by_product(
    path: Path, column: str, year: int, countries: pd.Index, in_eu: Flags
) -> pd.DataFrame:
    """Return the nearest year's rates. A member of the EU has only the union's."""
    table = read_columns(path, ("type_of_product",), ("geo_area", "year", column)).dropna()
    table["country"] = iso3(table["geo_area"]).mask(table["geo_area"] == _EU_CODE, _EU)
    table = nearest_first(table, year)
    rates = table.groupby(["country", "type_of_product"])[column].first().unstack() / 100
    own = rates.reindex(countries)
    own[in_eu] = rates.loc[_EU].to_numpy()
    return own
