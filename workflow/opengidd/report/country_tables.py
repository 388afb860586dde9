"""The tables of poverty and inequality again, with a row for each country."""

import numpy as np
import pandas as pd

from opengidd.core.arrays import ratio
from opengidd.cube.measures import shown
from opengidd.cube.poverty import FARM, NONFARM
from opengidd.cube.reading import Slice


def country_poverty(world: Slice) -> pd.DataFrame:
    reader, people = world.reader, world.read("population")[:, None]
    lines = np.array(reader.labels("line"))
    columns = {
        "line": lines,
        "population": people,
        "poor": people * world.read("headcount", "line"),
    }
    columns |= {name: world.read(name, "line") for name in shown(at_lines=True)}
    logs = np.log(np.maximum(world.read("welfare", "bin"), reader.floor))
    columns["watts"] = np.column_stack(
        [np.maximum(np.log(line) - logs, 0).mean(1) for line in lines]
    )
    rates = np.nan_to_num(world.read("headcount_by_segment", "line", "segment"))
    for name, segments in (("farm", FARM), ("nonfarm", NONFARM)):
        chosen = np.isin(reader.labels("segment"), segments)
        held = np.where(chosen, world.read("population_by_segment", "segment"), 0)
        columns[f"{name}_population"] = total = held.sum(1, keepdims=True)
        columns[f"{name}_headcount"] = ratio((rates * held[:, None]).sum(2), total, np.nan)
    flat = {
        name: np.broadcast_to(each, (len(people), len(lines))).ravel()
        for name, each in columns.items()
    }
    return pd.DataFrame({"area": np.repeat(np.array(reader.countries, object), len(lines))} | flat)


def country_inequality(world: Slice) -> pd.DataFrame:
    bins = world.read("welfare", "bin")
    held = bins.reshape(len(bins), 100, -1).sum(2) / bins.sum(1, keepdims=True)
    bottom, top = held[:, :40].sum(1), held[:, 90:].sum(1)
    return pd.DataFrame(
        {
            "area": world.reader.countries,
            "mean_welfare": world.read("mean_welfare"),
            "median_welfare": np.median(bins, 1),
            **{name: world.read(name) for name in shown(at_lines=False)},
            "palma": np.where(bottom > 0, ratio(top, bottom), np.nan),
            "bottom_40_share": bottom,
            "top_10_share": top,
            "top_1_share": held[:, -1],
        }
    )
