"""An implicit, directly additive demand system, for any number of households at once.

Goods are the last axis. Parameters and prices broadcast against spending, so one call can serve
many countries. Below the cost of subsistence the paper defines nothing. There, a household buys
the part of the subsistence bundle that it can afford, and its utility is minus infinity.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from opengidd.core.arrays import Floats, ratio
from opengidd.core.errors import ConvergenceError

GOODS = ("food", "other_goods", "services")


@dataclass(frozen=True, eq=False)
class Aidads:
    alpha: Floats
    """Shares of discretionary spending at subsistence."""
    beta: Floats
    """The same as spending grows without bound."""
    gamma: Floats
    """Subsistence quantities."""
    kappa: Floats

    def __getitem__(self, index: object) -> Self:
        """Select, or add, leading axes of the parameters."""
        parts = (self.alpha, self.beta, self.gamma, self.kappa)
        return type(self)(*(np.asarray(part[index]) for part in parts))  # type: ignore[call-overload]

    def in_units(self, per_old_unit: float) -> Self:
        """Return the same preferences, with spending and quantities counted in another unit."""
        kappa = self.kappa + np.log(per_old_unit)
        return replace(self, gamma=self.gamma * per_old_unit, kappa=kappa)

    def discretionary_shares(self, utility: ArrayLike) -> Floats:
        poor, rich = _blend(utility)
        return self.alpha * poor[..., None] + self.beta * rich[..., None]

    def subsistence(self, prices: ArrayLike) -> Floats:
        return np.asarray((self.gamma * np.asarray(prices)).sum(-1))

    def expenditure(self, prices: ArrayLike, utility: ArrayLike) -> Floats:
        """Return the least spending that buys this utility."""
        return self.subsistence(prices) + np.exp(self._log_spare(np.log(prices), utility)[0])

    def utility(self, prices: ArrayLike, spending: ArrayLike) -> Floats:
        """Solve the defining equation (A.4) by Newton's method, kept within a bracket."""
        spare = np.asarray(spending, float) - self.subsistence(prices)
        log_prices = np.log(np.asarray(prices, float)) + np.zeros(self.alpha.shape[-1])
        wanted = np.log(np.where(spare > 0, spare, 1.0))
        high = wanted - self.kappa - log_prices.min(-1) + 1e-9
        low = wanted - self.kappa - log_prices.max(-1) - np.log(self.alpha.shape[-1]) - 1e-9
        utility = (low + high) / 2
        for _ in range(100):
            reached, slope = self._log_spare(log_prices, utility)
            excess = reached - wanted
            low, high = np.where(excess < 0, utility, low), np.where(excess > 0, utility, high)
            newton = utility - excess / slope
            utility = np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
            if not (np.abs(excess) > 1e-12).any():
                return np.where(spare <= 0, -np.inf, utility)
        raise ConvergenceError("AIDADS utility did not converge. Check demand.parameters.")

    def demand(self, prices: ArrayLike, spending: ArrayLike) -> Floats:
        """Return quantities (equation 1)."""
        spending, least = np.asarray(spending, float), self.subsistence(prices)
        afforded = np.minimum(ratio(spending, least, 1.0), 1)
        spare = spending - afforded * least
        shares = self.discretionary_shares(self.utility(prices, spending))
        return self.gamma * afforded[..., None] + shares * spare[..., None] / np.asarray(prices)

    def budget_shares(self, prices: ArrayLike, spending: ArrayLike) -> Floats:
        """Spending must be positive."""
        spent = self.demand(prices, spending) * np.asarray(prices)
        return spent / np.asarray(spending)[..., None]

    def cost_of_living(self, old: ArrayLike, new: ArrayLike, spending: ArrayLike) -> Floats:
        """Return what the utility of this spending at old prices costs at new ones, as a ratio."""
        spending, least = np.asarray(spending, float), self.subsistence(old)
        # Without subsistence terms, the poorest spend by alpha alone.
        by_alpha = np.exp((self.alpha * np.log(np.divide(new, old))).sum(-1))
        destitute = np.where(least > 0, ratio(self.subsistence(new), least), by_alpha)
        cost = self.expenditure(new, self.utility(old, spending))
        return np.where(spending > least, ratio(cost, spending), destitute)

    def marginal_shares(self, prices: ArrayLike, spending: ArrayLike) -> Floats:
        """Spending must be above subsistence."""
        utility = self.utility(prices, spending)
        discretionary = self.discretionary_shares(utility)
        (poor, rich), slope = _blend(utility), self._log_spare(np.log(prices), utility)[1]
        return discretionary + (self.beta - self.alpha) * (poor * rich / slope)[..., None]

    def is_regular(self, prices: ArrayLike) -> bool:
        """Tell whether, at these prices, more utility always costs more."""
        levels = np.linspace(-12, 12, 97).reshape(-1, *[1] * (self.alpha.ndim - 1))
        return bool((self._log_spare(np.log(prices), levels)[1] > 0).all())

    def _log_spare(self, log_prices: Floats, utility: ArrayLike) -> tuple[Floats, Floats]:
        """Return log spending above subsistence, and its derivative in utility.

        Goods are taken one at a time, since NumPy is slow along an axis of three.
        """
        poor, rich = _blend(utility)
        log_prices = log_prices + np.zeros(self.alpha.shape[-1])
        price = slope = np.zeros(())
        for good in range(log_prices.shape[-1]):
            alpha, beta = self.alpha[..., good], self.beta[..., good]
            share = alpha * poor + beta * rich
            term = log_prices[..., good] - np.log(np.maximum(share, 1e-300))
            price, slope = price + share * term, slope + (beta - alpha) * term
        return self.kappa + np.asarray(utility, float) + price, 1 + poor * rich * slope


def _blend(utility: ArrayLike) -> tuple[Floats, Floats]:
    """Return the weights of alpha and of beta. Every config loads this module, so not by SciPy."""
    odds = np.exp(np.minimum(np.asarray(utility, float), 700))
    poor = 1 / (1 + odds)
    return poor, odds * poor


def aidads(alpha: ArrayLike, beta: ArrayLike, gamma: ArrayLike, kappa: ArrayLike) -> Aidads:
    """Build preferences, with alpha and beta each scaled to add up to one."""
    alpha, beta, gamma, kappa = (np.asarray(each, float) for each in (alpha, beta, gamma, kappa))
    return Aidads(
        alpha / alpha.sum(-1, keepdims=True), beta / beta.sum(-1, keepdims=True), gamma, kappa
    )
