"""Gather the tables that are written beside the cube."""

from collections.abc import Mapping, Sequence

import pandas as pd
import xarray as xr

from opengidd.core.notes import Note
from opengidd.cube.summary import country_summary, world_summary
from opengidd.files.tables import read_own_csv
from opengidd.report.validation import outliers

Parts = Mapping[str, Sequence[str]]


def gather_tables(
    cube: xr.Dataset, by_scenario: Parts, gathered: Parts, notes: Sequence[Note]
) -> dict[str, pd.DataFrame]:
    """Join each table's files. Those of `by_scenario` are in the order of the cube's scenarios."""
    tables = {
        "world": world_summary(cube),
        "countries": country_summary(cube),
        "notes": pd.DataFrame(list(dict.fromkeys(notes)), columns=Note._fields),
    }
    for name, paths in gathered.items():
        tables[name] = pd.concat([*map(read_own_csv, paths)] or [pd.DataFrame({"country": []})])
    for name, paths in by_scenario.items():
        tables[name] = pd.DataFrame({"scenario": [], "year": []})
        if paths:
            keys = cube["scenario"].to_numpy().tolist()
            parts = pd.concat(map(read_own_csv, paths), keys=keys, names=["scenario"])
            tables[name] = parts.reset_index("scenario")
    tables["outliers"] = outliers(cube, tables["linkage"])
    for name in ("linkage", "microsimulation", "weights", "outliers"):
        tables[name]["evidence"] = tables[name]["country"].map(cube["evidence"].to_series())
    return tables
