"""One country's balance of each fuel and of power, in dollars.

A fuel's use is its CO2 times a world price for each tonne, so that a carbon price means about as
much everywhere. Trade gives exports, and production says how much of the use is met at home.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.accounts.energy import FUELS
from opengidd.accounts.open.figures import Gaps
from opengidd.accounts.open.read_energy import USES
from opengidd.accounts.ras import ras
from opengidd.core.arrays import Floats, ratio, shares

SECTORS = ["Coal", "Refining", "OilGas", "Electricity"]
"""Those that sell `FUELS`, and then power. The arrays here follow them."""
CRUDE_SHARE, REFINING_VALUE_ADDED = 0.7, 0.1
"""Of a refinery's output. Its other costs include bringing the fuel to its buyers."""
_CO2_PER_UNIT = {"coal": 2.4, "oil": 0.34, "gas": 0.053}
"""Tonnes, for a tonne, a barrel and a million Btu. A fifth of a barrel goes to chemicals and to
international transport, and so is paid for without being burnt in the country."""
_UNITS_PER_MWH = {"coal": 0.143, "oil": 0.62, "gas": 3.412}
_CO2_PER_MWH = np.array([1.0, 0.75, 0.45])
"""Of power from each fuel."""
_POWER_COSTS = np.array([[40, 65], [25, 20]])
"""Value added, and inputs other than fuel, for a MWh with fuel and without: dollars of 2023 in a
rich country. They are assumed, and include the grid."""
_USUAL_FUELS = np.array([[0.45, 0.25, 0.3], [0.001, 0.97, 0.03], [0.1, 0.3, 0.6], [0.1, 0.7, 0.2]])
"""Roughly the world's mix in each of `USES` after power. RAS fits it to each country."""
_LEAST, _MOST_OF_GDP, _MOST_OF_IMPORTS = 0.01, 0.15, 0.6
_RICH = 50_000


class Balance(NamedTuple):
    """Shares of GDP."""

    output: Floats
    exports: Floats
    imports: Floats
    by_use: Floats
    """(fuel, `USES`): the share of each fuel that is burnt there."""
    crude: float
    """The part of OilGas's sales at home that refineries take."""
    power_value_added: float


class Volumes(NamedTuple):
    co2: Floats
    """Mt, by `FUELS`."""
    uses: Floats
    """Mt, by `USES`."""
    production: Floats
    """TWh, by `FUELS`."""
    generation: Floats
    """TWh from each of `FUELS`, and in all."""


def volumes(
    tables: Mapping[str, pd.DataFrame], gdp: pd.Series, region: pd.Series, gaps: Gaps
) -> dict[str, Volumes]:
    """A country that a file lacks has its region's median for each dollar of GDP, and no wells."""
    filled = []
    for item in Volumes._fields:
        own = tables[item].reindex(gdp.index).fillna(0).clip(lower=0)
        known = own.any(axis=1) | (item == "production")
        per_dollar = own[known].div(gdp[known], axis=0)
        usual = per_dollar.groupby(region).median().reindex(region[gdp.index])
        guessed = usual.fillna(per_dollar.median()).to_numpy() * gdp.to_numpy()[:, None]
        filled.append(own.where(known, guessed, axis=0).to_numpy())
        for country in gdp.index[~known]:
            gaps.add(country, f"energy: {item}", np.nan, "filled: its region's, for its GDP")
    return {country: Volumes(*(each[n] for each in filled)) for n, country in enumerate(gdp.index)}


