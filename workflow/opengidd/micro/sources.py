"""A household's income, by the macro income that each part follows.

The ten sources of a survey become eight: wages join the labour of the self-employed, by sector and
skill. The columns are the four `SEGMENTS` of labour, then `OTHER_SOURCES`.
"""

import numpy as np

from opengidd.core.arrays import Flags, Floats, Ints, shares, totals_by
from opengidd.drivers.segments import SEGMENTS

OTHER_SOURCES = ("land", "farm_capital", "nonfarm_capital", "transfers")
LABOUR, OTHER = slice(None, len(SEGMENTS)), slice(len(SEGMENTS), None)
TRANSFERS = np.eye(len(SEGMENTS) + len(OTHER_SOURCES))[-1]
"""Marks their column."""
NO_WORK = len(SEGMENTS)
"""The group of households without a worker. The other groups are `SEGMENTS`."""

USUAL_MIX = np.array(
    [
        [0.41, 0.10, 0.00, 0.02, 0.05, 0.12, 0.15, 0.15],
        [0.00, 0.58, 0.00, 0.06, 0.00, 0.00, 0.26, 0.10],
        [0.04, 0.03, 0.35, 0.06, 0.08, 0.17, 0.23, 0.04],
        [0.00, 0.07, 0.00, 0.61, 0.00, 0.00, 0.25, 0.07],
        [0.00, 0.06, 0.00, 0.01, 0.00, 0.00, 0.31, 0.62],
    ]
)
"""Each group's shares of income: the mean of our estimates for Mexico in 2010 and Chile in 1990."""


def labour_by_segment(
    household: Ints, earnings: Floats, farm_part: Floats, skilled: Flags, households: int
) -> Floats:
    """Add earnings up by household and segment. A person may earn in both sectors."""
    cell, cells = len(SEGMENTS) * household + 2 * skilled, len(SEGMENTS) * households
    on_farms = earnings * farm_part
    totals = totals_by(cell, on_farms, cells) + totals_by(cell + 1, earnings - on_farms, cells)
    return totals.reshape(households, -1)


def typical_mix(sources: Floats, people: Floats, group: Ints) -> Floats:
    """Return each group's mix in a survey, or the usual one for a group that reports no income."""
    gains = np.maximum(sources, 0) * people[:, None]
    own = shares(np.eye(len(USUAL_MIX))[group].T @ gains)
    return np.where(own.any(1, keepdims=True), own, USUAL_MIX)
