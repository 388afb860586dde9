"""Write everything that is made for readers: the analysis tables, the workbook and the page."""

from collections.abc import Iterable
from itertools import product
from pathlib import Path

import pandas as pd
import xarray as xr

from opengidd.core.errors import InputError
from opengidd.cube.reading import Reader
from opengidd.files.export import publish_csv, read_published_csv
from opengidd.files.storage import PathLike, atomic
from opengidd.report.bounds import middle_class
from opengidd.report.chart_data import ChartData
from opengidd.report.page import render_page
from opengidd.report.tables import TABLES, AnalysisTables
from opengidd.report.workbook import write_workbook


def publish(
    cube: xr.Dataset, given: Iterable[PathLike], results: PathLike, fictional: bool
) -> None:
    """Write `report.html` and, under `tables/`, each of `TABLES` and `results.xlsx`.

    `given` are the run's other CSV tables, all of which go into the workbook.
    """
    others: dict[str, pd.DataFrame] = {}
    for path in dict.fromkeys(map(Path, given)):
        if path.stem in (*TABLES, *others):
            raise InputError(f"{path}: another table is named '{path.stem}'. Rename this one.")
        others[path.stem] = read_published_csv(path)
    reader, folder = Reader(cube), Path(results) / "tables"
    bounds = middle_class(reader)
    tables, charts = AnalysisTables(reader, bounds), ChartData(reader, bounds)
    for scenario, year in product(reader.scenarios, reader.years):  # one pass shares the sorting
        world = reader.slice(scenario, year)
        tables.add(world)
        charts.add(world)
    made = tables.finish()
    page = render_page(charts, made | others, fictional)
    for name, table in made.items():
        publish_csv(table, folder / f"{name}.csv")
    write_workbook(made | others, folder / "results.xlsx")
    with atomic(Path(results) / "report.html") as draft:
        draft.write_text(page, encoding="utf-8")
