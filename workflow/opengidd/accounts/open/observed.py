"""One country's sectors, where its trade and its energy are observed. All are shares of its GDP."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.accounts.database import PRIVATE
from opengidd.accounts.open import fuels
from opengidd.accounts.open.figures import Gaps
from opengidd.core.arrays import Flags, Floats, ratio, shares
from opengidd.drivers.open_data import InputStructure

_MOST_TRADED = 0.9
"""Of a sector's output that is exported, and of a good's use that is imported."""
_MOST_STRETCHED = 2.0
"""An exporter that assembles imported parts has up to so many times the usual output."""
_RENT_LIMITS = (0.08, 0.82)  # of a mine's output
_LEAST_SERVICES = 0.12
_OF_HOUSEHOLDS = {"transport": 0.4, "buildings": 0.7, "power": 0.3}
"""Roughly their part of the world's use. It is averaged with what WIOD has for the country."""


class Sectors(NamedTuple):
    value_added: Floats
    output: Floats
    exports: Floats
    imports: Floats
    uses: Floats
    """A prior for each user's purchases."""
    resources: Floats
    """Their share of each sector's value added."""


class Observed(NamedTuple):
    exports: Floats
    imports: Floats
    energy: fuels.Balance
    own_detail: bool
    """Whether GDLD shows the country singly."""


class Known(NamedTuple):
    """One country's totals and patterns, with the table of sectors and that of the gaps filled."""

    country: str
    final: Floats
    figures: pd.Series
    detail: pd.DataFrame
    structure: InputStructure
    sectors: pd.DataFrame
    gaps: Gaps


def observed_sectors(known: Known, seen: Observed) -> Sectors:
    """Mines and energy have their observed sizes. The other sectors share WDI's totals by GDLD, and
    by what demand and trade call for at WIOD's coefficients."""
    country, final, figures, detail, structure, sectors, gaps = known
    kind, at, count = sectors["kind"].to_numpy(), sectors.index.get_loc, len(sectors)
    energy, minerals = sectors.index.get_indexer(fuels.SECTORS), at("Minerals")
    mining, fitted = kind == "mining", (kind != "mining") & ~sectors.index.isin(fuels.SECTORS)
    exports, imports = seen.exports.copy(), seen.imports.copy()
    recorded = shares((detail["labour"] + detail["capital"]).to_numpy() + 1e-9)
    inputs = structure.uses + 1e-4 * structure.uses.sum(0)
    inputs += 1e-9 * inputs.sum(1, keepdims=True)  # for an industry that the country lacked then
    inputs[mining] /= mining.sum()  # WIOD has one industry for all of them
    usual = 1 - ratio(inputs[:, :count].sum(0), structure.output)

    output: Floats = np.zeros(count)
    value_added: Floats = np.zeros(count)
    output[energy] = seen.energy.output
    mined = 2 * recorded[minerals] - exports[minerals] if seen.own_detail else 0
    output[minerals] = exports[minerals] / _MOST_TRADED + np.clip(mined, 0.002, 0.02)
    rents = _rents(output * sectors["resources"].to_numpy(), output, figures["rents"])
    value_added[mining] = (rents + output)[mining] / 2
    value_added[energy[1]] = fuels.REFINING_VALUE_ADDED * output[energy[1]]
    value_added[energy[3]] = seen.energy.power_value_added
    room = min((0.85 - _LEAST_SERVICES - figures["farm_share"]) / value_added.sum(), 1.0)
    value_added, rents = room * value_added, room * rents
    if not np.isclose(rents.sum(), figures["rents"]):
        how = f"WDI's are {figures['rents']:.3g}; any more than mines can pay are those of land"
        gaps.add(country, "rents", rents.sum(), how)

    mixes = shares(inputs, 0)
    called = _called_for(mixes, usual, final, output, (exports, imports), fitted)
    weight = 0.5 if seen.own_detail else 0.25
    sizes = (usual * called) ** (1 - weight) * recorded**weight
    value_added = _divided(value_added, sizes, usual * exports, kind, fitted, figures, detail)

    most = np.where(fitted, _MOST_TRADED * _MOST_STRETCHED * value_added / usual, np.inf)
    if (again := np.maximum(exports - most, 0)).any():
        exports -= again
        own = np.minimum(again, 0.9 * imports)
        imports -= own
        imports[fitted] *= max(1 - (again - own).sum() / imports[fitted].sum(), 0.1)
        gaps.add(country, "exports", exports.sum(), f"{again.sum():.2g} of GDP taken as re-exports")
    output[fitted] = np.maximum(value_added / usual, exports / _MOST_TRADED)[fitted]

    parts = np.where(fitted, output - value_added / usual, 0)
    uses = mixes * np.append(output - value_added - parts, final)
    uses[np.diag_indices(count)] += parts
    uses = _with_energy(uses, seen.energy, sectors)
    return Sectors(value_added, output, exports, imports, uses, rents / value_added)


