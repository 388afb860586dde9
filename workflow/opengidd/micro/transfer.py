"""A transfer to households, paid for by a flat tax; and what it would cost to undo a loss."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError
from opengidd.measures.distribution import Distribution

DAYS = 365
UNPAID = {"recipients": 0.0, "cost": 0.0, "tax_rate": 0.0}
_SUMMED = {
    "transfers": ["recipients", "cost"],
    "compensation": ["added_poor", "targeted_cost", "equal_cost"],
}


class Payment(NamedTuple):
    """One country's transfer, in dollars per person per day."""

    country: str
    amount: float
    below: float | None
    start: int | None

    def budget(self, people: Distribution, year: int) -> tuple[Floats, float]:
        """Return what each record receives, and the rate of tax on welfare that pays for it."""
        eligible = people.welfare < (self.below or np.inf)
        amount = 0.0 if self.start and year < self.start else self.amount
        received = np.where(eligible, amount, 0.0)
        taxable = people.share @ np.maximum(people.welfare, 0)
        rate = float(people.share @ received / taxable)
        if rate >= 1:
            raise InputError(
                f"transfer.amount: {self.country} would need a tax of {rate:.0%} in {year}. Give "
                "less (it is in dollars a day), target it with 'below', or leave the country out."
            )
        return received, rate

    def row(self, people: Distribution, year: int) -> dict[str, float]:
        """`people` are as they were before the transfer."""
        received, rate = self.budget(people, year)
        recipients = people.population * float(people.share @ (received > 0))
        return {"recipients": recipients, "cost": DAYS * self.amount * recipients, "tax_rate": rate}


def compensation(
    people: Distribution, lines: Sequence[float], headcounts: Floats, gaps: Floats
) -> list[dict[str, float]]:
    """Return what restores the baseline's `headcounts` and `gaps`, where more people are poor."""
    rows, yearly = [], DAYS * people.population
    for line, headcount, gap in zip(lines, headcounts, gaps, strict=True):
        added = people.population * (people.headcount(line) - headcount)
        if added < 1:
            continue
        last = min(float(np.interp(headcount, people.midranks, people.welfare)), line)
        # A flat tax and an equal amount move everyone towards the mean, and never past it.
        rate = (line - last) / (people.mean - last) if people.mean > line else np.nan
        rows.append(
            {
                "line": line,
                "added_poor": added,
                "targeted_cost": yearly * line * max(people.poverty_gap(line) - gap, 0),
                "equal_cost": yearly * (line - last),
                "taxed_amount": rate * people.mean,
                "tax_rate": rate,
            }
        )
    return rows


def cost_table(name: str, scenario: str, rows: Sequence[Mapping[str, object]]) -> pd.DataFrame:
    """Tabulate countries' rows of `transfers` or `compensation`, after their sums for the world."""
    keys = ["year", "line"] if name == "compensation" else ["year"]
    table = pd.DataFrame(rows or None, columns=None if rows else ["area", *keys, *_SUMMED[name]])
    world = table.groupby(keys, as_index=False)[_SUMMED[name]].sum().assign(area="World")
    return pd.concat([world, table]).assign(scenario=scenario)[["scenario", *table]]
