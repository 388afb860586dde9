"""What scenarios do to sectors and emissions, laid out for the report's charts."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from opengidd.core.arrays import ratio
from opengidd.cube.reading import Reader
from opengidd.report.packing import pack


def economy_data(
    reader: Reader, tables: Mapping[str, pd.DataFrame], region_of: pd.Series | None
) -> dict[str, Any] | None:
    """Return arrays by area, scenario and year. A country that shares a model region has none."""
    if region_of is None or not len(tables.get("sectors", ())):
        return None
    sectors, placed = tables["sectors"], region_of[reader.countries]
    regions, names = list(sectors["region"].unique()), list(sectors["sector"].unique())
    inside = placed.to_numpy()[:, None] == np.array(regions)
    wide = np.array([inside[rows].sum(0) for _, rows in reader.areas()]) > inside.sum(0) / 2
    wide[0] = True
    members = np.vstack([wide, inside & (placed == placed.index).to_numpy()[:, None]]).astype(float)

    def by_area(table: pd.DataFrame, values: pd.Series, **more: list[str]) -> Any:
        axes = {"region": regions, "scenario": reader.scenarios, "year": reader.years} | more
        own = values.set_axis(pd.MultiIndex.from_frame(table[list(axes)]))
        cells = own.reindex(pd.MultiIndex.from_product(axes.values())).to_numpy()
        return np.tensordot(members, cells.reshape([len(each) for each in axes.values()]), 1)

    output = by_area(sectors, sectors["output"] * sectors["base_output"], sector=names)
    usual = output[:, [reader.scenarios.index(name) for name in reader.baselines.values()]]
    large = usual > 0.002 * usual.sum(-1, keepdims=True)
    found = {"sectors": names, "output": pack(np.where(large, ratio(output, usual) - 1, np.nan), 4)}
    if "emissions" in (cge := tables["cge"]):
        found["emissions"] = pack(by_area(cge, cge["emissions"]), 2)
    return found
