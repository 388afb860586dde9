"""Who sells which goods to whom: ITPD-E's industries, completed and brought up to date by BACI.

Only shares are taken from here. Each country's totals are WDI's.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.accounts.open.figures import Gaps
from opengidd.core.arrays import Flags, Floats, ratio, shares
from opengidd.drivers.published.codes import read_columns
from opengidd.files.published import converted

_FIRST, _WHOLE = 2000, 2019
"""ITPD-E's first year, and the only one in which we have all of farming and manufacturing."""
_PUBLISHED = {
    "Coal": ["coal"],
    "OilGas": ["oil_gas"],
    "Minerals": ["iron_ore", "other_mining"],
    "Refining": ["refined"],
    "Electricity": ["electricity"],
}
_SCALED_UP = {
    "Food": (["fish", "oils", "other_food"], 1.9),
    "Textiles": (["apparel"], 2.6),
    "HeavyIndustry": (["steel", "other_metals"], 1.5),
}
"""The industries that we have of each, and the multiple of them that is surely the sector's."""
_MADE = [*_SCALED_UP, "Manufactures"]
_OF_THE_REST = np.array([[0, 1.0], [0, 0.3], [0.2, 0.6]])
"""Each one's weight in other manufactures: a constant, and a multiple of its share so far."""
_UNSEEN = 1e-3
"""The part of a country's exports that is spread by GDP, so that every route can be used."""


class GoodsTrade(NamedTuple):
    flows: dict[str, Floats]
    """By sector: (source, destination), in millions of dollars, roughly."""
    agreements: Floats
    """1 where ITPD-E knows of a trade agreement in 2019, and NaN where it lacks the pair."""


def goods_trade(
    files: Mapping[str, Path],
    gdp: pd.Series,
    exports: pd.DataFrame,
    year: int,
    recent: float,
    gaps: Gaps,
) -> GoodsTrade:
    """`exports` are WDI's, by country and year. `recent` is the weight of BACI's partners."""
    countries, nearest = gdp.index, int(np.clip(year, _FIRST, _WHOLE))

    def industries(names: list[str], when: int) -> Floats:
        return np.sum([_industry(files[name], when, countries) for name in names], axis=0)

    def since(when: int) -> Floats:
        """What brings each country's exports from that year to the base year."""
        known = exports.reindex(index=countries, columns=[when, year]).to_numpy()
        growth = ratio(known[:, 1], known[:, 0], np.nan)
        return np.where(np.isfinite(growth), growth, np.nanmedian(growth))[:, None]

    farm, agreements = _whole(files["agriculture"], countries)
    made = _whole(files["manufactures"], countries)[0]
    baci = _baci(files["baci"], files["baci_countries"], countries)
    primary = {name: industries(parts, _WHOLE) for name, parts in _PUBLISHED.items()}
    sure = np.array([times * industries(parts, _WHOLE) for parts, times in _SCALED_UP.values()])
    farm, made = _completed(
        farm, made - primary["Refining"], baci, np.sum([*primary.values()], axis=0), sure
    )
    flows = {"Agriculture": farm} | dict(zip(_MADE, _split(made, sure, farm), strict=True))
    flows = {name: each * since(_WHOLE) for name, each in flows.items()}
    flows |= {
        name: industries(parts, nearest) * since(nearest) for name, parts in _PUBLISHED.items()
    }

    stacked = _on_recent_partners(np.array(list(flows.values())), baci, recent)
    usual = (
        shares(stacked.sum((1, 2)))[:, None, None] * shares(gdp.to_numpy()) * (1 - np.eye(len(gdp)))
    )
    sold = stacked.sum((0, 2))[:, None]
    stacked += usual * np.where(sold > 0, _UNSEEN * sold, 1.0)
    for country, itpd, known in zip(countries, _listed(agreements), _listed(baci), strict=True):
        how = {
            (True, True): f"observed: ITPD-E, with a weight of {recent:.2g} on BACI's partners",
            (True, False): "observed: ITPD-E",
            (False, True): "partners observed (BACI); the mix is filled from twelve industries",
            (False, False): "filled: twelve industries of ITPD-E, and partners' GDP",
        }
        gaps.add(country, "trade in goods", np.nan, how[itpd, known])
    return GoodsTrade(dict(zip(flows, stacked, strict=True)), agreements)


