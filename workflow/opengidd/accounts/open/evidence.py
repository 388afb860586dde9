"""Each country's trade by sector and its energy, and the routes and tariffs between countries."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.accounts.open import fuels
from opengidd.accounts.open.figures import Gaps
from opengidd.accounts.open.goods import goods_trade
from opengidd.accounts.open.observed import Observed
from opengidd.accounts.open.read_energy import read_energy
from opengidd.accounts.open.tariffs import tariff_rates
from opengidd.core.arrays import Floats, ratio, shares
from opengidd.drivers.open_data import InputStructure, OpenData

_BACI_FROM, _BACI = 2011, 2023
"""BACI's weight in the partners rises between these base years, since scenarios lie after both."""
_AGREEMENTS_FROM = 2013
"""For earlier base years, CEPII's list of agreements is nearer than ITPD-E's."""
_MOST_SOLD = 1.5
"""Of a fuel's production. What a country sells beyond that, it has only passed on."""
_AS_MINED = np.array([[1, 0], [0, 1], [0, 1]])
"""Adds coal, oil and gas up to Coal and OilGas."""


class Sources(NamedTuple):
    files: Mapping[str, Path]
    co2: pd.DataFrame
    hindsight: bool
    """Whether trade of 2023 may be used for more than gaps. A backcast does without."""


class Evidence(NamedTuple):
    countries: dict[str, Observed]
    flows: Floats
    """(sector, source, destination), by country."""
    tariffs: Floats


def gather_evidence(
    sources: Sources,
    data: OpenData,
    figures: pd.DataFrame,
    structures: Mapping[str, InputStructure],
    year: int,
    gaps: Gaps,
) -> Evidence:
    """`figures` are the national ones, with each country's `gdp`, `per_head` and `region`."""
    sectors, gdp, countries = data.sectors, figures["gdp"], figures.index
    recent = float(np.interp(year, [_BACI_FROM, _BACI], [0, 1])) if sources.hindsight else 0.0
    sold = data.figures["goods_exports"].unstack()
    goods = goods_trade(sources.files, gdp, sold, year, recent, gaps)
    tables, prices = read_energy(sources.files, sources.co2, year)
    volumes = fuels.volumes(tables, gdp, figures["region"], gaps)

    services = sectors["kind"].eq("services").to_numpy()
    rows = sectors.index.get_indexer(fuels.SECTORS)
    flows = np.array(
        [goods.flows.get(name, np.zeros((len(gdp), len(gdp)))) for name in sectors.index]
    )
    totals = {
        side: (figures[side] * figures[f"goods_{side}"]).to_numpy()
        for side in ("exports", "imports")
    }
    exports = shares(flows.sum(2), 0) * totals["exports"]
    most = np.full_like(exports, np.inf)
    values = np.array([fuels.fuel_values(volumes[c], prices) for c in countries])
    used, produced = (values @ _AS_MINED).transpose(1, 2, 0) / gdp.to_numpy()
    reported = flows[rows[[0, 2]]].sum(2) / gdp.to_numpy()
    most[rows[[0, 2]]] = np.minimum(
        np.maximum(reported, produced - used / 2), _MOST_SOLD * produced
    )
    exports = shares(np.minimum(exports, most + 1e-3 * exports), 0) * totals["exports"]
    for _ in range(10):
        flows *= ratio(totals["imports"] * gdp, flows.sum((0, 1)))
        flows *= ratio(exports * gdp.to_numpy(), flows.sum(2))[..., None]
    imports = shares(flows.sum(1), 0) * totals["imports"]

    found, others = {}, ~services & ~sectors.index.isin(fuels.SECTORS)
    for n, (country, own) in enumerate(figures.iterrows()):
        out, into, bought = exports[:, n], imports[:, n], totals["imports"][n]
        balance = fuels.energy_balance(
            country, own, volumes[country], prices, out[rows], into[rows], bought, gaps
        )
        into = shares(into * others) * (bought - balance.imports.sum())
        into[rows] = balance.imports
        usual = structures[country]
        out = out + shares((usual.exports + 1) * services) * (own["exports"] - totals["exports"][n])
        into += shares((usual.imports + 1) * services) * (own["imports"] - bought)
        found[country] = Observed(out, into, balance, country not in data.borrowed)

    # No file has trade in services by partner. It is taken to follow that in goods, both ways.
    pairs = flows.sum(0)
    flows[services] = pairs + pairs.T
    older = data.routes.groupby(["source", "destination"])["agreement"].max().unstack()
    agreements = older.reindex(index=countries, columns=countries).fillna(0).to_numpy()
    if year >= _AGREEMENTS_FROM:
        agreements = np.fmax(goods.agreements, agreements)
    rates = tariff_rates(sources.files, sectors, flows, agreements, figures["tariff"], year, gaps)
    return Evidence(found, flows, rates)
