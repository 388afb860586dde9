"""A projection's tables by sector, by buyer of fuel and by trade partner, for the output years."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.accounts.database import FINAL_BUYERS
from opengidd.accounts.energy import FUELS
from opengidd.cge.model import Model
from opengidd.cge.state import State
from opengidd.cge.trade import Trade
from opengidd.core.arrays import Floats, ratio

_SMALLEST_FLOW = 0.001  # millions of dollars


class Detail(NamedTuple):
    years: Collection[int] = ()
    traders: Collection[str] = ()
    """The regions whose trade is wanted by partner."""


def emissions(model: Model, state: State) -> Floats:
    """Return Mt of CO2 (r, source, buyer). The sources are `FUELS`, and then processes."""
    assert model.energy is not None
    accounts, prices = model.energy.accounts, state.prices
    spent = np.concatenate([state.demand.inputs, state.demand.final], axis=2)
    paid = np.concatenate([prices.costs.inputs.prices, prices.final.price], axis=2)
    by_fuel = np.array([accounts.of(fuel) for fuel in FUELS]) @ (
        model.energy.intensity * spent / np.exp(paid)
    )
    output = model.unpack(state.unknowns)["output"]
    processes = accounts.by_output * np.exp(output + state.given.fuel_use[:, None])
    return np.hstack([by_fuel, np.pad(processes, ((0, 0), (0, len(FINAL_BUYERS))))[:, None]])


def detailed_tables(
    model: Model, state: State, cost_of_living: Floats, traders: Collection[str]
) -> dict[str, pd.DataFrame]:
    tables = {"sectors": _sectors(model, state, cost_of_living)}
    if model.energy:
        sources = dict(
            zip((*FUELS, "processes"), emissions(model, state).swapaxes(0, 1), strict=True)
        )
        table = _by_region(model, "buyer", (*model.data.activities, *FINAL_BUYERS), sources)
        tables["emissions"] = table[table[list(sources)].any(axis=1)]
    if traders:
        tables["trade"] = _routes(model, state, traders)
    return tables


def _by_region(
    model: Model, key: str, names: Sequence[str], columns: Mapping[str, Floats]
) -> pd.DataFrame:
    regions = np.array(model.data.regions, object)
    rows = {
        "region": regions.repeat(len(names)),
        key: np.tile(np.array(names, object), len(regions)),
    }
    return pd.DataFrame(rows | {name: values.ravel() for name, values in columns.items()})


def _sectors(model: Model, state: State, cost_of_living: Floats) -> pd.DataFrame:
    base, prices, bought = model.benchmark, state.prices, state.demand.purchases
    sales, carried = base.home_sales + base.exports, np.zeros_like(base.exports)
    carried[:, model.data.margin_index] = state.trade.margins
    value = bought.domestic + carried * np.exp(prices.home)
    value += state.trade.exports * np.exp(prices.export)
    output = np.exp(state.supply.commodity)
    exported = base.exports.copy()
    exported[:, model.data.margin_index] += model.data.margin_supply
    columns = {
        "output": output,
        "price": ratio(value, sales * output * cost_of_living[:, None], 1.0),
        "exports": ratio(state.trade.exports + carried, exported, 1.0),
        "imports": ratio(bought.imported / np.exp(prices.trade.imports), base.imports, 1.0),
        "base_output": sales,
        "base_exports": exported,
        "base_imports": model.data.imports_cif.sum(1).T,
    }
    return _by_region(model, "sector", model.data.commodities, columns)


def _routes(model: Model, state: State, traders: Collection[str]) -> pd.DataFrame:
    data, home = model.data, state.prices.home
    # Always in the full form, since `SeparableTrade` leaves the routes out.
    prices = Trade.prices(model.trade, home, state.prices.export, state.given)
    imports = state.demand.purchases.imported / np.exp(prices.imports)
    index = ratio(imports, model.benchmark.imports, 1.0)
    volume = data.exports_fob * Trade.flows(model.trade, prices, home, index, state.given).shipped
    tariff = ratio(data.imports_basic, data.imports_cif, 1.0) * state.given.route_powers[1] - 1
    wanted, regions = np.isin(data.regions, list(traders)), np.array(data.regions, object)
    listed = (wanted[:, None] | wanted) & (data.exports_fob >= _SMALLEST_FLOW)
    s, d, c = np.nonzero(listed.transpose(1, 2, 0))
    return pd.DataFrame(
        {
            "source": regions[s],
            "destination": regions[d],
            "sector": np.array(data.commodities, object)[c],
            "exports": volume[c, s, d],
            "tariff": tariff[c, s, d],
        }
    )
