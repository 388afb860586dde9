"""Inputs in the wrong unit, or of which a part would be dropped, are refused or noted."""

import shutil

import numpy as np
import pandas as pd
import pytest
import yaml
from tests.climate.test_damages import climate_of
from tests.support import ROOT, assert_clean_failure, make_plan, opengidd

from opengidd.config.sense import config_notes
from opengidd.core.errors import InputError, suggestion
from opengidd.core.notes import remarks_made
from opengidd.drivers.settings import DriverSettings
from opengidd.drivers.tables import read_driver
from opengidd.drivers.what_ifs import catching_up
from opengidd.linkage.external import read_macro
from opengidd.linkage.table import WAGES


@pytest.fixture
def config(project, tmp_path):
    return shutil.copytree(project.parent, tmp_path / "project") / "config.yaml"


def shock(**keys):
    return {"scenarios": {"own": {"shocks": [keys]}}}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (shock(variable="import_tariff", rate=25), "0.25 is 25 percent"),
        (shock(variable="productivity", scale=0.15), "0.85 is 15 percent less"),
        (shock(variable="import_tariff", scale_rate=50), "0.5 halves it"),
        ({"poverty_lines": [90]}, "national_lines"),
        ({"scenarios": {"own": {"extra_growth": {"points": 0.02}}}}, "2, and not 0.02"),
        ({"scenarios": {"own": {"transfer": {"amount": 50}}}}, "a person a day"),
    ],
)
def test_an_odd_number_of_the_config_is_noted(project, keys, words):
    (note,) = config_notes(make_plan(project, overrides=keys).config)
    assert words in note.message


def test_the_example_has_no_odd_number_and_check_prints_one(config):
    assert not config_notes(make_plan(config).config)
    keys = yaml.safe_load(config.read_text()) | shock(variable="import_tariff", rate=25)
    config.write_text(yaml.safe_dump(keys | {"surveys": {}, "strata": None}))
    result = opengidd("check", config)
    assert "found 25" in result.stdout + result.stderr


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"uncertainty": {"targets": [3]}}, "targets.1: .*If that is a percent, write 0.03"),
        (shock(variable="productivity", scale=-0.15), "not -0.15.*0.85 is 15 percent less"),
        (shock(variable="import_tariff", rate="25%"), "no sign for its unit.*0.25 is 25 percent"),
        (shock(variable="carbon_price", price={2030: 9000}), "price.2030: .*dollars a tonne"),
        ({"microsimulation": {"pass_through": 70}}, "should be a section of keys, not 70"),
    ],
)
def test_an_impossible_number_of_the_config_has_its_place_and_likely_cause(project, keys, words):
    with pytest.raises(InputError, match=words):
        make_plan(project, overrides=keys)


def test_a_line_of_earlier_prices_is_noted_beside_the_published_distributions():
    def noted(lines):
        plan = make_plan(ROOT / "config" / "world.yaml", overrides={"poverty_lines": lines})
        return " ".join(note.message for note in config_notes(plan.config))

    assert "$2.15, $6.85 at the prices of 2017" in noted([2.15, 3, 6.85])
    assert not noted([3, 10])


def test_check_prints_the_notes_on_scenarios_and_refuses_a_line_of_another_period(config):
    keys = yaml.safe_load(config.read_text()) | shock(variable="import_tariff", rate=0.1, year=2031)
    keys |= {"surveys": {"XAA": keys["surveys"]["XAA"]}, "strata": None}
    config.write_text(yaml.safe_dump(keys))
    assert "falls between the output years" in opengidd("check", config).stdout
    line = {"national_lines": {"XAA": {"amount": 1e7, "per": "day"}}}
    config.write_text(yaml.safe_dump(keys | line))
    assert_clean_failure(opengidd("check", config), "national_lines.XAA", "100.0% were poor")


def test_a_static_solve_notes_a_rate_in_percent(project, tmp_path):
    (tmp_path / "shock.yaml").write_text("shocks: [{variable: import_tariff, rate: 2}]")
    database = project.parent / "resources" / "gtap"
    result = opengidd("solve", database, tmp_path / "shock.yaml", "--out", tmp_path / "out.csv")
    assert "shocks.1.rate: found 2" in result.stderr


