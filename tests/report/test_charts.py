"""Fans, the map, the bars, saving and the address, in a browser."""

import io
import json
import re
import struct
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from tests.cube.fictional import COUNTRIES, fictional_world
from tests.report.browser import PHONE, chromium
from tests.report.test_publish import BASELINES, CHARTS, SHOCKS, numbers, pooled, publish

from opengidd.cube.digits import MILLIONS, PERCENT, Draws, Form, with_range
from opengidd.cube.reading import Reader
from opengidd.report.outlines import read_outlines
from opengidd.report.packing import pack
from opengidd.report.terminal import summary_text

SURVEYS = {"kind": "income", "x": [1990, 2011.5, 2020], "values": [0.9, 0.8, 0.7]}
BANK = {"kind": "path", "x": [2027, 2030, 2060], "values": [0.6, 0.5, 0.1]}


def square(code, west, south, side):
    ring = np.array([west, south]) + side * np.array([[0, 0], [0, 1], [1, 1], [1, 0], [0, 0]])
    shape = {"type": "Polygon", "coordinates": [ring.tolist()]}
    return {"properties": {"ADM0_A3": code}, "geometry": shape}


@pytest.fixture(scope="module")
def made():
    return fictional_world(shocks=SHOCKS, baselines=BASELINES)


@pytest.fixture(scope="module")
def published(made, tmp_path_factory):
    """XAC is small, XAD has no outline, and XAZ is not in the run."""
    folder = tmp_path_factory.mktemp("results")
    places = [("XAA", -90, 0, 40), ("XAB", 0, -30, 40), ("XAC", 60, 0, 1), ("XAZ", 90, 0, 30)]
    (folder / "map.json").write_text(json.dumps({"features": [square(*p) for p in places]}))
    history = {"XAA": {"headcount 0": [SURVEYS, BANK]}}
    backdrop = {"outlines": read_outlines(folder / "map.json"), "history": history}
    return folder / "report.html", publish(made[0], {}, folder, True, backdrop, ranges=True)


@pytest.fixture(scope="module")
def browser():
    with chromium() as page:
        yield page


@pytest.fixture
def page(browser, published):
    browser.open(published[0], view="scenario=%3D1%2B1")
    yield browser
    assert not browser.problems()


def saved(page, chart):
    return pd.read_csv(io.BytesIO(page.save(chart, "csv")), index_col=0)


def quantiles(published, area, measure):
    rows = published[1]["uncertainty"].query("scenario == '=1+1' and year == 2050")
    rows = rows[(rows["area"] == area) & (rows["measure"] == measure) & (rows["line"] != 8.3)]
    return rows.sort_values("quantile")["value"].to_numpy()


@pytest.mark.parametrize("decimals", [0, 6])
def test_the_page_reads_what_was_packed(page, decimals):
    random = np.random.default_rng(decimals)
    values = random.normal(size=(40, 3, 2)) * 10.0 ** random.integers(-7, 9, (40, 3, 2))
    values[0] = [[np.nan, 0], [15.5, -16], [np.inf, 1e10 / 10**decimals]]
    found = page.run(f"JSON.stringify(read({json.dumps(pack(values, decimals))}))")
    expected = np.where(np.isfinite(values), values.round(decimals), np.nan)
    np.testing.assert_allclose(np.array(json.loads(found), float), expected, rtol=1e-14)


@pytest.mark.parametrize(
    ("value", "ends", "text"),
    [
        (4.86, (3.1, 11.2), "4.9 (3.1 to 11)"),
        (14.0, (3.9, 47.2), "14 (3.9 to 47)"),
        (8.374, (7.61, 9.33), "8.4 (7.6 to 9.3)"),
        (432.7, (281, 1034), "430 (280 to 1,000)"),
        (0.31, (0.024, 9.2), "0.31 (0.02 to 9.2)"),
        (-6.4, (-11.2, 0.001), "-6.4 (-11 to 0.00)"),
        (11.684, (11.684, 11.684), "11.68"),
        (11.684, None, "11.68"),
    ],
)
def test_a_figure_has_the_digits_that_its_range_supports(value, ends, text):
    assert with_range(value, ends and Draws(*ends), Form(2)) == text


def test_a_count_keeps_two_digits_and_scenarios_side_by_side_are_told_apart():
    assert with_range(34_000, None, MILLIONS) == "0.034"
    poor, draws = [726.3e6, 760.4e6, 722.1e6, 722.1e6], Draws(600e6, 1200e6, 850e6)
    found = [with_range(each, draws, MILLIONS, poor, median=True) for each in poor[:3]]
    assert found == [f"{own} (600 to 1,200; median 850)" for own in (726, 760, 722)]