def _rents(usual: Floats, output: Floats, total: float) -> Floats:
    """Scale the mines' usual rents to WDI's, which also count forests."""
    scaled = usual * min(total / usual.sum(), 1.8)
    return np.clip(scaled, *np.outer(_RENT_LIMITS, output * (usual > 0)))


def _called_for(
    mixes: Floats,
    usual: Floats,
    final: Floats,
    output: Floats,
    trade: tuple[Floats, Floats],
    fitted: Flags,
) -> Floats:
    """Return the output of the `fitted` sectors that meets demand, after exports and imports."""
    for _ in range(20):
        demand = mixes @ np.append((1 - usual) * output, final)
        made = demand + trade[0] - np.minimum(trade[1], _MOST_TRADED * demand)
        output = np.where(fitted, made, output)
    return output


def _divided(
    known: Floats,
    sizes: Floats,
    exported: Floats,
    kind: Floats,
    fitted: Flags,
    figures: pd.Series,
    detail: pd.DataFrame,
) -> Floats:
    """Add the other sectors' value added to the `known`. `exported` is that in their exports."""
    farm, factories = kind == "farming", fitted & (kind == "industry")
    building = detail["building"].sum() / (detail["labour"] + detail["capital"]).sum()
    industry = figures["industry"] - min(building, 0.45 * figures["industry"])
    room = 1 - _LEAST_SERVICES - figures["farm_share"] - known.sum()
    total = min(max(industry - known.sum(), 0.4 * sizes @ factories), room)
    made = total * shares(sizes * factories)
    needed = np.maximum(made, factories * exported / (_MOST_TRADED * _MOST_STRETCHED))
    made = shares(needed) * min(needed.sum(), 1.3 * total + 0.01, room)
    others = known + made + farm * figures["farm_share"]
    return others + (1 - others.sum()) * shares(sizes * (kind == "services"))


def _with_energy(uses: Floats, balance: fuels.Balance, sectors: pd.DataFrame) -> Floats:
    """Replace the rows of energy. Within a use, buyers share a fuel as they do energy in WIOD."""
    users, rows = np.eye(uses.shape[1]), sectors.index.get_indexer(fuels.SECTORS)
    refined, power = uses[rows[1]], uses[rows[3]]

    def among(names: str, weights: Floats, households: float = 0) -> Floats:
        chosen = users[sectors.index.get_indexer(names.split())].sum(0)
        if not households:
            return shares(chosen * weights)
        as_in_wiod = shares((chosen + users[PRIVATE]) * weights)
        usual = (1 - households) * shares(chosen * weights) + households * users[PRIVATE]
        return (as_in_wiod + usual) / 2

    buyers = [
        users[rows[3]],
        among("Minerals Food Textiles HeavyIndustry Manufactures", refined + power),
        among("Transport Services", refined, _OF_HOUSEHOLDS["transport"]),
        among("Services", power, _OF_HOUSEHOLDS["buildings"]),
        among("Agriculture Transport Services", refined),
    ]
    firms = " ".join(sectors.index.drop("Electricity"))
    bought = np.vstack([balance.by_use @ buyers, among(firms, power, _OF_HOUSEHOLDS["power"])])
    bought[2] = (1 - balance.crude) * bought[2] + balance.crude * users[rows[1]]
    bought *= (balance.output - balance.exports + balance.imports)[:, None]
    others = uses.copy()
    others[rows] = 0
    others[sectors.index.get_loc("Minerals"), rows] *= 0.01  # to WIOD, their fuel comes from mines
    budgets = uses.sum(0)
    others = shares(others, 0) * np.maximum(budgets - bought.sum(0), 0.1 * budgets)
    others[rows] = bought
    return others
