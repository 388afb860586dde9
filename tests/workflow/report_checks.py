"""What must hold of any run's report and tables, and the docs' Python examples."""

import contextlib
import csv
import re
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
from tests.files.published_csv import read_published_csv

from opengidd import open_cube

ROOT = Path(__file__).resolve().parents[2]


def check_report(results, fictional=True):
    page = (results / "report.html").read_text(encoding="utf-8")
    assert len(page.encode()) < 6e6 and ('id="fictional"' in page) == fictional

    paths = sorted((results / "tables").glob("*.csv"))
    tables = {path.stem: read_published_csv(path) for path in paths}
    for path in paths:
        with path.open(encoding="utf-8", newline="") as file:
            cells = {cell for row in csv.reader(file) for cell in row}
        assert not [cell for cell in cells if re.match(r"[=+@]|-(?![\d.]|inf$)", cell)], path
    workbook = results / "tables" / "results.xlsx"
    sheets = pd.read_excel(workbook, sheet_name=None, engine="calamine")
    assert set(sheets) == {"contents", *tables}
    for name, table in tables.items():
        assert sheets[name].shape == table.shape, name
        numbers = table.select_dtypes("number").astype(float)
        np.testing.assert_array_equal(sheets[name][numbers.columns].astype(float), numbers, name)
    with zipfile.ZipFile(workbook) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())

    with open_cube(results) as cube:
        poor = (cube["headcount"] * cube["population"]).sum("country").to_series()
        steps = list(cube["step"].to_numpy()[1:])
        mean = cube["mean_welfare"].weighted(cube["population"]).mean("country").to_series()
    keys = ["scenario", "year", "line"]
    regions = tables["poverty"].query("area != 'World'").groupby(keys)["poor"].sum()
    np.testing.assert_allclose(regions[poor.index], poor)
    for row in tables["impacts"].query("area == 'World'").itertuples():
        more = poor[row.scenario, row.year, row.line] - poor[row.baseline, row.year, row.line]
        np.testing.assert_allclose(row.pushed_into_poverty, more, atol=1e-3)
    curves = tables["incidence"].groupby(keys[:2])["welfare"].mean()
    np.testing.assert_allclose(curves[mean.index], mean)
    for name, parts in {
        "decompositions": ["between", "within", "overlap"],
        "poverty_changes": ["growth", "redistribution"],
        "steps": steps,
    }.items():
        added = tables[name][parts].sum(axis="columns", skipna=False)
        assert ((added - tables[name]["total"]).abs() < 1e-9).all(), name
    make_up = tables["classes"].groupby(["scenario", "year", "level", "group"])["share_of_group"]
    np.testing.assert_allclose(make_up.sum(min_count=1).dropna(), 1)


def check_docs_examples(results):
    """Run each page, with the example's results in results/example."""
    ran = 0
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("results").mkdir()
        Path("results/example").symlink_to(results, target_is_directory=True)
        for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
            ran += page.stem not in ("tutorial", "architecture") and len(run_page(page))
    assert ran


def run_page(page):
    """Run a page's Python blocks in order, and return the names that they define."""
    text, names = page.read_text(encoding="utf-8"), {}
    for block in re.finditer(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        in_place = "\n" * text.count("\n", 0, block.start(1)) + block[1]
        exec(compile(in_place, page, "exec"), names)
    return names