def under(world, files=(), **keys):
    with remarks_made() as remarks:
        climate, notes = climate_of(world, files, **keys)
    return climate.atmosphere, " ".join(note.message for note in [*remarks, *notes])


@pytest.fixture
def emissions(project):
    return pd.read_csv(project.parent / "resources" / "drivers" / "emissions.csv")


@pytest.mark.parametrize("factor", [1e-3, 1e3])
def test_emissions_in_another_unit_are_refused(generated, emissions, tmp_path, factor):
    emissions.assign(co2=emissions["co2"] * factor).to_csv(tmp_path / "own.csv", index=False)
    with pytest.raises(InputError, match="own.csv, the world's total.*millions of tonnes"):
        under(generated, {"emissions": tmp_path / "own.csv"})


def test_a_world_total_is_not_added_to_its_countries(generated, emissions, tmp_path):
    total = emissions.groupby("year", as_index=False)["co2"].sum().assign(country="World")
    pd.concat([emissions, total]).assign(Source="made up").to_csv(tmp_path / "own.csv", index=False)
    found, notes = under(generated, {"emissions": tmp_path / "own.csv"})
    np.testing.assert_equal(vars(found), vars(under(generated)[0]))
    assert "not used: source" in notes


def test_warming_from_another_reference_is_noted(generated):
    assert "1850-1900?" in under(generated, warming={2030: 0.65, 2050: 1.2})[1]
    assert "1850-1900?" not in under(generated, warming={2030: 1.5, 2050: 2.05})[1]


def test_swept_files_keep_apart(config):
    for name in ("path_2.0.csv", "path_2.7.csv", "a/x.csv", "b/x.csv"):
        (config.parent / name).parent.mkdir(exist_ok=True)
        (config.parent / name).write_text("year,warming\n2050,2\n")
    plan = make_plan(config, overrides={"sweep": {"warming": ["path_2.0.csv", "path_2.7.csv"]}})
    assert {"path_2p0", "path_2p7"} <= set(plan.config.baselines)
    with pytest.raises(InputError, match="a/x.csv, b/x.csv would get one name"):
        make_plan(config, overrides={"sweep": {"warming": ["a/x.csv", "b/x.csv"]}})


def macro(tmp_path, names, values):
    rows = [
        (n, "KEN", y, v) for n in names for y, v in zip((2020, 2030, 2050), values, strict=True)
    ]
    table = pd.DataFrame(rows, columns=["scenario", "country", "year", "consumption_per_head"])
    table.to_csv(tmp_path / "macro.csv", index=False)
    return read_macro(tmp_path / "macro.csv")


def test_another_models_scenario_names_are_taken_and_noted(tmp_path):
    with remarks_made() as notes:
        table = macro(tmp_path, ["Baseline", "SSP2-1.9"], [100, 120, 170])
    assert "baseline" in set(table["scenario"]) and table["scenario"].nunique() == 2
    assert "Baseline as baseline" in notes[0].message


def test_a_break_in_another_models_unit_is_refused(tmp_path):
    with pytest.raises(InputError, match="(?s)KEN.*2050"):
        macro(tmp_path, ["baseline"], [100, 120, 170_000])


@pytest.fixture
def read(tmp_path):
    def read(name, text, **select):
        (tmp_path / "table.csv").write_text(text)
        reading = DriverSettings(select={name: select}).own_reading()
        return read_driver(name, tmp_path / "table.csv", reading=reading)

    return read


def test_marked_years_are_read_and_other_columns_named(read):
    found = read("gdp", "country,2020,2025e,2030f,2020-30\nKEN,100,110,120,1.8\n")
    assert found.table["year"].tolist() == [2020, 2025, 2030]
    assert "2020-30" in " ".join(found.remarks)


def test_rows_in_two_units_are_refused(read):
    with pytest.raises(InputError, match="KEN differ in 'unit'"):
        read("gdp", "country,year,gdp_per_head,unit\nKEN,2020,100,USD\nKEN,2030,120,KES\n")


