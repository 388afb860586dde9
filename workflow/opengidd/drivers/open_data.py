"""The plain tables from which open accounts are built."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from opengidd.core.arrays import Floats

SECTORS = ("Agriculture", "Extraction", "Food", "Industry", "Services")
"""Agriculture includes forestry and fishing; Industry includes utilities and construction."""


class InputStructure(NamedTuple):
    uses: Floats
    """Purchases of each sector's goods by each sector, then private, government and investment."""
    output: Floats
    exports: Floats
    imports: Floats


@dataclass(frozen=True)
class OpenData:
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
