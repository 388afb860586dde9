"""Each buyer's choice between the domestic and the imported variety."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from opengidd.accounts.database import Database
from opengidd.cge.forms import Blend, ces_pair
from opengidd.core.arrays import Floats, Ints, ratio


class Purchases(NamedTuple):
    """Spending by a group of buyers (r, c), at basic prices."""

    domestic: Floats
    imported: Floats


@dataclass(frozen=True)
class Buyers:
    """Some of a region's users (r, c, u)."""

    shares: tuple[Floats, Floats]
    elasticity: Floats
    domestic_untaxed: Floats
    imported_untaxed: Floats
    """The part of spending that reaches the seller, in the benchmark."""

    def of(self, commodities: Ints) -> "Buyers":
        """Return the same buyers, of some commodities only."""
        others = (self.elasticity, self.domestic_untaxed, self.imported_untaxed)
        shares = (self.shares[0][:, commodities], self.shares[1][:, commodities])
        return Buyers(shares, *(values[:, commodities] for values in others))

    def blend(self, domestic: Floats, imported: Floats) -> Blend:
        """Return the price of the composite (pfa, ppa, pga, pia) and each variety's share."""
        return ces_pair(domestic, imported, self.shares, self.elasticity)

    def purchases(
        self, spending: Floats, blend: Blend, taxes: tuple[Floats, Floats] | None = None
    ) -> Purchases:
        """Split spending between the varieties, net of the taxes on them."""
        domestic, imported = self.domestic_untaxed, self.imported_untaxed
        if taxes is not None:
            domestic, imported = domestic / np.exp(taxes[0]), imported / np.exp(taxes[1])
        return Purchases(
            np.einsum("rcu,rcu,rcu->rc", spending, blend.first, domestic),
            np.einsum("rcu,rcu,rcu->rc", spending, blend.second, imported),
        )


def calibrate_buyers(data: Database, users: slice) -> Buyers:
    domestic, imported = data.domestic_paid[..., users], data.imported_paid[..., users]
    bought = domestic + imported
    return Buyers(
        shares=(ratio(domestic, bought, 0.5), ratio(imported, bought, 0.5)),
        elasticity=data.elasticities.armington[..., None],
        domestic_untaxed=ratio(data.domestic_basic[..., users], domestic),
        imported_untaxed=ratio(data.imported_basic[..., users], imported),
    )
