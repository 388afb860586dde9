"""Write everything that is made for readers: the analysis tables, the workbook and the page."""

from collections.abc import Iterable
from itertools import product
from pathlib import Path

import pandas as pd
import xarray as xr

from opengidd.core.errors import InputError
from opengidd.cube.reading import Reader
from opengidd.cube.storage import open_cube
from opengidd.files.export import publish_csv, read_published_csv
from opengidd.files.storage import PathLike, atomic
from opengidd.report.bounds import middle_class
from opengidd.report.chart_data import Cells, year_cells
from opengidd.report.page import render_page
from opengidd.report.tables import TABLES, YearRows, analysis_tables, year_rows
from opengidd.report.workbook import write_workbook

Analysed = list[tuple[YearRows, Cells]]


def analyse(cube: xr.Dataset, part: int = 0, parts: int = 1) -> Analysed:
    """Measure one of so many runs of scenarios and years. Tables and charts share the sorting."""
    reader = Reader(cube)
    bounds, keys = middle_class(reader), list(product(reader.scenarios, reader.years))
    own = keys[len(keys) * part // parts : len(keys) * (part + 1) // parts]
    worlds = (reader.slice(*key) for key in own)
    return [(year_rows(world, bounds), year_cells(world, bounds)) for world in worlds]


def analyse_file(path: PathLike, part: int, parts: int) -> Analysed:
    """Each process must open the cube for itself."""
    with open_cube(path) as cube:
        return analyse(cube, part, parts)


def publish(
    cube: xr.Dataset,
    given: Iterable[PathLike],
    results: PathLike,
    fictional: bool,
    analysed: Analysed | None = None,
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
    rows, cells = zip(*(analysed or analyse(cube)), strict=True)
    made = analysis_tables(reader, rows)
    page = render_page(reader, list(cells), made | others, fictional)
    for name, table in made.items():
        publish_csv(table, folder / f"{name}.csv")
    write_workbook(made | others, folder / "results.xlsx")
    with atomic(Path(results) / "report.html") as draft:
        draft.write_text(page, encoding="utf-8")
