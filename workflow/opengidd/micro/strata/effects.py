"""The change in poverty: estimated by elasticities, and found by repricing every household."""

from typing import NamedTuple

import numpy as np

from opengidd.core.arrays import Floats, ratio, totals_by
from opengidd.micro.strata.households import STRATA, TRANSFERS, Stratified
from opengidd.micro.strata.parameters import AtLine
from opengidd.micro.strata.prices import Prices

EFFECTS = ("earnings_effect", "tax_effect", "living_cost_effect")
_NOISE = 1e-5
"""Percent changes below this are the solver's rounding, and have no sign."""


def real_income_terms(line: AtLine, change: Prices) -> Floats:
    """Return the log change of real income at the line, by stratum and `EFFECTS`.

    Earnings are before tax and, like the cost of living, relative to net national income. The
    replacement tax falls on factors, so not on transfers.
    """
    income = np.log(change.national_income)
    tax = np.full(change.earnings.size, -np.log(change.after_tax_share))
    tax[TRANSFERS] = 0
    earnings = np.log(change.earnings) + tax - income
    living = np.full(tax.size, np.log(change.cost_at(line.dollars)) - income)
    return line.earnings_shares @ np.column_stack([earnings, -tax, -living])


def estimate(line: AtLine, change: Prices) -> Floats:
    """Equation 6: the percent change in each stratum's headcount, by `EFFECTS`."""
    return -100 * line.elasticity[:, None] * real_income_terms(line, change) + 0.0  # not -0.0


def reprice(homes: Stratified, change: Prices) -> Floats:
    """Return each household's real welfare at the new prices, with its endowments fixed."""
    return (homes.welfare + homes.sources @ (change.earnings - 1)) / change.cost_at(homes.welfare)


def recount(homes: Stratified, line: AtLine, repriced: Floats) -> list[Floats]:
    """Count the people who fall below the line, net of those who rise above it.

    A sample's headcount moves in steps, so a small shock moves it by nothing or by one whole
    household. The same count is therefore also averaged over all lines in the stratum's window,
    evenly in logs. That average is continuous, and equation 6 is its first derivative.
    Returns, by stratum, the count, its average, and the surveyed households that cross either way.
    """
    low, high = line.low[homes.stratum], line.high[homes.stratum]

    def lines_above(welfare: Floats) -> Floats:
        return ratio(np.log(high / np.clip(welfare, low, high)), np.log(high / low))

    crossed = (repriced < line.dollars).astype(float) - (homes.welfare < line.dollars)
    averaged = np.where(high > low, lines_above(repriced) - lines_above(homes.welfare), crossed)
    parts = (homes.people * crossed, homes.people * averaged, crossed != 0)
    return [totals_by(homes.stratum, part, len(STRATA)) for part in parts]


class Summary(NamedTuple):
    """Section 4's AV, AAV and SC."""

    average: float
    average_absolute: float
    sign_consistency: float


def summarise(changes: Floats) -> Summary:
    """Summarise countries' percent changes. With no change anywhere, sign consistency is zero."""
    average, absolute = float(changes.mean()), float(np.abs(changes).mean())
    return Summary(average, absolute, average / absolute if absolute > _NOISE else 0.0)
