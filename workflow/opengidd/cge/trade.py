"""World trade: the only block that links regions commodity by commodity."""

from typing import NamedTuple

import numpy as np

from opengidd.accounts.database import Database
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.forms import Nest, benchmark_shares, ces, ces_changes
from opengidd.core.arrays import Floats, ratio
from opengidd.core.threads import for_each

_CACHED_CELLS = 30_000
"""Routes are priced a few commodities at a time, so that they stay in the processor's cache."""


class TradePrices(NamedTuple):
    margin: Nest  # pt (m), and each region's share of the pool (m, r)
    cif: Floats  # pcif (c, s, d), as an index
    per_import: Floats  # (c, s, d) index of shipments for each unit of the import bundle
    imports: Floats  # pms (r, c)


class TradeFlows(NamedTuple):
    """What each region needs to know of the others. Dollar amounts are at benchmark prices."""

    shipped: Floats  # qxs (c, s, d), as an index
    exports: Floats  # (r, c)
    margins: Floats  # (r, m) sales to the transport pool
    fob_per_basic: Floats  # (r, c) the mean power of export taxes
    cif_per_basic: Floats  # (r, c) one over the mean power of tariffs


class Trade:
    def __init__(self, data: Database) -> None:
        self.data = data
        self.source_shares = benchmark_shares(data.imports_basic, 1)
        self.fob_shares = ratio(data.exports_fob, data.imports_cif, 1.0)
        self.margin_shares = ratio(data.margin_use, data.imports_cif)
        self.pool_shares = benchmark_shares(data.margin_supply.T, 1)
        self.benchmark_imports: Floats = data.imported_basic.sum(2)
        # A dearer source loses to the other sources, and the import bundle loses to home goods.
        bought = data.purchases.sum(2)
        against_home = data.elasticities.armington * ratio(data.domestic_paid.sum(2), bought)
        slope = self.fob_shares * (
            (1 - self.source_shares) * data.elasticities.import_source.T[:, None]
            + self.source_shares * against_home.T[:, None]
        )
        self.export_slope: Floats = (slope * benchmark_shares(data.exports_basic, 2)).sum(2).T
        """Roughly, export demand's own-price elasticity (r, c). Only the solver's steps use it."""

    def prices(self, home: Floats, export: Floats, given: Exogenous) -> TradePrices:
        """Carry prices from the exporter to the importer. Margins per unit shipped are fixed."""
        elasticities = self.data.elasticities
        margin = ces(home[:, self.data.margin_index].T, self.pool_shares, elasticities.margin)
        transport, at_home = np.exp(margin.price), np.exp(export.T)[..., None]
        shape = self.fob_shares.shape
        export_tax, tariff, trade_cost = (
            np.broadcast_to(each, shape) for each in (*given.route_powers, given.trade_cost)
        )
        cif, per_import, imports = np.empty(shape), np.empty(shape), np.empty(shape[:2])
        step = max(1, _CACHED_CELLS // (shape[1] * shape[2]))

        def price_routes(first: int) -> None:
            c = slice(first, first + step)
            cif[c] = self.fob_shares[c] * export_tax[c] * at_home[c]
            cif[c] += np.einsum("m,mcsd->csd", transport, self.margin_shares[:, c])
            landed = cif[c] * tariff[c]
            imports[c], share = ces_changes(
                np.log(landed) + trade_cost[c],
                self.source_shares[c],
                elasticities.import_source.T[c],
            )
            per_import[c] = share * np.exp(imports[c])[:, None] / landed

        for_each(price_routes, range(0, shape[0], step), cif.size)
        return TradePrices(margin, cif, per_import, imports.T.copy())

    def flows(
        self, prices: TradePrices, home: Floats, imports: Floats, given: Exogenous
    ) -> TradeFlows:
        """Share each region's imports (a quantity index) among sources, and add up the exports."""
        data = self.data
        shipped = np.ascontiguousarray(imports.T)[:, None] * prices.per_import
        export_tax = np.broadcast_to(given.route_powers[0], shipped.shape)
        exports = np.einsum("csd,csd->sc", data.exports_basic, shipped)
        fob = np.einsum("csd,csd,csd->sc", data.exports_fob, shipped, export_tax)
        cif = np.einsum("csd,csd,csd->dc", data.imports_cif, shipped, prices.cif)
        pool = np.tensordot(data.margin_use, shipped, 3) * np.exp(prices.margin.price)
        return TradeFlows(
            shipped=shipped,
            exports=exports,
            margins=pool * prices.margin.shares.T / np.exp(home[:, data.margin_index]),
            fob_per_basic=ratio(fob, exports, 1.0),
            cif_per_basic=ratio(
                cif, self.benchmark_imports * imports * np.exp(prices.imports), 1.0
            ),
        )
