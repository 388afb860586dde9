"""What every input's numbers are held to. The impossible is an error, and the odd a note."""

from math import inf
from typing import TYPE_CHECKING, NamedTuple

from opengidd.core.errors import InputError
from opengidd.core.notes import remark

if TYPE_CHECKING:
    import pandas as pd


def require(good: "pd.Series", source: object, values: "pd.Series", remedy: str) -> None:
    """Stop at the first row that is not good, and show its value."""
    if good.all():
        return
    first = values[~good.to_numpy(bool)].head(1)
    row, found = next(first.items())
    if first.hasnans:
        found = "nothing"
    elif isinstance(found, str):
        found = f"'{found}'"
    else:
        found = f"{found:g}"
    raise InputError(f"{source}, column '{values.name}', row {row}: found {found}. {remedy}")


class Expected(NamedTuple):
    usual: tuple[float, float]
    cause: str
    """The likely cause of another value, as advice."""
    possible: tuple[float, float] = (-inf, inf)

    def check(self, value: float, place: object) -> None:
        low, high = self.usual
        if low <= value <= high:
            return
        side = f"under {low:,.6g}" if value < low else f"over {high:,.6g}"
        message = f"{place}: found {value:,.6g}, and it is rarely {side}. {self.cause}"
        if not self.possible[0] <= value <= self.possible[1]:
            raise InputError(message)
        remark(message)

    def check_column(self, values: "pd.Series", source: object) -> None:
        """Check its least and its greatest value."""
        known = values.dropna()
        for at in dict.fromkeys([known.argmin(), known.argmax()] if len(known) else []):
            self.check(known.iloc[at], f"{source}, column '{values.name}', row {known.index[at]}")


TAX_RATE = Expected((-0.6, 1.5), "Give a share: 0.25 is 25 percent.")
OLDER_LINES = {2005: {1.25}, 2011: {1.9, 3.2, 5.5}, 2017: {2.15, 3.65, 6.85}}
"""The World Bank's poverty lines before those at 2021 prices, by the year of their prices."""
