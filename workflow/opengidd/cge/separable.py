"""A quicker form of world trade, for accounts whose margins and elasticities are by commodity.

A good's price at the border then depends on its source alone. So no array by route changes while
a year is solved, and each sum over routes is a product of a fixed matrix and a vector.
"""

import numpy as np

from opengidd.accounts.database import Database
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.forms import ces
from opengidd.cge.trade import Trade, TradeFlows, TradePrices
from opengidd.core.arrays import Floats, ratio

_NO_ROUTES = np.empty(0)


class SeparableTrade(Trade):
    """It leaves `per_import` and `shipped` empty, unless the accounts or a new export tax need the
    full form."""

    def __init__(self, data: Database) -> None:
        super().__init__(data)
        elasticity, total = data.elasticities.import_source, data.imports_cif.sum((1, 2))
        self.goods_share = ratio(data.exports_fob.sum((1, 2)), total, 1.0)[:, None]
        """(c, 1) Of the value at the border."""
        self.transport_shares = ratio(data.margin_use.sum((2, 3)), total)[..., None]  # (m, c, 1)
        self.elasticity: Floats = elasticity[0][:, None]  # (c, 1)
        alike = [
            (data.exports_basic, data.exports_fob),
            (data.exports_fob, self.goods_share[..., None] * data.imports_cif),
            (data.margin_use, self.transport_shares[..., None] * data.imports_cif),
            (elasticity, elasticity[0]),
        ]
        near_one = (abs(elasticity - 1) < 0.1).any()
        self.gives_same_answers = not near_one and all(np.allclose(*p, 1e-12, 0) for p in alike)
        self._kept: dict[str, Floats] = {}

    def _matrices(self, given: Exogenous) -> tuple[Floats, Floats]:
        """Return each route's weight in the price of imports, and in shipments."""
        kept, tariff, cost = self._kept, given.import_tariff, given.trade_cost
        if kept.get("tariff") is not tariff or kept.get("cost") is not cost:
            dearer = np.exp((1 - self.elasticity[..., None]) * (tariff + cost))
            kept.update(tariff=tariff, cost=cost, prices=self.source_shares * dearer)
            kept["shipments"] = self.data.imports_cif * (dearer / np.exp(tariff))
        return kept["prices"], kept["shipments"]

    def prices(self, home: Floats, export: Floats, given: Exogenous) -> TradePrices:
        if not self.gives_same_answers or given.export_tax.any():
            return super().prices(home, export, given)
        data, power = self.data, 1 - self.elasticity
        margin = ces(home[:, data.margin_index].T, self.pool_shares, data.elasticities.margin)
        cif = self.goods_share * np.exp(export.T)
        cif += np.tensordot(np.exp(margin.price), self.transport_shares, 1)
        total = ((cif**power)[:, None] @ self._matrices(given)[0])[:, 0]
        return TradePrices(margin, cif, _NO_ROUTES, (np.log(total) / power).T.copy())

    def flows(
        self, prices: TradePrices, home: Floats, imports: Floats, given: Exogenous
    ) -> TradeFlows:
        if not self.gives_same_answers or given.export_tax.any():
            return super().flows(prices, home, imports, given)
        routes = self._matrices(given)[1]
        pull = imports.T * np.exp(self.elasticity * prices.imports.T)
        push = prices.cif**-self.elasticity
        sold = push * (routes @ pull[..., None])[..., 0]
        bought = pull * ((push * prices.cif)[:, None] @ routes)[:, 0]
        pool = (self.transport_shares * sold).sum((1, 2)) * np.exp(prices.margin.price)
        landed = self.benchmark_imports * imports * np.exp(prices.imports)
        return TradeFlows(
            shipped=_NO_ROUTES,
            exports=(self.goods_share * sold).T,
            margins=pool * prices.margin.shares.T / np.exp(home[:, self.data.margin_index]),
            fob_per_basic=np.ones_like(home),
            cif_per_basic=ratio(bought.T, landed, 1.0),
        )
