"""Which commodities are fuels and power, and the CO2 that each purchase of a fuel gives off."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from opengidd.accounts.database import FINAL_USERS, Database
from opengidd.core.arrays import Flags, Floats, shares
from opengidd.core.country_codes import KOSOVO
from opengidd.core.errors import listing
from opengidd.core.notes import Note, Weighty
from opengidd.drivers.published.codes import read_columns

FUELS = ("coal", "oil", "gas")
_NAMES = {
    "coal": "coal coa",
    "oil": "refining p_c oil_pcts oilpcts petroleum",
    "gas": "oilgas gas gdt natural_gas",
    "power": "electricity ely power",
    "crude": "oilgas oil crude crude_oil",
    "cement": "heavyindustry nmm en_int_ind",
}
"""Each kind's usual names, in the open accounts and in GTAP. Oil is burnt once it is refined."""


@dataclass(frozen=True)
class Energy:
    fuel_of: tuple[str, ...]
    """Each commodity's entry in `FUELS`, `power`, or nothing."""
    burnt: Flags
    """(c, u) Purchases for heat or power. What a refinery buys is its raw material."""
    by_purchase: Floats
    """(r, c, u) Mt of CO2 in the base year."""
    by_output: Floats
    """(r, a) The same from cement, flaring and other processes. They follow output, and fall with
    the same trend as the use of fuel."""
    elsewhere: float
    """The same from international transport, and from countries that no region holds."""

    def of(self, *kinds: str) -> Flags:
        return np.isin(self.fuel_of, kinds)


def read_co2(path: Path, year: int) -> pd.DataFrame:
    """Return the Global Carbon Project's Mt by country and source, in the nearest year."""
    code, sources = "iso 3166-1 alpha-3", (*FUELS, "cement", "flaring", "other")
    table = read_columns(path, (code,), ("year", *sources))
    table = table[table["year"] == min(year, table["year"].max())]
    return table.groupby(table[code].replace({"KSV": KOSOVO}))[[*sources]].sum()


def kinds_of(data: Database) -> dict[str, Flags]:
    """Mark each kind's commodities: by their names, or by the GTAP sectors that they hold."""
    held: dict[str, set[str]] = {name: set() for name in data.commodities}
    for code, name in data.original_commodities.items():
        held[name].add(code.lower().removeprefix("c_"))
    own = [held[name] or {name.lower().removeprefix("c_")} for name in data.commodities]
    names = {kind: set(usual.split()) for kind, usual in _NAMES.items()}
    wells = names["gas"] | names["crude"]
    found = {kind: np.array([codes <= usual for codes in own]) for kind, usual in names.items()}
    found["gas"] = np.array([codes <= wells and bool(codes & names["gas"]) for codes in own])
    found["cement"] = np.array([bool(codes & names["cement"]) for codes in own])
    return found


def missing_fuels(data: Database) -> list[str]:
    kinds = kinds_of(data)
    return [fuel for fuel in FUELS if not kinds[fuel].any()]


def with_emissions(
    data: Database, region_of: pd.Series, co2: pd.DataFrame
) -> tuple[Energy, list[Note]]:
    """Share each region's CO2 from a fuel among its buyers, by what they pay the seller."""
    kinds, product = kinds_of(data), data.main_product
    fuel_of = np.select([kinds[k] for k in (*FUELS, "power")], [*FUELS, "power"], "")
    refines = np.append(kinds["oil"][product], np.zeros(len(FINAL_USERS), bool))
    burnt = (fuel_of != "")[:, None] & ~refines
    bought = (data.domestic_basic + data.imported_basic) * burnt
    by_region = (
        co2.groupby(region_of.reindex(co2.index)).sum().reindex(list(data.regions)).fillna(0)
    )
    by_purchase = np.zeros_like(bought)
    for fuel in FUELS:
        own = (bought * (fuel_of == fuel)[:, None]).reshape(len(bought), -1)
        by_purchase += (shares(own) * by_region[[fuel]].to_numpy()).reshape(bought.shape)

    def among(activities: Flags, *sources: str) -> Floats:
        weights = data.costs * (activities + 1e-9)  # without such an activity, all of them
        return shares(weights) * by_region[list(sources)].sum(axis=1).to_numpy()[:, None]

    by_output = among(kinds["cement"][product], "cement", "other")
    by_output += among((kinds["gas"] | kinds["crude"])[product], "flaring")
    elsewhere = co2.loc["WLD"].sum() - by_purchase.sum() - by_output.sum()
    lacking = by_region.index[by_region.sum(axis=1) == 0]
    notes = []
    if len(lacking):
        message = Weighty(f"No emissions for {listing(lacking)}; taken as zero.")
        notes.append(Note("climate", "", message))
    return Energy(tuple(fuel_of), burnt, by_purchase, by_output, float(elsewhere)), notes
