"""Atkinson's index, with welfare raised to the floor of the log measures."""

import numpy as np

from opengidd.core.errors import InputError, listing
from opengidd.cube.layout import AVERSIONS
from opengidd.cube.reading import Slice


def atkinson(part: Slice, aversion: float) -> float:
    """Return the index: from the bins below an aversion of 1, and exactly from there up."""
    pool, power = part.pool, 1 - aversion
    if aversion == 1:
        return float(1 - np.exp(-pool.mld))
    if 0 <= aversion < 1:
        powers = np.maximum(pool.bins, part.floor) ** power
        powers[:, [0, -1]] *= np.exp(-power * aversion * pool.end_spreads)
        moments = powers.mean(1)
    elif aversion in AVERSIONS:
        kept = part.read("equivalent_welfare", "aversion")
        if aversion not in (aversions := part.reader.labels("aversion")):
            raise InputError(f"The selection leaves out the aversion {aversion:g}. Keep it.")
        moments = kept[:, aversions.index(aversion)] ** power
    else:
        raise InputError(
            f"Atkinson's index is not available at an aversion of {aversion}. "
            f"Use any from 0 to 1, or one of {listing(AVERSIONS)}."
        )
    return float(1 - (pool.weights @ moments) ** (1 / power) / (pool.weights @ pool.floored_means))
