"""One country's sectors, where only its totals are known. All are shares of its GDP."""

from typing import Any

import numpy as np
import pandas as pd

from opengidd.accounts.open.observed import Known, Sectors
from opengidd.accounts.open.supply import shared_out
from opengidd.core.arrays import Floats, shares

_MOST_EXPORTED = 0.85  # of a sector's output


def guessed_sectors(known: Known) -> Sectors:
    """Trade follows WDI's shares of goods, fuels and ores, and for the rest WIOD's pattern."""
    country, final, figures, detail, structure, assumed, gaps = known
    exports, imports, final = figures["exports"], figures["imports"], final.copy()
    goods = exports * figures["goods_exports"]
    minerals = goods * figures["mineral_exports"]
    kind = assumed["kind"].to_numpy()
    mining, services = kind == "mining", kind == "services"
    value_added = _value_added(figures, detail, kind, minerals)
    usual_output = value_added / (1 - structure.uses[:, :-3].sum(0) / structure.output)
    sold = usual_output * structure.exports / structure.output
    totals = (
        (mining, minerals),
        (services, exports - goods),
        (~mining & ~services, goods - minerals),
    )
    by_sector = shared_out(sold, *totals)

    # An exporting sector may use more inputs than usual. Beyond that, its exports pass to sectors
    # with room, and what none can make is taken to be re-exported.
    capacity = _MOST_EXPORTED * 1.5 * usual_output
    excess = np.maximum(by_sector - capacity, 0).sum()
    if excess > 0:
        by_sector = np.minimum(by_sector, capacity)
        spare = np.maximum(_MOST_EXPORTED * usual_output - by_sector, 0)
        passed = min(excess, 0.5 * spare.sum()) if exports < 0.6 else 0.0
        by_sector += passed * shares(spare)
        imports = max(imports - (excess - passed), 0.05)
        final[0] = 1 + imports - by_sector.sum() - final[1:].sum()
        how = (
            f"{passed:.2g} of GDP moved between sectors, {excess - passed:.2g} taken as re-exports"
        )
        gaps.add(country, "exports", by_sector.sum(), how)
    output = np.maximum(usual_output, by_sector / _MOST_EXPORTED)

    uses = shares(structure.uses + 1e-4 * structure.uses.sum(0), 0)
    uses = uses * np.append(output - value_added, final)
    demand = uses.sum(1)
    usual_imports = demand * structure.imports / structure.uses.sum(1)
    wanted = np.maximum(demand - output + by_sector, 0) / 2 + usual_imports
    bought = shared_out(
        wanted, (~services, figures["goods_imports"]), (services, 1 - figures["goods_imports"])
    )
    resources = assumed["resources"].to_numpy()
    return Sectors(value_added, output, by_sector, imports * bought, uses, resources)


def _value_added(figures: pd.Series, detail: pd.DataFrame, kind: Any, minerals: float) -> Floats:
    """WDI gives agriculture and industry; GDLD divides industry; services take the rest."""
    farm = figures["farm_share"]
    own = detail["labour"].to_numpy() + detail["capital"].to_numpy() + 1e-9
    industry, mining = min(figures["industry"], 0.85 - farm), kind == "mining"
    parts = own / (own @ (mining | (kind == "industry")))
    # GDLD pools small countries, so their own exports of `minerals` say more about their mines.
    mined = np.clip(
        max(parts @ mining * industry, 0.5 * minerals), 0.003 * industry, 0.85 * industry
    )
    totals = {
        "farming": farm,
        "mining": mined,
        "industry": industry - mined,
        "services": 1 - farm - industry,
    }
    weights = np.where(kind == "industry", np.maximum(parts, 0.02), parts)
    return shared_out(weights, *((kind == name, total) for name, total in totals.items()))
