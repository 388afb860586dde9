"""What households receive in transfers, and spend on food and energy, at each rank."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, ndtri

from opengidd.core.arrays import Floats, ratio, totals_by

_FIFTHS = np.linspace(0.1, 0.9, 5)
_REMITTED = np.array([0.7, 0.9, 1.0, 1.05, 1.05])
"""Remittances' share in the welfare of each fifth, over the national one. It is our assumption."""
_FOR_THE_OLD = 5.0
"""A person over 65 receives so many times what others do, as in Mexico's and Chile's surveys."""
_MOST = 0.95
_POOREST, _LEVELS_OFF = 2.0, np.array([60.0, 25.0])
"""Dollars a day. In the budget surveys, the shares of food and of energy change with a country's
mean only between these."""


def engel_scale(mean: Floats | float) -> Floats:
    """Return log mean welfare as it bears on food and on energy, on a last axis."""
    return np.log(np.clip(np.asarray(mean)[..., None], _POOREST, _LEVELS_OFF))


class ByRank(NamedTuple):
    """One country's."""

    public: Floats
    """The share of public transfers in the welfare of each fifth."""
    remittances: float
    """Their share of all welfare."""
    levels: Floats
    slopes: Floats
    """Of the log odds of food's and energy's shares, in the normal score of the rank."""
    with_growth: Floats
    """The change in those levels with `engel_scale`, from `mean`."""
    mean: float

    def richer(self, now: float, then: float) -> Floats:
        """Return the change in the levels between two means."""
        return self.with_growth * (engel_scale(now) - engel_scale(then))

    def budget_shares(self, ranks: Floats, mean: float) -> Floats:
        """Return (record, food and energy)."""
        levels = self.levels + self.richer(mean, self.mean)
        return expit(levels + ndtri(ranks.clip(0.01, 0.99))[:, None] * self.slopes)

    def receipts(self, ranks: Floats, held: Floats, old: Floats) -> "Receipts":
        """`held` is each record's part of all welfare, and `old` its share of members over 65."""
        fifth = np.minimum(5 * ranks, 4).astype(int)
        abroad = self.remittances * np.interp(ranks, _FIFTHS, _REMITTED)
        public = np.interp(ranks, _FIFTHS, self.public) * (1 + (_FOR_THE_OLD - 1) * old)
        wanted = self.public * totals_by(fifth, held, 5)
        for _ in range(5):
            public *= ratio(wanted, totals_by(fifth, held * public, 5))[fifth]
            public = np.minimum(public, _MOST - abroad)
        return Receipts(public + abroad, abroad / (public + abroad))


class Receipts(NamedTuple):
    """By household of the survey."""

    share: Floats | None
    """Of transfers in welfare, unless the survey reports them."""
    remitted: Floats
    """The part of its transfers that comes from abroad."""