def fuel_values(own: Volumes, prices: pd.Series) -> tuple[Floats, Floats]:
    """Return the use and the production of each fuel, in millions of dollars.

    Gas is cheap where it is found, and costs what Europe and Japan pay where it is not.
    """
    units = own.production * [_UNITS_PER_MWH[fuel] for fuel in FUELS]
    burnt = own.co2 / [_CO2_PER_UNIT[fuel] for fuel in FUELS]
    traded = (prices["gas_shipped"] + prices["gas_piped"]) / 2
    near = (prices["gas_at_home"] + traded) / 2
    home = min(units[2], burnt[2])
    use = [burnt[0] * prices["coal"], burnt[1] * prices["oil"] / CRUDE_SHARE]
    use.append(home * near + (burnt[2] - home) * traded)
    gas = home * near + (units[2] - home) * traded
    return np.array(use), np.array([units[0] * prices["coal"], units[1] * prices["oil"], gas])


def energy_balance(
    country: str,
    figures: pd.Series,
    own: Volumes,
    prices: pd.Series,
    exports: Floats,
    imports: Floats,
    all_imports: float,
    gaps: Gaps,
) -> Balance:
    """`exports` and `imports` are as trade data have them, and `all_imports` those of all goods.
    `figures` are the national ones."""
    gdp, per_head = figures["gdp"], figures["per_head"]
    use, produced = (each / gdp for each in fuel_values(own, prices))
    use = np.maximum(use, 1e-6)
    paid = min(_MOST_OF_GDP / use.sum(), 1.0)  # where fuel is so cheap, it is below world prices
    use *= paid

    # Refineries are as large as imports leave room for, and as the crude that there is allows.
    wells = max(produced[1:].sum() - exports[2], 0)
    most = 1.3 * (wells + imports[2] - 0.8 * use[2]) / CRUDE_SHARE - exports[1]
    refined = np.clip(min(use[1] - imports[1], most), _LEAST * use[1], (1 - _LEAST) * use[1])
    crude = CRUDE_SHARE * (refined + exports[1])
    needed = use + np.array([0, 0, crude])
    at_home = np.array([produced[0] - exports[0], refined, wells])
    # Production is valued roughly, so it gives way to the imports that are reported.
    at_home = np.clip(needed - imports[:3], *np.outer([0.7, 1.4], np.maximum(at_home, 0)))
    at_home = np.clip(
        np.maximum(at_home, (needed - 2 * imports[:3]) * (at_home > _LEAST * needed)),
        _LEAST * needed,
        (1 - _LEAST) * needed,
    )
    bought = needed - at_home
    afforded = min(_MOST_OF_IMPORTS * all_imports / bought.sum(), 1.0)
    bought *= afforded
    if min(paid, afforded) < 1:
        how = "the price of its fuel, over the world's; limited by GDP or by its imports"
        gaps.add(country, "energy: prices", paid * (at_home + bought).sum() / needed.sum(), how)

    by_use = _by_use(country, own)
    dollars = prices["oil"] / prices["oil_in_2023_dollars"] * min(per_head / _RICH, 1) ** 0.2
    with_fuel = min(own.generation[:3].sum(), own.generation[3])
    value_added, inputs = dollars * _POWER_COSTS @ [with_fuel, own.generation[3] - with_fuel] / gdp
    power = value_added + inputs + (use * ratio(at_home + bought, needed)) @ by_use[:, 0]
    short = max(exports[3] / 0.9 - power, 1e-5)
    return Balance(
        np.append(at_home + exports[:3], power + short),
        exports,
        np.append(bought, min(imports[3], 0.03)),
        by_use,
        crude / needed[2],
        value_added + short,
    )


def _by_use(country: str, own: Volumes) -> Floats:
    """Power stations burn what their mix implies, and half as much again at most, for heat."""
    co2, implied = own.co2 + 1e-9, own.generation[:3] * _CO2_PER_MWH
    uses = shares(own.uses + 1e-3 * own.uses.sum() + 1e-12) * co2.sum()
    power = min(uses[0], 1.5 * np.minimum(implied, co2).sum() + 1e-9 * uses[0])
    uses[:2] = power, uses[1] + uses[0] - power
    prior = np.column_stack([shares(implied + 0.01 * co2), *_USUAL_FUELS])
    return shares(ras(prior, co2, uses, FUELS, USES, f"Fuels of {country}", 1e-6))
