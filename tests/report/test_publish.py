"""The tables and the page, from a fictional cube whose names look like markup and formulas."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.special import xlogy
from tests.cube.brute_force import Households
from tests.cube.fictional import COUNTRIES, fictional_world
from tests.files.published_csv import read_published_csv
from tests.report.browser import PHONE, chromium
from tests.report.made_up import made_up_ranges
from tests.workflow.report_checks import check_report

from opengidd.core.notes import Note, Weighty
from opengidd.cube.reading import Reader
from opengidd.cube.storage import write_cube
from opengidd.files.pieces import Pieces
from opengidd.linkage.table import COLUMNS
from opengidd.report.analysis import analyse
from opengidd.report.comparisons import impacts, incidence
from opengidd.report.notes import weighed
from opengidd.report.page import render_page
from opengidd.report.publish import publish_tables
from opengidd.report.workbook import table_sheets

SHOCKS = {"baseline": 0.0, "<b>x</b>": 0.05, "slow": 0.2, "=1+1": 0.23}
BASELINES = {"baseline": "baseline", "<b>x</b>": "baseline", "slow": "slow", "=1+1": "slow"}
CHARTS = "[...document.querySelectorAll('figure:not([hidden]) > svg')]"


@pytest.fixture(scope="module")
def made():
    return fictional_world(shocks=SHOCKS, baselines=BASELINES)


def publish(cube, tables, folder, fictional, backdrop=None, ranges=False):
    linkage = cube[["population"]].to_dataframe().reset_index().assign(**dict.fromkeys(COLUMNS, 1))
    reader = Reader(cube.assign_attrs(fictional=fictional))
    parts = [analyse(cube, name, linkage, {"income": 1}, []) for name in reader.scenarios]
    notes = weighed(tables.get("notes", []), pd.DataFrame({"country": []}))
    nothing = pd.DataFrame({"country": []})
    tables = (
        dict.fromkeys(("cge", "outliers", "reconciliation", "weights"), nothing)
        | tables
        | {"notes": notes}
    )
    tables |= {name: pd.concat([own[name] for _, own, _ in parts]) for name in parts[0][1]}
    tables["impacts"] = impacts(tables["poverty"], tables["inequality"], reader.baselines)
    tables["incidence"] = incidence(tables["incidence"], reader.baselines, reader.base_year)
    tables |= made_up_ranges(cube, tables) if ranges else {}
    cells = [year.cells for years, _, _ in parts for year in years]
    with publish_tables(tables, table_sheets(tables, {}), folder / "tables", Pieces()):
        page = render_page(reader, cells, tables, parts[0][2], backdrop or {}, None)
    (folder / "report.html").write_text(page, encoding="utf-8")
    return tables


@pytest.fixture(scope="module")
def results(made, tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    cube = made[0].assign_attrs(fallbacks=json.dumps({"XAB": "<b>Unreadable</b> file."}))
    write_cube(cube, folder / "cube.nc")
    tables = {
        "cge": {"scenario": ["baseline"], "residual": [2e-10], "iterations": [7]},
        "climate": {"scenario": "=1+1", "year": [2020, 2050], "warming": [1.2, 2.1]},
    }
    tables = {name: pd.DataFrame(table) for name, table in tables.items()}
    notes = [
        Note("survey", "XAB", "<b>x</b> was dropped"),
        Note("survey", "XAB", Weighty("NOT USED: <b>Unreadable</b> file.")),
    ]
    publish(cube, tables | {"notes": notes}, folder, True)
    return folder


@pytest.fixture(scope="module")
def page():
    with chromium() as page:
        yield page


def pooled(made, scenario, year=2050, codes=COUNTRIES.index):
    return Households(made[1][scenario, year, code].result for code in codes)


def numbers(page, chart):
    """Return a chart's own table of numbers, by series."""
    cells = "row => [...row.cells].map(cell => cell.textContent)"
    rows = page.run(f"[...document.querySelectorAll('#{chart} tr')].map({cells})")
    table = pd.DataFrame(rows[1:], columns=rows[0]).set_index("")
    table = table.replace({"\N{MINUS SIGN}": "-", "[%,°]": "", "^$": "nan"}, regex=True)
    return table.astype(float)


def test_what_holds_of_any_report(results):
    check_report(results, fictional=True)


def test_impacts_are_against_the_own_baseline(made, results):
    table = read_published_csv(results / "tables" / "impacts.csv")
    assert set(table["scenario"]) == {"<b>x</b>", "=1+1"}
    row = table.set_index(["scenario", "year", "line", "area"]).loc["=1+1", 2050, 3.0, "South"]
    ours, other = (pooled(made, name, codes=["XAA", "XAB"]) for name in ("=1+1", "slow"))
    more = (ours.fgt(3, 0) - other.fgt(3, 0)) * ours.population
    assert row["baseline"] == "slow" and row["pushed_into_poverty"] == pytest.approx(more)
    assert row["gini_change"] == pytest.approx(ours.gini() - other.gini(), abs=1e-5)
    assert row["mean_welfare_relative_change"] == pytest.approx(ours.mean / other.mean - 1)
    for sector in ("farm", "nonfarm"):
        truth = Households(
            made[1]["slow", 2050, code].segments[f"{sector}_{skill}"]
            for code in ("XAA", "XAB")
            for skill in ("skilled", "unskilled")
        )
        assert row[f"{sector}_headcount_baseline"] == pytest.approx(truth.fgt(3, 0))