def test_the_page_and_the_terminal_round_alike(page):
    random = np.random.default_rng(0)
    triples = np.sort(random.normal(1, 1, (300, 3))) * 10 ** random.uniform(-1, 4, (300, 1))
    found = page.run(f"{triples[:, [1, 0, 2]].tolist()}.map(each => supported(each, 3))")
    for (low, value, high), texts in zip(triples.tolist(), found, strict=True):
        text = "{} ({} to {})".format(*texts).replace("\N{MINUS SIGN}", "-")
        assert text == with_range(value, Draws(low, high), Form(3))


def test_headlines_carry_their_ranges(made, published, page, tmp_path):
    rate = pooled(made, "=1+1").fgt(3, 0)
    draws = Draws(*quantiles(published, "World", "headcount")[[1, 3, 2]])
    figure, ends, median = re.split(
        r" \(|; median ", with_range(rate, draws, PERCENT, median=True)[:-1]
    )
    lead = f"{figure} of people live below $3.00 a day in 2050 (80% range: {ends}%; "
    assert page.text("#lead").startswith(f"{lead}median draw: {median}%)")
    assert "than under slow (80%" in page.text("#lead")
    assert f"{figure} ({ends}%)" in page.text("#scenarios tr:last-child")
    tables = published[1] | {"outliers": pd.DataFrame({"country": []})}
    summary = summary_text(Reader(made[0]), tables, tmp_path)
    said = float(re.search(r"Their median in 2050 is ([\d.]+)%", summary)[1])
    assert said == pytest.approx(100 * pooled(made, "baseline").fgt(3, 0), abs=0.5)
    assert "\n  =1+1: +" in summary and "against baseline" in summary.partition("\n  slow:")[2]


@pytest.mark.parametrize(("name", "area"), [("South", "South"), ("Aland", "XAA")])
def test_fans_are_the_tables_quantiles(published, page, name, area):
    page.pick("area", name)
    charts = {"paths": ("headcount", 100), "gini": ("gini", 1), "mean": ("mean_welfare", 1)}
    for chart, (measure, scale) in (charts | {"impact": ("pushed_into_poverty", 1e-6)}).items():
        fan = saved(page, chart).filter(like="'=1+1, ").loc[2050]
        np.testing.assert_allclose(fan, scale * quantiles(published, area, measure), rtol=1e-3)
        assert page.run(f"document.querySelectorAll('#{chart} .band').length") == 2
    targets = published[1]["targets"].set_index(["scenario", "year", "area", "line"])
    chance = 100 * targets.loc[("=1+1", 2050, area, 3.0), "chance"]
    assert numbers(page, "targets").loc["2050", "3% or less"] == pytest.approx(chance, abs=0.1)
    assert ("Some new source" in page.text("#sources")) == (area == "South")


def test_a_projection_is_compared_with_the_last_observed_year(made, page, tmp_path):
    cube = made[0].sel(scenario=["baseline"], year=[2020, 2020, 2050])
    cube = cube.assign_coords(year=[2017, 2020, 2050]).assign_attrs(
        base_year=2017, observed_until=2025
    )
    publish(cube, {}, tmp_path, True)
    page.open(tmp_path / "report.html", view="view=change")
    assert page.text("#lead").endswith(" in 2020.") and "2017" not in page.text("#cards")
    assert all("2020" in page.text(f"#{chart} figcaption") for chart in ("map", "growth"))


def test_a_country_shows_its_surveys_and_the_banks_path(page):
    page.pick("area", "Aland")
    table = numbers(page, "paths")
    assert table["Surveys of income"].dropna().to_dict() == {"2011.5": 80, "2020": 70}
    assert table["World Bank projection"].dropna().to_dict() == {"2027": 60, "2030": 50}
    assert page.run("document.querySelectorAll('#paths > svg circle').length") == 2
    page.pick("line", "$8.30 a day")
    assert "Surveys" not in page.text("#paths")


def test_steps_and_segments_are_the_tables(published, page):
    page.pick("area", "South")
    page.pick("line", "$8.30 a day")
    where = "scenario == 'slow' and year == 2050 and area == 'South' and line == 8.3"
    steps = published[1]["steps"].query(where).iloc[0]
    expected = steps[["demography", "migration", "wage_gaps", "growth", "prices", "total"]]
    np.testing.assert_allclose(
        saved(page, "steps")["slow"], 100 * expected.astype(float), atol=3e-3
    )
    page.pick("scenario", "slow")
    row = published[1]["poverty"].query(where).iloc[0]
    farm = saved(page, "segments").filter(like="Farm", axis=0).sum() / 100
    poor = row["farm_population"] * row["farm_headcount"]
    assert farm["Share of the poor"] == pytest.approx(poor / row["poor"], abs=1e-5)
    share = row["farm_population"] / row["population"]
    assert farm["Share of all people"] == pytest.approx(share, abs=1e-5)


