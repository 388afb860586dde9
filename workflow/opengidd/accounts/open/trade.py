"""Bilateral trade: each region's exports and imports, joined by RAS on a gravity prior."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.accounts.open.figures import Gaps
from opengidd.accounts.ras import ras
from opengidd.core.arrays import Floats, ratio, shares

_UNSEEN = 0.02
"""A route with no recorded trade keeps this part of the usual intensity, so RAS can use it."""
_MOST_RAISED = 2.0
"""How far tariffs outside trade agreements may exceed a country's mean tariff."""


class WorldTrade(NamedTuple):
    fob: Floats  # (c, s, d)
    cif: Floats
    transport: Floats  # (r) services sold to the world pool


def route_priors(
    routes: pd.DataFrame,
    region_of: pd.Series,
    area: pd.Series,
    regions: tuple[str, ...],
    gaps: Gaps,
) -> tuple[Floats, Floats]:
    """Return each route's trade per unit of GDP at both ends, and its share under an agreement.

    A route that was not observed takes the intensity between the two World Bank regions (`area`).
    """
    ends = ["source", "destination"]
    routes = routes[routes[ends].isin(region_of.index).all(axis="columns")]
    routes = routes.assign(covered=routes["agreement"] * routes["mass"])

    def totals(group: pd.Series) -> pd.DataFrame:
        return routes.groupby([routes[end].map(group) for end in ends])[
            ["flow", "mass", "covered"]
        ].sum()

    def square(values: pd.Series, names: list[str]) -> Floats:
        return values.unstack().reindex(index=names, columns=names).to_numpy(float)

    own, wide = totals(region_of), totals(area)
    usual = square(wide["flow"] / wide["mass"], [area.get(region, "") for region in regions])
    usual = np.nan_to_num(usual, nan=routes["flow"].sum() / routes["mass"].sum())
    seen = square(own["flow"] / own["mass"], list(regions))
    for r in np.flatnonzero(np.isnan(seen).all(1)):
        gaps.add(regions[r], "trade partners", np.nan, "those of its region")
    prior = np.where(np.isnan(seen), usual, seen + _UNSEEN * usual)
    prior[np.diag_indices(len(regions) - 1)] = 0  # only the last, the rest of the world, is several
    return prior, np.nan_to_num(square(own["covered"] / own["mass"], list(regions)))


def world_trade(
    regions: tuple[str, ...],
    exports: Floats,
    imports: Floats,
    sectors: pd.DataFrame,
    priors: Floats,
) -> WorldTrade:
    """Keep each region's exports (r, c), and its total imports. `priors` are (c, s, d)."""
    margins, carrier = sectors["margin"].to_numpy(), sectors["carries"].argmax()
    sold, names = exports / (1 - margins), list(sectors.index)
    transport = shares(exports[:, carrier]) * (sold - exports).sum()
    sold[:, carrier] -= transport
    imports = ras(imports, imports.sum(1), sold.sum(0), regions, names, "World imports")
    cif = np.array(
        [
            ras(priors[c], sold[:, c], imports[:, c], regions, regions, f"World trade in {name}")
            for c, name in enumerate(names)
        ]
    )
    return WorldTrade(cif * (1 - margins)[:, None, None], cif, transport)


def mean_rates(goods: Floats, spared: Floats, tariffs: Floats) -> Floats:
    """Return rates that raise each region's `tariffs` on the part of its `goods` not `spared`."""
    dutiable = (goods * (1 - spared)).sum((0, 1))
    rate = np.minimum(ratio(tariffs, dutiable), _MOST_RAISED * ratio(tariffs, goods.sum((0, 1))))
    return (goods > 0) * (1 - spared) * rate
