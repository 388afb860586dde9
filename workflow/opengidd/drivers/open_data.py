"""The plain tables from which open accounts are built."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.files.project import PROJECT


@cache
def sector_table(count: int = 5) -> pd.DataFrame:
    """Return the sectors, and all that is assumed of each. resources/README.md has the columns."""
    table = pd.read_csv(PROJECT / "resources" / "open_sectors.csv", index_col="sector")
    return table[table.pop("sectors") == count]


class InputStructure(NamedTuple):
    uses: Floats
    """Purchases of each sector's goods by each sector, then private, government and investment."""
    output: Floats
    exports: Floats
    imports: Floats


@dataclass(frozen=True)
class OpenData:
    sectors: pd.DataFrame
    figures: pd.DataFrame
    """By country and year, with gaps. GDP and goods trade are in dollars; the rest are ratios."""
    detail: pd.DataFrame
    """GDLD by country and sector: value added by factor, and workers and pay by skill."""
    borrowed: dict[str, str]
    """Whose `detail` stands in, for countries that GDLD does not show singly."""
    structures: dict[str, InputStructure]
    """WIOD's countries, and its rest of the world as `RoW`."""
    routes: pd.DataFrame
    """`source`, `destination`, `flow`, `mass` (the product of their GDPs) and `agreement`."""