def _listed(table: Floats) -> Flags:
    return np.asarray(~np.isnan(table).all(1))


def _square(values: pd.Series, countries: pd.Index) -> Floats:
    """A row with one country at both ends is its domestic sales."""
    table = values.unstack().reindex(index=countries, columns=countries).to_numpy(float)
    return table * (1 - np.eye(len(countries)))


def _industry(path: Path, year: int, countries: pd.Index) -> Floats:
    ends = ("exporter_iso3", "importer_iso3")

    def of_year() -> pd.DataFrame:
        table = read_columns(path, ends, ("year", "trade"))
        return table[(table["year"] == year) & (table["trade"] > 0)]

    flows = converted(path, of_year, str(year)).groupby(list(ends))["trade"].sum()
    return np.nan_to_num(_square(flows, countries))


def _whole(path: Path, countries: pd.Index) -> tuple[Floats, Floats]:
    table = read_columns(path, ("exporter", "importer"), ("trade", "rta"))
    table = table.set_index(["exporter", "importer"])
    return _square(table["trade"], countries), _square(table["rta"], countries)


def _baci(path: Path, labels: Path, countries: pd.Index) -> Floats:
    """Return millions of dollars. Rows and columns are numbered, and a blank is no trade."""
    codes = read_columns(labels, ("iso3",), ())["iso3"].to_numpy()
    columns = tuple(f"export_ij{number + 1}" for number in range(len(codes)))
    table = read_columns(path, (), columns).fillna(0).set_axis(codes).set_axis(codes, axis=1)
    return _square(table.stack() / 1000, countries)


def _completed(
    farm: Floats, made: Floats, baci: Floats, primary: Floats, sure: Floats
) -> tuple[Floats, Floats]:
    """Fill the routes that ITPD-E's totals lack, with what BACI has beyond the fuels and ores.

    An exporter that it lacks sells farm goods as others do who sell as much food.
    """
    known = ~np.isnan(farm)
    level = np.nansum((farm + made + primary) * ~np.isnan(baci)) / np.nansum(baci * known)
    rest = np.where(
        np.isnan(baci), sure.sum(0), np.maximum(level * baci - primary, sure.sum(0) / 2)
    )
    own_farm, own_made = np.nansum(farm, 1), np.nansum(np.maximum(made, 0), 1)
    food = sure[0].sum(1)
    per_food = np.median(ratio(own_farm, food)[known.any(1)])
    guess = np.minimum(ratio(per_food * food, rest.sum(1)), 0.4)
    part = np.where(known.any(1), ratio(own_farm, own_farm + own_made), guess)[:, None]
    farm = np.where(known, farm, part * rest)
    made = np.where(known, np.maximum(made, 0), (1 - part) * rest)
    return farm, made


def _split(made: Floats, sure: Floats, farm: Floats) -> Floats:
    """Divide manufactures among `_MADE`. What is not sure goes by each exporter's specialisation,
    in which farm exports point to food."""
    sure = sure * np.minimum(ratio(made, sure.sum(0), 1.0), 1)
    so_far = ratio(sure.sum(2), made.sum(1))
    other = np.maximum(1 - so_far.sum(0), 0)
    so_far[0] += ratio(farm.sum(1), (farm + made).sum(1))
    weights = shares(np.vstack([_OF_THE_REST[:, :1] + _OF_THE_REST[:, 1:] * so_far, other]), 0)
    rest = np.maximum(made - sure.sum(0), 0)
    return np.concatenate([sure, [np.zeros_like(made)]]) + weights[..., None] * rest


def _on_recent_partners(flows: Floats, baci: Floats, weight: float) -> Floats:
    """Move each exporter's partners towards BACI's, and keep its mix of goods."""
    pairs, known = flows.sum(0), ~np.isnan(baci)
    recent = shares(np.nan_to_num(baci)) * (pairs * known).sum(1, keepdims=True)
    wanted = np.where(known, (1 - weight) * pairs + weight * recent, pairs)
    sold = flows.sum(2, keepdims=True)
    flows = flows + 0.1 * shares(sold, 0) * np.maximum(wanted - pairs, 0)  # for new routes
    for _ in range(10):
        flows = flows * ratio(wanted, flows.sum(0))
        flows = flows * ratio(sold, flows.sum(2, keepdims=True))
    return flows
