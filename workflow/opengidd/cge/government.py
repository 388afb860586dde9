"""The revenue that a scenario adds to its baseline's, and what it pays for.

Added revenue is what taxes raise beyond the baseline's share of what firms pay for factors.
Households bear all of it, and it goes whole to its chosen use.
"""

from dataclasses import replace
from typing import NamedTuple, get_args

import numpy as np

from opengidd.accounts.database import Database
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.household import Budget
from opengidd.cge.investment import Allocation
from opengidd.cge.settings import Revenue
from opengidd.core.arrays import Floats

USES = get_args(Revenue)


class TaxBase(NamedTuple):
    """Dollars (r)."""

    earned: Floats
    """By factors, after every tax."""
    paid: Floats
    """For factors, by firms: GDP without the taxes on products."""


def tax_base(data: Database, quantity: Floats, earned: Floats, paid: Floats) -> TaxBase:
    """The arguments are log indices of the factors that are offered, and of their prices."""
    return TaxBase(
        np.einsum("rfa,rfa->r", data.factor_earned, np.exp(quantity + earned)),
        np.einsum("rfa,rfa->r", data.factor_paid, np.exp(quantity + paid)),
    )


def with_usual_taxes(given: Exogenous, gdp: Floats, base: TaxBase, border: Floats) -> Exogenous:
    """Return the givens under which this GDP has no added revenue in it.

    `border` is as `State.border_taxes`.
    """
    return replace(
        given, taxes_per_paid=(gdp - base.earned) / base.paid, gdp_per_paid=gdp / base.paid - border
    )


def spend(
    budget: Budget, allocation: Allocation, unshared: Floats, by_use: Floats
) -> tuple[Budget, Allocation]:
    """Give households what the usual shares left out, and spend the revenue (r, `USES`)."""
    _, _, government, investment = by_use.T
    private = budget.private + unshared - government - investment
    saving = budget.saving + investment
    return (
        Budget(private, budget.government + government, saving),
        allocation._replace(net_investment=allocation.net_investment + investment, saving=saving),
    )
