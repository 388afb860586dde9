"""Users' mistakes in driver tables, and tables for only some countries."""

import numpy as np
import pandas as pd
import pytest
import yaml
from tests.support import World, make_plan

from opengidd.core.errors import InputError
from opengidd.drivers.agreement import compare_drivers
from opengidd.drivers.load import load_drivers
from opengidd.drivers.registry import DRIVERS, OWN
from opengidd.drivers.sense import check_sense
from opengidd.drivers.tables import check_driver
from opengidd.files.export import publish_csv
from opengidd.pipeline.check import check_inputs


@pytest.fixture
def edited(project, tmp_path):
    """Return the example's config, with one of its drivers changed."""

    def edit(name, change):
        table = pd.read_csv(project.parent / "resources" / "drivers" / f"{name}.csv")
        change(table).to_csv(tmp_path / "mine.csv", index=False)
        config = yaml.safe_load(project.read_text()) | {"surveys": {}, "scenarios": {}}
        config["drivers"][name] = str(tmp_path / "mine.csv")
        (tmp_path / "config.yaml").write_text(yaml.safe_dump(config | {"strata": None}))
        return tmp_path / "config.yaml"

    return edit


def times(column, factor, rows="country == 'XAF'"):
    return lambda t: t.assign(**{column: t[column] * np.where(t.eval(rows), factor, 1)})


LATER = "country == 'XAF' and year >= 2025"


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("gdp", times("gdp_per_head", 3, LATER), "XAF: .*from 2020 to 2025.*change of unit"),
        ("gdp", times("gdp_per_head", 0.5, LATER), "XAF: .*from 2020 to 2025"),
        ("gdp", times("gdp_per_head", 1e11), "XAF: .*total GDP"),
        ("gdp", lambda t: t.assign(gdp_per_head=1.02), "XAA: .*growth rates"),
        ("population", times("population", 2, LATER), "XAF: .*from 2020 to 2025"),
        ("population", times("population", 2, "sex == 'female'"), "percent|are female"),
        ("population", times("population", 1e-3), "XAF: .*thousands"),
        ("distributions", times("mean", 30), "XAF: .*not a month"),
        ("economy", lambda t: pd.concat([t, t[:1].assign(country="SSF")]), "SSF.* is a group"),
    ],
)
def test_the_odd_is_noted(project, edited, name, change, message):
    report = check_inputs(edited(name, change), project.parent)
    assert pd.Series([report]).str.contains(message)[0], report


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("gdp", times("gdp_per_head", 1000, LATER), "XAF: .*from 2020 to 2025"),
        ("gdp", times("gdp_per_head", -1, LATER), "for XAF.*not growth rates"),
        ("population", times("population", 1e-3, "year > 0"), "XAA: .*looks like thousands"),
        ("population", times("population", 1e3), "XAF: .*Give persons"),
        ("economy", times("gdp_usd", 1e-6), "XAF: .*looks like millions"),
        ("economy", times("farm_share", 100), "for XAF.*not a percentage"),
        ("distributions", times("mean", 365), "XAF: .*a year"),
        ("distributions", lambda t: pd.concat([t, t[:10].assign(country="WLD")]), "counted twice"),
    ],
)
def test_the_impossible_is_refused(project, edited, name, change, message):
    with pytest.raises(InputError, match=message):
        check_inputs(edited(name, change), project.parent)


def test_sound_drivers_raise_no_doubt(generated):
    files = {name: paths for name, paths in generated.plan.drivers.items() if name in DRIVERS}
    assert not load_drivers(files, 2020)[1]


@pytest.mark.parametrize("seed", range(5))
def test_no_unit_makes_a_sound_path_odd(seed):
    rng = np.random.default_rng(seed)
    years = np.sort(rng.choice(np.arange(1990, 2100), 8, replace=False))
    path = 10 ** rng.uniform(2, 6) * np.exp(rng.uniform(-0.02, 0.07) * (years - 2000))
    table = pd.DataFrame({"country": "KEN", "year": years, "gdp_per_head": path})
    assert not check_sense("gdp", check_driver("gdp", table, "mine.csv"), 2020)


def test_the_published_drivers_read_back_whole(real, data, tmp_path):
    files = {n: {k: data / f for k, f in entry.published.items()} for n, entry in DRIVERS.items()}
    published, _ = load_drivers(files, 2011)
    for name, driver in published.items():
        publish_csv(driver.table, tmp_path / f"{name}.csv")
    again, _ = load_drivers({name: {OWN: tmp_path / f"{name}.csv"} for name in files}, 2011)
    for name, driver in again.items():
        pd.testing.assert_frame_equal(driver.table.reset_index(drop=True), published[name].table)
    assert "KEN" in real.national.groups["low_income"]  # until 2014
    assert not compare_drivers(real.demography, real.economy, real.national.lined_up)


def test_a_scenarios_table_for_one_country(project, tmp_path):
    (tmp_path / "two.csv").write_text("scenario,country,2020,2030\nup,XAF,50,100\nflat,XAF,50,50")
    fast = {"gdp": str(tmp_path / "two.csv"), "select": {"scenario": "up"}}
    world = World(make_plan(project, overrides={"scenarios": {"fast": fast}}))
    regions, usual = world.result("gather_regions/fast"), world.economy.growth
    growth = regions.economy.growth
    assert growth("XAF", 2020, [2030]) == pytest.approx(2)
    for path in (("XAF", 2030, [2050]), ("XAF", 2020, [2010]), ("XAA", 2020, [2050])):
        assert growth(*path) == pytest.approx(usual(*path))
    assert ["is used for XAF" in note.message for note in regions.notes] == [True]


def test_published_files_are_needed_only_beneath_a_partial_table(real, data, tmp_path):
    def plan(**drivers):
        return make_plan(real.plan.path, data, overrides={"drivers": drivers})

    path = tmp_path / "gdp.csv"
    rows = [(c, year, 1) for c in real.national.lined_up for year in (1960, 2100)]
    whole = pd.DataFrame(rows, columns=["country", "year", "gdp_per_head"])
    for table, overlay, alone in (
        (whole, [], True),
        (whole, ["gdp"], False),
        (whole[2:], [], False),
        (whole.replace(2100, 2024), [], False),
    ):
        table.to_csv(path, index=False)
        assert (list(plan(gdp=str(path), overlay=overlay).drivers["gdp"]) == [OWN]) == alone

    cells = [("KEN", 2020, sex, age, 2e6) for sex in ("female", "male") for age in range(0, 85, 5)]
    kenya = pd.DataFrame(cells, columns=list(DRIVERS["population"].columns))
    kenya.to_csv(path, index=False)
    world = World(plan(population=str(path)))
    mine, usual = world.demography.totals, real.demography.totals
    years = [2010, 2020, 2050]
    assert mine("KEN", years) == pytest.approx(68e6 * usual("KEN", years) / usual("KEN", [2020]))
    assert mine("UGA", years) == pytest.approx(usual("UGA", years))
