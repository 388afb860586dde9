"""What the Gini of several countries owes to surveys that take different shares of growth.

Poorer countries mostly survey consumption, and richer ones income. If the first kind takes less of
GDP's growth, the two drift apart for that reason alone.
"""

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.cube.reading import WORLD, Reader, Slice

COLUMN = "gini_common_pass_through"


def common_ginis(world: Slice, trends: pd.Series, rates: dict[str, float], since: int) -> Floats:
    """Return the Gini of the world and each region, had income surveys taken consumption's share
    of growth after the year `since`.

    `trends` is the baseline's consumption per head, by year and country.
    """
    reader = world.reader
    growth = (trends[max(world.year, since)] / trends[since])[reader.countries].to_numpy()
    own = np.array([rates[kind] for kind in reader.labels("welfare_type")])
    pool = world.pool.scaled(growth ** (rates["consumption"] - own))
    return np.array([pool.take(rows).gini for _, rows in reader.areas()])


def gini_remark(reader: Reader, inequality: pd.DataFrame) -> str:
    """Say what the change in the world's Gini rests on, in the first scenario, if anything."""
    rows = inequality[inequality["area"].eq(WORLD) & inequality["scenario"].eq(reader.scenarios[0])]
    rows, first, last = rows.set_index("year"), reader.last_observed, reader.years[-1]
    if not reader.whole_world or COLUMN not in rows:
        return ""
    now, common = rows["gini"][last], rows[COLUMN][last]
    if np.isnan(common - now) or abs(common - now) < 0.0005:
        return ""
    then = rows["gini"][first]
    reason = (
        "It rises only because" if common <= then < now else "That change rests in part on this:"
    )
    return (
        f"In {reader.scenarios[0]}, the world's Gini goes from {then:.3f} in {first} to {now:.3f} "
        f"in {last}. {reason} surveys of consumption and of income take different shares of "
        f"GDP's growth. If all took consumption's share, it would end at {common:.3f}."
    )
