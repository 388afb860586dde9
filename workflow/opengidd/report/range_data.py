"""The tables of ranges, laid out for the report's charts."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from opengidd.cube.measures import MEASURES
from opengidd.cube.ranges import QUANTILES
from opengidd.cube.reading import Reader
from opengidd.report.chart_data import DECIMALS
from opengidd.report.packing import Packed, pack

_DECIMALS = {name: DECIMALS[each.unit] for name, each in MEASURES.items()}
_DECIMALS["pushed_into_poverty"] = 0
"""The page multiplies the headcount's quantiles by the population, to get those of the poor."""


def range_data(reader: Reader, tables: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    """Return `ranges`, arrays by area, scenario and year, and the labels of their last axes."""
    if "uncertainty" not in tables:
        return {"ranges": {}}
    areas = [*(name for name, _ in reader.areas()), *reader.countries]
    place = {"area": areas, "scenario": reader.scenarios, "year": reader.years}
    at_lines = place | {"line": reader.labels("line")}
    ranges = {}
    for measure, rows in tables["uncertainty"].groupby("measure", sort=False):
        if measure in _DECIMALS:
            axes = (at_lines if rows["line"].notna().any() else place) | {"quantile": QUANTILES}
            ranges[measure] = _spread(rows, "value", axes, _DECIMALS[measure])
    rows = tables["uncertainty_sources"].query("measure == 'headcount'")
    sources = rows["source"].unique().tolist()
    targets = sorted(tables["targets"]["target"].unique().tolist())
    ranges["sources"] = _spread(rows, "share", at_lines | {"source": sources}, 3)
    ranges["targets"] = _spread(tables["targets"], "chance", at_lines | {"target": targets}, 3)
    return {"ranges": ranges, "sources": sources, "targets": targets}


def _spread(
    table: pd.DataFrame, column: str, axes: Mapping[str, Sequence[Any]], decimals: int
) -> Packed:
    """Turn a long table into an array, which ends with the last area that the table has."""
    places = []
    for name, labels in axes.items():
        codes, own = table[name].factorize(use_na_sentinel=False)
        places.append(pd.Index(labels).get_indexer(own)[codes])
    shown = np.min(places, axis=0) >= 0
    index = tuple(place[shown] for place in places)
    values = np.full([len(labels) for labels in axes.values()], np.nan)
    values[index] = table[column].to_numpy(float)[shown]
    return pack(values[: index[0].max(initial=0) + 1], decimals)
