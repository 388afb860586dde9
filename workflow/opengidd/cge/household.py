"""The regional household: how income goes to private spending, government and saving."""

from typing import NamedTuple

import numpy as np

from opengidd.accounts.database import GOVERNMENT, PRIVATE, Database
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.forms import benchmark_shares, nonzero
from opengidd.core.arrays import Floats


class Budget(NamedTuple):
    """Dollars (r)."""

    private: Floats
    government: Floats
    saving: Floats

    def with_saving(self, saving: Floats) -> "Budget":
        """Save another amount, and cut the two kinds of spending in proportion."""
        scale = 1 + (self.saving - saving) / (self.private + self.government)
        return Budget(self.private * scale, self.government * scale, saving)


class CdeDemand(NamedTuple):
    shares: Floats  # (r, c)
    share_changes: Floats  # (r, c) in logs
    cost_elasticity: Floats  # UELASPRIV (r): of spending to utility
    gap: Floats  # (r) zero where utility is what the spending buys


class Household:
    def __init__(self, data: Database) -> None:
        purchases = data.purchases
        private = purchases[..., PRIVATE]
        self.benchmark = Budget(private.sum(1), purchases[..., GOVERNMENT].sum(1), data.saving)
        self.shares = benchmark_shares(private, 1)
        self.substitution = nonzero(data.elasticities.cde_substitution)
        self.expansion = data.elasticities.cde_expansion

    def cde(self, prices: Floats, spending_per_head: Floats, utility: Floats) -> CdeDemand:
        """Evaluate the constant difference of elasticities, in which utility is implicit."""
        exponent = self.substitution * (
            self.expansion * utility[:, None] + prices - spending_per_head[:, None]
        )
        shares = self.shares * np.exp(exponent)
        total = shares.sum(1)
        shares /= total[:, None]
        gap = (self.shares * np.expm1(exponent) / self.substitution).sum(1) / total
        changes = exponent - np.log(total)[:, None]
        return CdeDemand(shares, changes, (shares * self.expansion).sum(1), gap)

    def cde_budget(self, income: Floats, cost_elasticity: Floats) -> Budget:
        """Split income by Cobb-Douglas. Private utility grows dearer as necessities give way."""
        private, government, saving = self.benchmark
        private = private * (self.shares * self.expansion).sum(1) / cost_elasticity
        scale = income / (private + government + saving)
        return Budget(private * scale, government * scale, saving * scale)

    def fixed_budget(self, income: Floats) -> Budget:
        """Split income in its benchmark shares."""
        return Budget(*(part * income / sum(self.benchmark) for part in self.benchmark))

    def eles_shares(self, private: Floats, prices: Floats, given: Exogenous) -> Floats:
        """Return budget shares: subsistence, and fixed shares of the spending above it."""
        needs = given.subsistence * np.exp(prices + given.population[:, None]) / private[:, None]
        return needs + given.marginal_share * (1 - needs.sum(1, keepdims=True))

    def income_elasticities(self, shares: Floats) -> Floats:
        """Return those that the database's CDE parameters imply at these budget shares."""
        b, e = self.substitution, self.expansion

        def mean(values: Floats) -> Floats:
            return (shares * values).sum(1, keepdims=True)

        return (e * b - mean(e * b)) / mean(e) + 1 - b + mean(b)

    def fit_eles(
        self, spending: Floats, prices: Floats, population: Floats, supernumerary_share: float
    ) -> tuple[Floats, Floats]:
        """Return the subsistence and marginal shares that give this private spending.

        Saving is left to the closure. As one more good of the system, its marginal share would be
        twice its average share, which is near one in some regions and far below zero in others.
        """
        total = spending.sum(1, keepdims=True)
        shares = spending / total
        marginal = benchmark_shares(shares * np.maximum(self.income_elasticities(shares), 0), 1)
        needs = spending - marginal * supernumerary_share * total
        return needs / np.exp(prices + population[:, None]), marginal
