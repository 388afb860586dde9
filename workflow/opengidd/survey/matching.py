"""Imputation by the closest match (Hertel et al. 2015, section 3.3.2.2)."""

from itertools import combinations

import numpy as np
import pandas as pd

from opengidd.core.arrays import Flags, Floats, totals_by


def matched_means(
    traits: pd.DataFrame, values: Floats, weights: Floats, donors: Flags, recipients: Flags
) -> Floats:
    """Give each recipient the weighted mean of the donors who share the most traits with it.

    Ties go to the earlier columns of `traits`, and a missing trait matches nothing. With no match
    the mean of all donors is used. Other rows, and all rows if there is no donor, are NaN.
    """
    result = np.full(len(traits), np.nan)
    if not donors.any():
        return result
    codes = [pd.factorize(column)[0] for _, column in traits.items()]
    waiting = recipients.copy()
    for size in range(len(codes), -1, -1):
        for chosen in combinations(codes, size):
            if not waiting.any():
                return result
            cell, known = np.zeros(len(traits), int), np.ones(len(traits), bool)
            for code in chosen:
                cell = pd.factorize(cell * (code.max() + 2) + code + 1)[0]
                known &= code >= 0
            giving = donors & known
            mass = totals_by(cell[giving], weights[giving], cell.max() + 1)
            total = totals_by(cell[giving], weights[giving] * values[giving], mass.size)
            found = waiting & known & (mass[cell] > 0)
            result[found] = total[cell[found]] / mass[cell[found]]
            waiting &= ~found
    return result
