"""The model's parameters, calibrated to a SAM (equations 2.30 and 2.31).

In the base, the exchange rate, world prices, factor prices, the composite goods' prices and the
domestic good's producer price are 1.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import log_softmax, logsumexp

from opengidd.core.arrays import Floats, ratio, shares
from opengidd.core.errors import InputError
from opengidd.two_sector.settings import FACTORS, GOODS, SECTORS, TwoSectorSettings


class Policy(NamedTuple):
    """Everything that an experiment can change."""

    foreign_transfers: float
    export_price: float
    final_import_price: float
    intermediate_import_price: float
    sales_tax: float
    export_tax: float
    final_tariff: float
    intermediate_tariff: float


@dataclass(frozen=True)
class Composite:
    """A CES aggregate of imports and the domestic good (2.6). Arrays are in that order."""

    elasticity: float
    base_prices: Floats
    base_quantities: Floats

    @property
    def base_supply(self) -> float:
        return float(self.base_prices @ self.base_quantities)

    def cheapest_mix(self, prices: Floats) -> tuple[float, Floats]:
        """Return the unit cost (2.12), and what goes into one unit (2.7, 2.8)."""
        if self.base_supply == 0:
            return 1.0, np.zeros(2)
        weights = self.base_prices * self.base_quantities / self.base_supply
        rises, power = np.log(prices / self.base_prices), 1 - self.elasticity
        if abs(power) < 1e-8:  # Cobb-Douglas
            log_cost = weights @ rises
        else:
            log_cost = np.log(weights @ np.exp(power * rises)) / power
        mix = weights / self.base_prices * np.exp(self.elasticity * (log_cost - rises))
        return float(np.exp(log_cost)), mix

    def primal_parameters(self) -> tuple[Floats, float]:
        """Return the share parameters, beta and 1 - beta, and the scale, B."""
        used = self.base_quantities > 0
        logs, rho = np.log(self.base_quantities[used]), 1 / self.elasticity - 1
        log_beta = log_softmax(np.log(self.base_prices[used]) + logs / self.elasticity)
        beta = np.zeros(2)
        beta[used] = np.exp(log_beta)
        log_mix = beta[used] @ logs if abs(rho) < 1e-8 else -logsumexp(log_beta - rho * logs) / rho
        return beta, float(self.base_supply / np.exp(log_mix))


@dataclass(frozen=True)
class Transfers:
    """Each group keeps its base amount, and takes a share of any change in the total."""

    base: Floats
    share: Floats

    def divide(self, total: float) -> Floats:
        return self.base + self.share * (total - self.base.sum())


class Model:
    """The parameters for which a checked SAM is the equilibrium."""

    def __init__(self, sam: pd.DataFrame, settings: TwoSectorSettings) -> None:
        self.groups, sectors, goods = list(settings.households), list(SECTORS), list(GOODS)
        factors: Floats = sam.loc[list(FACTORS), sectors].to_numpy()
        inputs: Floats = sam.loc["intermediate", sectors].to_numpy()
        output = np.array([sam.loc["export", "world"], factors[:, 1].sum() + inputs[1]])
        self.base_factors = factors  # (factor, sector)
        self.cost_shares = shares(factors, 0)  # (factor, sector) alpha
        self.productivity: Floats = output / (factors**self.cost_shares).prod(0)  # (sector) A
        self.intermediate_use: Floats = inputs / output  # (sector) a2

        export_tax, sales_tax = sam.loc["government", sectors].to_numpy() / output
        imports = sam.loc["world", goods].to_numpy()
        tariffs = ratio(sam.loc["government", goods].to_numpy(), imports)
        home = sam.loc["domestic", goods].to_numpy() / (1 + sales_tax)
        self.final, self.intermediate = (
            Composite(
                getattr(settings.elasticities, good),
                np.array([1 + tariffs[g], 1 + sales_tax]),
                np.array([imports[g], home[g]]),
            )
            for g, good in enumerate(GOODS)
        )
        earned = sam.loc[self.groups, list(FACTORS)].to_numpy()
        self.ownership = shares(earned, 0)  # (group, factor) theta
        self.foreign = _transfers(sam, settings, "world", "foreign_share")
        self.government = _transfers(sam, settings, "government", "government_share")
        self.base = Policy(self.foreign.base.sum(), 1.0, 1.0, 1.0, sales_tax, export_tax, *tariffs)


def _transfers(sam: pd.DataFrame, settings: TwoSectorSettings, payer: str, key: str) -> Transfers:
    base = sam.loc[list(settings.households), payer].to_numpy()
    given = {name: getattr(group, key) for name, group in settings.households.items()}
    if all(share is None for share in given.values()):
        if base.size == 1:
            return Transfers(base, np.ones(1))
        if (base > 0).any() != (base < 0).any():
            return Transfers(base, shares(base))
    if lacking := [name for name, share in given.items() if share is None]:
        raise InputError(
            f"two_sector.households.{lacking[0]}: add '{key}'. Every group needs it, unless none "
            f"has it and the SAM shows how payments from '{payer}' are shared."
        )
    share = np.array(list(given.values()))
    if abs(share.sum() - 1) > 1e-6:
        raise InputError(
            f"two_sector.households: '{key}' adds up to {share.sum():.7g}. Make it add up to 1."
        )
    return Transfers(base, shares(share))