def test_exports_do_not_pass_as_gdp(read):
    head = "Country Name,Country Code,Indicator Name,Indicator Code,2016,2017\n"
    with pytest.raises(InputError, match="Imports of goods.*not named as GDP"):
        read("gdp", f"{head}Peru,PER,Imports of goods (constant US$),NE.IMP.GNFS.KD,5000,5100\n")


@pytest.mark.parametrize(
    "text",
    [
        "REF_AREA,INDICATOR,TIME_PERIOD,OBS_VALUE,UNIT_MULT\nKOR,WB_WDI_NY_GDP_MKTP_CD,2017,1600,9\n",
        "COUNTRY,INDICATOR,TIME_PERIOD,OBS_VALUE,SCALE\n"
        'Korea,"Gross domestic product (GDP), Current prices, US dollar",2017,1.6e12,Billions\n',
        "Country,Subject Descriptor,Units,Scale,2016,2017\n"
        'Korea,"Gross domestic product, current prices",U.S. dollars,Billions,n/a,"1,600.0"\n',
    ],
)
def test_downloads_give_whole_dollars(read, text):
    (row,) = read("economy", text).table.dropna(axis="columns").to_numpy()
    assert row[0] == "KOR" and np.isclose(row[-1], 1.6e12)


@pytest.mark.parametrize("code", ["NGDPRPC", "PER.NGDPRPC.A"])
def test_one_series_of_the_imfs_portal_is_picked_for_all_countries(read, code):
    rows = [
        f"{iso}.{series}.A,{name},900,910"
        for iso, name in (("PER", "Peru"), ("CHL", "Chile"))
        for series in ("NGDPRPC", "NGDPRPPPPC")
    ]
    found = read("gdp", "\n".join(["SERIES_CODE,COUNTRY,2016,2017", *rows]), series_code=code)
    assert set(found.table["country"]) == {"PER", "CHL"}


def test_only_a_close_name_is_suggested():
    assert "Did you mean" not in suggestion("population", ["microsimulation"])
    assert "Did you mean" in suggestion("populaton", ["population", "microsimulation"])


def test_a_code_that_makes_the_mean_negative_is_shown(tmp_path):
    (tmp_path / "s.csv").write_text("w\n10\n20\n-999999999\n")
    assert "-999" in opengidd("describe", tmp_path / "s.csv", "--welfare", "w").stderr


def test_a_collapse_gets_one_note_and_wages_in_two_units_another(tmp_path):
    table = macro(tmp_path, ["baseline", "reform"], [100, 25, 30])
    wages = dict.fromkeys(WAGES, table["consumption_per_head"]) | {WAGES[0]: 0.01}
    table.assign(**wages).to_csv(tmp_path / "macro.csv", index=False)
    with remarks_made() as notes:
        read_macro(tmp_path / "macro.csv")
    collapse, units = (note.message for note in notes)
    assert "multiplied by 0.25" in collapse and "7 more of its series" in collapse
    assert "row 1, the highest wage over the lowest: found 10,000" in units


def test_one_countrys_damage_in_percent_and_a_misspelt_country_are_noted(
    generated, project, tmp_path
):
    table = pd.read_csv(project.parent / "resources" / "drivers" / "damages.csv")
    table.loc[table.eval("country == 'XAA' and channel == 'farm'"), "x1"] *= 100
    table.replace("XAB", "Etiopia").to_csv(tmp_path / "own.csv", index=False)
    notes = under(generated, {"damages": tmp_path / "own.csv"}, damages="own.csv")[1]
    assert "'farm' of XAA by 2050" in notes and "the run has no ETIOPIA" in notes


def test_schooling_that_has_nothing_to_catch_up_with_is_noted(generated):
    people = generated.demography
    most = {c: people.attainment(c, 2020)[:, 5, -1].mean() for c in people.schooling}
    best, worst = max(most, key=most.get), min(most, key=most.get)
    assert not catching_up(people, [worst], best, (2020, 2040, 2050))[1]
    (note,) = catching_up(people, [best], worst, (2020, 2040, 2050))[1]
    assert f"in {best}: the young have as much as in {worst}" in note.message
