"""Read each country's fuels and power in volumes, and the world's prices."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from opengidd.accounts.energy import FUELS
from opengidd.accounts.open.figures import nearest_first
from opengidd.core.country_codes import country_code
from opengidd.core.errors import InputError
from opengidd.drivers.published.codes import read_columns
from opengidd.files.published import converted

_SPELLINGS = {"Congo": "COG", "Timor": "TLS", "Russian Federation & USSR": "RUS"}
USES = (
    "electricity and heat",
    "manufacturing and construction",
    "transport",
    "buildings",
    "other fuel combustion",
)
_PRICES = {
    "oil": ("Oil crude prices since 1861", 1),
    "oil_in_2023_dollars": ("Oil crude prices since 1861", 2),
    "gas_shipped": ("Gas Prices ", 1),  # to Japan
    "gas_piped": ("Gas Prices ", 5),  # in the United Kingdom
    "gas_at_home": ("Gas Prices ", 7),  # in the United States
    "coal": ("Coal & Uranium - Prices", 3),  # in north-west Europe
}
"""The sheet and column of each: dollars a barrel, a million Btu, and a tonne."""


def read_energy(
    files: Mapping[str, Path], co2: pd.DataFrame, year: int
) -> tuple[dict[str, pd.DataFrame], pd.Series]:
    """Return each of `Volumes` by country, from the nearest year that has it, and the prices."""
    production = [f"{fuel} production (twh)" for fuel in FUELS]
    generation = [f"electricity from {fuel} (twh)" for fuel in FUELS]
    generation.append("electricity generation (twh)")
    prices = converted(files["prices"], lambda: _prices(files["prices"]), "prices")
    tables = {
        "co2": co2[list(FUELS)],
        "uses": _nearest(files["by_sector"], USES, year),
        "production": _nearest(files["production"], production, year),
        "generation": _nearest(files["generation"], generation, year),
    }
    return tables, nearest_first(prices, year).bfill().iloc[0]


def _nearest(path: Path, columns: Sequence[str], year: int) -> pd.DataFrame:
    """The files name their countries, and mix in regions, which are left out."""
    table = nearest_first(read_columns(path, ("entity",), ("year", *columns)), year)
    codes = {name: _SPELLINGS.get(name) or country_code(name) for name in table["entity"].unique()}
    return table.groupby(table["entity"].map(codes))[list(columns)].first()


def _prices(path: Path) -> pd.DataFrame:
    try:
        sheets = pd.read_excel(
            path, [*{s for s, _ in _PRICES.values()}], header=None, engine="calamine"
        )
    except ValueError as error:
        raise InputError(f"{path}: {error}. Use the published file.") from None
    found = {}
    for name, (sheet, column) in _PRICES.items():
        cells = sheets[sheet][[0, column]].apply(pd.to_numeric, errors="coerce").dropna()
        found[name] = cells.set_index(0)[column]
    return pd.DataFrame(found).rename_axis("year").reset_index()
