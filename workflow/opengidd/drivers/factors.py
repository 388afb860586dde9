"""A survey's national factor incomes: all that reconciliation knows of it."""

from dataclasses import dataclass

from opengidd.core.arrays import Floats

BLOCKS = ("farm", "nonfarm")
FACTOR_GROUPS = ("unskilled", "skilled", "land", "capital")


@dataclass(frozen=True)
class FactorTotals:
    country: str
    year: int
    per_head: Floats
    """Local currency per person per year, by `BLOCKS` and `FACTOR_GROUPS`."""
    exchange_rate: float | None = None
    """The survey's currency per dollar, where it is not that of the economy driver."""
