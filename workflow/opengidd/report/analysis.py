"""One scenario's rows of the analysis tables, and the numbers behind its charts."""

from functools import partial
from typing import NamedTuple

import pandas as pd
import xarray as xr

from opengidd.cube.classes import Bounds, middle_class
from opengidd.cube.indicators import indicator_table
from opengidd.cube.measures import shown
from opengidd.cube.reading import ALL, Reader
from opengidd.report.chart_data import Cells, year_cells
from opengidd.report.country_tables import country_inequality, country_poverty
from opengidd.report.packing import pack
from opengidd.report.pass_through import COLUMN, common_ginis
from opengidd.report.tables import Rows, by_area, poverty_changes, year_rows


class Year(NamedTuple):
    year: int
    rows: dict[str, Rows]
    cells: Cells


def analyse(
    cube: xr.Dataset,
    name: str,
    linkage: pd.DataFrame,
    pass_through: dict[str, float],
    shared: list[Year],
) -> tuple[list[Year], dict[str, pd.DataFrame], Bounds]:
    """`cube` holds the scenario and its baseline, whose first years are `shared`."""
    reader = Reader(cube)
    bounds, years = middle_class(reader), list(shared)
    usual = linkage[linkage["scenario"] == reader.baselines[name]]
    trends = usual.set_index(["year", "country"])["consumption_per_head"]
    for year in reader.years[len(shared) :]:
        world = reader.slice(name, year)
        rows, cells = year_rows(world, bounds), year_cells(world, bounds)
        if len({pass_through[kind] for kind in reader.labels("welfare_type")}) > 1:
            common = common_ginis(world, trends, pass_through, cube.attrs["observed_until"])
            cells["columns"]["giniCommon"] = pack(common, 6)
            for row, gini in zip(rows["inequality"], common, strict=True):
                row[COLUMN] = gini
        years.append(Year(year, rows, cells))
    found: dict[str, Rows] = {}
    for year, rows, _ in years:
        key = {"scenario": name, "year": year}
        changes = by_area(poverty_changes, reader.slice(name, year))
        for table, each in (rows | {"poverty_changes": changes}).items():
            found.setdefault(table, []).extend(key | row for row in each)
    tables = {table: pd.DataFrame(rows) for table, rows in found.items()}
    columns = ["country_name", "region", "evidence", "welfare_type", "population"]
    own = cube[columns + shown(at_lines=False) + shown(at_lines=True)].sel(scenario=[name])
    tables["countries"] = own.to_dataframe(["scenario", "year", "country", "line"]).reset_index()
    areas = {area: rows for area, rows in reader.places.items() if area != ALL}
    for table, make in (
        ("poverty_by_country", country_poverty),
        ("inequality_by_country", country_inequality),
        ("indicators", partial(indicator_table, areas=areas)),
    ):
        parts = {(name, year): make(reader.slice(name, year)) for year in reader.years}
        tables[table] = pd.concat(parts, names=["scenario", "year"]).reset_index(
            ["scenario", "year"]
        )
    return years, tables, bounds