def test_names_stay_text_in_the_tables_and_the_workbook(results):
    assert "\n'=1+1,slow," in (results / "tables" / "impacts.csv").read_text()
    sheet = pd.read_excel(results / "tables" / "results.xlsx", "impacts", engine="calamine")
    assert set(sheet["scenario"]) == {"<b>x</b>", "=1+1"}


def test_one_scenario_and_an_empty_table(made, tmp_path, page):
    publish(made[0].sel(scenario=["baseline"]), {"cge": pd.DataFrame()}, tmp_path, False)
    page.open(tmp_path / "report.html")
    assert page.run(f"{CHARTS}.length") == 12 and not page.problems()
    assert page.run("!document.getElementById('fictional')")
    assert "not solved in this run" in page.text("#trust")


def test_the_pickers_show_the_households_numbers(made, results, page):
    page.open(results / "report.html")
    assert "fictional" in page.text("body > :first-child")
    assert f"{pooled(made, 'baseline').gini():.3f}" in page.text("#cards")
    for picker, label in {"scenario": "=1+1", "area": "<b>x</b>", "line": "$8.30 a day"}.items():
        page.pick(picker, label)
    ours, other = (pooled(made, name, codes=["XAB"]) for name in ("=1+1", "slow"))
    start = pooled(made, "=1+1", 2020, ["XAB"])
    assert page.text("#heading") == "<b>x</b> in 2050: =1+1"
    assert page.text("#lead").startswith(f"{ours.fgt(8.3, 0):.1%} of people live below $8.30")
    assert page.text("#lead").endswith("more people than under slow.")
    assert "<b>Unreadable</b>" in page.text("#remark")
    shown = numbers(page, "paths").loc["2050", "slow"]
    assert shown == pytest.approx(100 * other.fgt(8.3, 0), abs=0.05)
    parts = made[0].gidd.decompose("theil", "segment", where="XAB").sel(scenario="=1+1")[:, 1:]
    np.testing.assert_allclose(numbers(page, "inequality"), parts, atol=0.005)
    now, before, first = (
        np.diff(x.lorenz(np.arange(21) / 20)) * x.mean for x in (ours, other, start)
    )
    np.testing.assert_allclose(
        numbers(page, "incidence")["=1+1"], 100 * (now / before - 1), atol=0.05
    )
    growth = 100 * ((now / first) ** (1 / 30) - 1)
    np.testing.assert_allclose(numbers(page, "growth")["=1+1"], growth, atol=0.05)
    assert list(numbers(page, "warming")["=1+1"]) == [1.2, 2.1]
    page.pick("year", "2020")
    assert f"${start.mean:.2f}" in page.text("#cards > :nth-child(3) > b")
    assert not page.problems()


def test_every_area_draws_within_a_phone_and_names_stay_text(results, page):
    page.open(results / "report.html", PHONE)
    for area in ["World", *COUNTRIES["region"].unique(), *COUNTRIES["name"]]:
        page.pick("area", area)
        assert page.text("#heading").startswith(area)
        assert page.run(f"{CHARTS}.length >= 15 && {CHARTS}.every(s => !/NaN/.test(s.innerHTML))")
        assert page.run("document.documentElement.scrollWidth") <= PHONE
        assert page.run("![...document.querySelectorAll('b, i')].some(b => b.innerText.length < 2)")
    trust = page.text("#trust")
    assert all(text in trust for text in ("<b>x</b> was dropped", "<b>Unreadable</b>", "2.0e-10"))
    assert not page.problems()


def test_a_missing_browser_fails_where_everything_must_run(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("OPENGIDD_REQUIRE_DATA", "1")
    with pytest.raises(pytest.fail.Exception, match="needs Chromium"), chromium():
        pass


def test_the_worlds_theil_counts_a_loss_as_zero(tmp_path):
    cube, homes = fictional_world(zeros=600, poorest=-3)
    world = publish(cube, {}, tmp_path, True)["world"].iloc[0]
    parts = [homes["baseline", world["year"], code].result for code in COUNTRIES.index]
    welfare = np.concatenate([np.maximum(part.welfare, 0) for part in parts])
    people = np.concatenate([part.share * part.population for part in parts])
    relative = welfare / np.average(welfare, weights=people)
    assert world["theil"] == pytest.approx(
        np.average(xlogy(relative, relative), weights=people), abs=1e-3
    )