def test_the_map_shows_an_effect_and_every_country_can_be_chosen(made, page):
    page.pick("view", "Scenario's effect")
    effects = saved(page, "map")["Poverty rate"].rename(lambda name: name.lstrip("'"))
    for code, name in COUNTRIES["name"].items():
        ours, other = (pooled(made, each, codes=[code]).fgt(3, 0) for each in ("=1+1", "slow"))
        assert effects[name] == pytest.approx(100 * (ours - other), abs=1e-4)
        shape = f"#map {'path' if code < 'XAC' else 'g'}[data-area={code}]"
        page.point(shape)
        assert page.text("#map .tip").startswith(f"{name}\nPercentage points: ")
        page.point(shape, click=True)
        assert page.text("#heading").startswith(name)


def test_without_outlines_countries_are_ranked(made, page, tmp_path):
    publish(made[0].sel(scenario=["baseline"]), {}, tmp_path, True)
    page.open(tmp_path / "report.html", view="measure=gini")
    order = page.run("[...document.querySelectorAll('#map [data-area]')].map(r => r.dataset.area)")
    ginis = made[0]["gini"].sel(scenario="baseline", year=2050).to_series()
    assert order == list(ginis.sort_values(ascending=False).index)
    page.point("#map [data-area=XAD]", click=True)
    assert page.text("#heading").startswith("Dland")
    assert page.run("!document.querySelector('.band')") and "range" not in page.text("#lead")


def test_a_new_step_and_a_country_without_a_survey(made, page, tmp_path):
    cube = made[0].sel(scenario=["baseline"]).copy(deep=True)
    steps = [*cube["step"].to_numpy()[:-1], "cash_transfer"]
    cube = cube.assign_coords(step=("step", steps, {"all_steps": " ".join(steps)}))
    cube["evidence"].loc["XAD"], cube["survey_year"].loc["XAD"] = "imputed", np.nan
    publish(cube, {}, tmp_path, True)
    page.open(tmp_path / "report.html", view="area=XAD")
    assert list(numbers(page, "steps").index[-2:]) == ["Cash transfer", "All steps"]
    assert "no survey at all" in page.text("#remark") and "nan" not in page.text("#remark")


def test_the_address_keeps_the_view(published, page):
    for picker, label in {"area": "</script><i>y</i>", "year": "2020", "view": "Level"}.items():
        page.pick(picker, label)
    page.pick("measure", "Inequality (Gini)")
    page.point("a[href='#trust']", click=True)
    view, before = page.run("location.hash.slice(1)"), page.text("main")
    page.open(published[0], view=view)
    assert page.text("#heading") == "</script><i>y</i> in 2020: =1+1"
    assert page.text("#map figcaption") in before and "Gini" in page.text("#map figcaption")
    page.open(published[0], view="area=ZZZ&year=2020")
    assert "ZZZ" in page.text("#unknown") and page.text("#heading") == "World in 2020: baseline"


@pytest.mark.parametrize("chart", ["paths", "map", "segments"])
def test_a_saved_picture_stands_alone(page, chart):
    svg = ElementTree.fromstring(page.save(chart, "svg"))
    words = " ".join(svg.itertext())
    assert page.text(f"#{chart} figcaption b") in words and "fictional" in words
    size = struct.unpack(">II", page.save(chart, "png")[16:24])
    assert size == (3 * int(svg.get("width")), 3 * int(svg.get("height")))


def test_every_view_draws_within_a_phone(published, page):
    page.open(published[0], PHONE, "scenario=%3D1%2B1&area=XAA")
    for measure in page.run("Object.values(MEASURES).map(each => each.name)"):
        for view in page.run("Object.values(VIEWS)"):
            page.pick("measure", measure)
            page.pick("view", view)
            assert page.run(f"{CHARTS}.every(svg => !/NaN|undefined/.test(svg.innerHTML))")
    assert page.run("document.documentElement.scrollWidth") <= PHONE


def test_climates_are_compared_by_pathway_and_family(made, browser, tmp_path):
    rows = [("<b>x</b>", "warm", "mild"), ("slow", "warm", "harsh"), ("=1+1", "hot", "harsh")]
    table = pd.DataFrame(rows, columns=["scenario", "pathway", "damages"])
    publish(made[0], {"climate_comparison": table}, tmp_path, True)
    browser.open(tmp_path / "report.html")
    found, poor = saved(browser, "climates"), made[0].gidd.poverty(3)["poor"].sel(year=2050)
    added = (poor[3] - poor[2]) / (poor[1] - poor[0])
    assert found["harsh"]["hot"] / found["mild"]["warm"] == pytest.approx(added.item(), rel=1e-3)
    assert np.isnan(found["mild"]["hot"]) and not browser.problems()
