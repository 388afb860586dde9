"""One scenario's rows of the analysis tables, and the numbers behind its charts."""

import numpy as np
import pandas as pd
import xarray as xr

from opengidd.cube.reading import Reader
from opengidd.cube.summary import country_summary, world_summary
from opengidd.report.bounds import middle_class
from opengidd.report.chart_data import Cells, year_cells
from opengidd.report.packing import pack
from opengidd.report.pass_through import COLUMN, common_ginis
from opengidd.report.tables import analysis_tables, year_rows
from opengidd.report.validation import outliers


def analyse(
    cube: xr.Dataset, name: str, linkage: pd.DataFrame, pass_through: dict[str, float]
) -> tuple[dict[str, pd.DataFrame], list[Cells]]:
    """`cube` holds the scenario and its baseline. Tables and charts share the sorting."""
    reader = Reader(cube)
    bounds, worlds = middle_class(reader), (reader.slice(name, year) for year in reader.years)
    years = [(year_rows(world, bounds), year_cells(world, bounds)) for world in worlds]
    tables = analysis_tables([rows for rows, _ in years])
    if len({pass_through[kind] for kind in reader.labels("welfare_type")}) > 1:
        usual = linkage[linkage["scenario"] == reader.baselines[name]]
        trends = usual.set_index(["year", "country"])["consumption_per_head"]
        since, common = cube.attrs["observed_until"], []
        for year, (_, cells) in zip(reader.years, years, strict=True):
            common.append(common_ginis(reader.slice(name, year), trends, pass_through, since))
            cells["columns"]["giniCommon"] = pack(common[-1], 6)
        tables["inequality"][COLUMN] = np.concatenate(common)
    ginis = tables["inequality"].query("area == 'World'")["gini"].to_numpy()
    own, doubts = cube.sel(scenario=[name]), outliers(cube, linkage)
    tables |= {"world": world_summary(own, ginis), "countries": country_summary(own)}
    return tables | {"outliers": doubts[doubts["scenario"] == name]}, [cells for _, cells in years]
