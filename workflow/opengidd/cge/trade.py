"""World trade: the only block that links regions commodity by commodity."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from opengidd.accounts.database import Database
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.forms import Nest, benchmark_shares, ces
from opengidd.core.arrays import Floats, ratio


class TradePrices(NamedTuple):
    margin: Nest  # pt (m), and each region's share of the pool (m, r)
    fob: Floats  # pfob (c, s, d), as an index
    cif: Floats  # pcif (c, s, d), as an index
    landed: Floats  # (c, s, d) log price, after tariffs, of a unit that arrives
    imports: Floats  # pms (r, c)


class TradeFlows(NamedTuple):
    """What each region needs to know of the others. Dollar amounts are at benchmark prices."""

    shipped: Floats  # qxs (c, s, d), as an index
    exports: Floats  # (r, c)
    margins: Floats  # (r, m) sales to the transport pool
    fob_per_basic: Floats  # (r, c) the mean power of export taxes
    cif_per_basic: Floats  # (r, c) one over the mean power of tariffs


@dataclass(frozen=True)
class Trade:
    data: Database
    source_shares: Floats
    fob_shares: Floats
    margin_shares: Floats
    pool_shares: Floats
    export_slope: Floats
    """Roughly, the own-price elasticity of export demand (r, c). Only the solver's steps use it."""

    def prices(self, home: Floats, export: Floats, given: Exogenous) -> TradePrices:
        """Carry prices from the exporter to the importer. Margins per unit shipped are fixed."""
        elasticities = self.data.elasticities
        margin = ces(home[:, self.data.margin_index].T, self.pool_shares, elasticities.margin)
        fob = np.exp(export.T[:, :, None] + given.export_tax)
        cif = self.fob_shares * fob + np.tensordot(np.exp(margin.price), self.margin_shares, 1)
        landed = np.log(cif) + given.import_tariff + given.trade_cost
        imports = ces(landed, self.source_shares, elasticities.import_source.T).price.T
        return TradePrices(margin, fob, cif, landed, imports)

    def flows(
        self, prices: TradePrices, home: Floats, export: Floats, imports: Floats, given: Exogenous
    ) -> TradeFlows:
        """Share each region's imports (a quantity index) among sources, and add up the exports."""
        data = self.data
        dearer = prices.landed - prices.imports.T[:, None]
        elasticity = data.elasticities.import_source.T[:, None]
        shipped = imports.T[:, None] * np.exp(
            np.minimum(given.trade_cost - elasticity * dearer, 500)
        )
        exports = np.einsum("csd,csd->sc", data.exports_basic, shipped)
        fob = (data.exports_fob * shipped * prices.fob).sum(2).T
        cif = (data.imports_cif * shipped * prices.cif).sum(1).T
        pool = np.tensordot(data.margin_use, shipped, 3) * np.exp(prices.margin.price)
        return TradeFlows(
            shipped=shipped,
            exports=exports,
            margins=pool * prices.margin.shares.T / np.exp(home[:, data.margin_index]),
            fob_per_basic=ratio(fob, exports * np.exp(export), 1.0),
            cif_per_basic=ratio(
                cif, data.imported_basic.sum(2) * imports * np.exp(prices.imports), 1.0
            ),
        )


def calibrate_trade(data: Database) -> Trade:
    sources = benchmark_shares(data.imports_basic, 1)
    fob_shares = ratio(data.exports_fob, data.imports_cif, 1.0)
    # A dearer source loses to the other sources, and the import bundle loses to home goods.
    bought = data.purchases.sum(2)
    against_home = data.elasticities.armington * ratio(data.domestic_paid.sum(2), bought)
    slope = fob_shares * (
        (1 - sources) * data.elasticities.import_source.T[:, None]
        + sources * against_home.T[:, None]
    )
    return Trade(
        data=data,
        source_shares=sources,
        fob_shares=fob_shares,
        margin_shares=ratio(data.margin_use, data.imports_cif),
        pool_shares=benchmark_shares(data.margin_supply.T, 1),
        export_slope=(slope * benchmark_shares(data.exports_basic, 2)).sum(2).T,
    )
