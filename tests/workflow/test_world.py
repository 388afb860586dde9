"""config/world.yaml, run as `make world DATA=...` runs it, but with fewer scenarios and years."""

import numpy as np
import pandas as pd
import pytest
import yaml
from tests.support import ROOT, World, make_plan, opengidd
from tests.workflow.cube_checks import check_results

from opengidd import households, open_cube
from opengidd.accounts.read import read_gtap
from opengidd.demand.icp import read_budgets
from opengidd.files.text import read_yaml
from opengidd.scoring.outliers import outliers

CONFIG = ROOT / "config" / "world.yaml"


@pytest.fixture(scope="module")
def results(data, tmp_path_factory):
    folder, config = tmp_path_factory.mktemp("world"), read_yaml(CONFIG)
    config["scenarios"] = {"climate": config["scenarios"]["climate"]}
    assert make_plan(CONFIG, data).config.years.reported == [2017, *range(2020, 2051, 5)]
    config["years"] = {"output": [2022, 2024, 2025, 2050]}
    (folder / "world.yaml").write_text(yaml.safe_dump(config))
    result = opengidd("run", folder / "world.yaml", "--data", data, "--results", folder)
    assert result.returncode == 0, result.stderr
    return folder


def wdi(data, name):
    return (
        pd.read_csv(data / "wdi" / f"{name}.csv")
        .query("Year == 2017")
        .set_index("Country Code")["Value"]
    )


def test_the_cube_covers_the_world_and_meets_pip(results, data):
    cube = check_results(results, pass_through=0.7)
    assert list(cube["year"]) == [2017, 2022, 2024, 2025, 2050]
    assert cube.sizes["country"] >= 210
    assert cube["population"][0, 0].sum() > 0.99 * wdi(data, "sp.pop.totl")["WLD"]
    evidence = cube["evidence"].to_series()
    assert evidence[["MEX", "KEN", "AFG"]].tolist() == ["survey", "synthetic", "imputed"]
    base = cube.isel(scenario=0, year=0)
    headcounts = base["headcount"].weighted(base["population"]).mean("country")
    np.testing.assert_allclose(headcounts, [0.118, 0.236, 0.515], atol=0.0075)

    table = (
        pd.read_csv(results / "tables" / "validation.csv")
        .set_index(["region", "year"])
        .sort_index()
    )
    np.testing.assert_allclose(table.loc[("World", 2017), "opengidd"], headcounts)
    assert len(table.xs(2017, level="year")) == 3 * 8 and len(table.loc["World", 2050]) == 3
    assert set(pd.read_csv(results / "tables" / "reconciliation.csv")["country"]) == {"MEX"}


def test_known_years_are_met_and_no_scenario_changes_them(results, data):
    cube = open_cube(results).load()
    surveys = pd.read_stata(data / "pip" / "surveys.dta").query("year == 2022")
    surveys = surveys[(surveys["reporting_level"] == "national") & (surveys["poverty_line"] == 3)]
    ours = cube["headcount"].sel(scenario="baseline", year=2022, line=3).to_series()
    errors = (surveys["country_code"].map(ours) - surveys["headcount"]).abs()
    assert errors.count() > 40 and errors.mean() < 0.005

    poor = cube.gidd.poverty(3)["poor"].sel(scenario="baseline", year=2025)
    assert abs(poor - 837e6) < 15e6
    regions = pd.read_csv(results / "tables" / "validation.csv").query("year == 2025 and line == 3")
    assert len(regions) == 8 and regions["difference"].abs().max() < 0.01
    known = cube["welfare"].sel(year=slice(2025))
    np.testing.assert_array_equal(known[1], known[0])
    means = cube["mean_welfare"].sel(scenario="baseline", year=2050)
    assert means.max() < 2 * means.sel(country="USA")


def test_a_scenarios_effect_has_a_narrower_range_than_its_level(results):
    cube = open_cube(results)
    ranges = cube.gidd.uncertainty().sel(scenario="climate", year=2050, line=3)
    level, effect = (ranges[n].sel(quantile=[0.1, 0.9]) for n in ("poor", "pushed_into_poverty"))
    poor = cube.gidd.poverty(3)["poor"].sel(year=2050).to_numpy().ravel()
    assert level[0] < poor[1] < level[1] and 0 < effect[0] < poor[1] - poor[0] < effect[1]
    assert np.ptp(effect.to_numpy()) < 0.1 * np.ptp(level.to_numpy())


def test_the_ginis_rise_is_shown_with_what_a_common_pass_through_gives(results, data):
    table = pd.read_csv(results / "tables" / "inequality.csv").query("area == 'World'")
    said = table.set_index(["scenario", "year"]).loc["baseline"]
    assert said["gini_common_pass_through"][2025] == pytest.approx(said["gini"][2025])
    text = f"it would end at {said['gini_common_pass_through'][2050]:.3f}"
    for name in ("report.html", "work/summary.txt", "tables/notes.csv"):
        assert text in (results / name).read_text()

    keys = {"scenarios": {}, "years": {"output": 2050}, "uncertainty": False}
    keys["microsimulation"] = {"pass_through": {"income": 0.7}}
    again = World(make_plan(CONFIG, data, overrides=keys)).result("analyse_scenario/baseline")
    found = again.tables["inequality"].query("area == 'World' and year == 2050")
    assert found["gini"].item() == pytest.approx(said["gini_common_pass_through"][2050], abs=3e-4)


def test_warming_is_near_ssp2_45_and_hurts_the_poor_most(results):
    def table(name):
        return pd.read_csv(results / "tables" / f"{name}.csv")

    path = table("climate").query("scenario == 'baseline'")
    np.testing.assert_allclose(path["emissions"], path["ssp245_emissions"], rtol=0.1)
    np.testing.assert_allclose(path["warming"], path["ssp245_warming"], atol=0.05)
    impacts = table("impacts").query("year == 2050 and line == 3").set_index("area")
    pushed = impacts["pushed_into_poverty"]
    assert pushed["World"] == pytest.approx(pushed.drop("World").sum())
    assert pushed.drop("World").idxmax() == "Sub-Saharan Africa"
    assert (impacts.loc["World", ["gini_change", "nonfarm_headcount_change"]] > 0).all()
    curve = table("incidence").query("scenario == 'climate' and year == 2050")
    poorer, richer = curve["change_from_baseline"].to_numpy().reshape(2, -1).mean(1)
    assert poorer < richer < 0
    assert (results / "report.html").stat().st_size < 6e6


def test_the_open_accounts_keep_the_national_totals(results, data):
    accounts = read_gtap(results / "open_accounts")
    gaps = pd.read_csv(results / "tables" / "gaps.csv")
    cube = open_cube(results)
    surveyed = cube["country"][cube["evidence"] != "imputed"].to_numpy()
    assert set(surveyed) <= set(accounts.regions[:-1]) <= set(cube["country"].to_numpy())
    assert accounts.gdp.sum() == pytest.approx(wdi(data, "ny.gdp.mktp.cd")["WLD"] / 1e6, rel=0.01)
    exports = accounts.exports_fob.sum((0, 2)) + accounts.margin_supply.sum(1)
    for item, name, ours in [
        ("gdp", "ny.gdp.mktp.cd", 1e6 * accounts.gdp),
        ("exports", "ne.exp.gnfs.zs", 100 * exports / accounts.gdp),
        ("investment", "ne.gdi.totl.zs", 100 * accounts.purchases[..., -1].sum(1) / accounts.gdp),
        (
            "farm_share",
            "nv.agr.totl.zs",
            100 * accounts.factor_paid[..., 0].sum(1) / accounts.factor_paid.sum((1, 2)),
        ),
    ]:
        ours = pd.Series(ours, accounts.regions)[:-1]
        missed = ours.index[~np.isclose(ours, wdi(data, name).reindex(ours.index), rtol=1e-4)]
        recorded = set(gaps.loc[gaps["item"] == item, "country"])
        assert set(missed) <= recorded and len(missed) < 50, item  # every departure is on record
    trade = pd.DataFrame(accounts.exports_fob.sum(0), accounts.regions, accounts.regions)
    assert trade.loc[["MEX", "CAN", "AUT"]].idxmax(axis="columns").tolist() == ["USA", "USA", "DEU"]


def test_a_change_from_consumption_to_income_is_noted(results):
    notes = pd.read_csv(results / "tables" / "notes_by_country.csv")
    noted = set(notes["subject"][notes["message"].str.contains("consumption in 2017 and income")])
    assert {"POL", "TUR"} <= noted and not {"KEN", "USA"} & noted


def test_2050_is_credible_and_the_check_can_fail(results):
    cube, linkage = open_cube(results), pd.read_csv(results / "tables" / "linkage.csv")
    listed = pd.read_csv(results / "tables" / "outliers.csv")
    closing = listed["measure"].eq("non-farm premium") & listed["times_base_year"].between(0.33, 1)
    assert set(listed.loc[~closing, "country"]) <= {"GUY"}
    start = linkage.drop_duplicates("country").set_index("country")
    premium = start["wage_nonfarm_unskilled"] / start["wage_farm_unskilled"]
    ends = listed["country"].map(premium) * listed["times_base_year"]
    assert (ends[closing] > 1).all()  # none closes so far that farming pays more
    assert listed["country"].nunique() < 0.05 * cube.sizes["country"]
    assert (cube["population_by_segment"].drop_sel(segment="unclassified") > 0).all()
    linkage.loc[
        (linkage["country"] == "IND") & (linkage["year"] == 2050), "wage_farm_unskilled"
    ] /= 5
    found = outliers(cube, linkage).query("country == 'IND' and scenario == 'baseline'")
    assert found["measure"].tolist() == ["non-farm premium"]
    gabon = linkage.eval("country == 'GAB' and scenario == 'climate' and year == 2025")
    linkage.loc[gabon, ["gdp_per_head", "consumption_per_head"]] *= 1.2
    (found,) = outliers(cube, linkage).query("country == 'GAB'").itertuples()
    assert (found.measure, found.against, found.year) == ("GDP per head", "baseline", 2025)
    assert found.times_baseline == pytest.approx(1.2, abs=0.02)


def test_households_and_the_cge_have_the_same_gaps(results):
    table = pd.read_csv(results / "tables" / "synthetic.csv", index_col="country")
    assert len(table) > 150 and table["evidence"].isin(["synthetic", "imputed"]).all()
    assert table.loc[["NGA", "IND"], "farm_gap_basis"].tolist() == ["profile", "prior"]
    own = table.query("income_basis == 'own accounts' and 0.26 < nonfarm_premium_in_cge < 14.9")
    apart = np.log(own["nonfarm_premium_in_households"] / own["nonfarm_premium_in_cge"]).abs()
    assert apart.median() < 0.03 and apart.quantile(0.9) < 0.2


def test_dearer_food_has_cranfields_pattern(results):
    tables = {
        name: pd.read_csv(results / "tables" / f"food_price_{name}.csv").set_index("country")
        for name in ("poverty", "variation")
    }
    for country in ("IDN", "PHL", "THA"):
        variation = tables["variation"].loc[country]
        assert (variation["compensating_variation"].diff().dropna() > 0).all()
        assert (variation["share_of_spending"].diff().dropna() < 0).all()
        rows = tables["poverty"].loc[country].query("0.149 < headcount < 0.401")
        p0, p2 = (rows[f"{name}_after"] / rows[name] for name in ("headcount", "poverty_severity"))
        assert len(rows) >= 3 and ((p0 > 1) & (p2 > p0)).all()


def test_demand_meets_icp_budget_shares(results, data):
    observed = read_budgets(data / "prices" / "icp2017.xlsx").shares
    table = pd.read_csv(results / "tables" / "demand.csv").query("basis == 'icp'")
    met = table.pivot(index="country", columns="good", values="budget_share")
    assert len(met) > 140
    np.testing.assert_allclose(met, observed.loc[met.index, met.columns], atol=1e-9)


def test_the_banks_indicators(results, data):
    official = pd.read_stata(data / "pip" / "aggregates.dta")
    official = official.query("year == 2025 and poverty_line == 3").set_index("region_name")
    table = pd.read_csv(results / "tables" / "indicators.csv").query("scenario == 'baseline'")
    ours = table.query("year == 2025 and not line > 3").pivot(index="area", columns="measure")[
        "value"
    ]
    assert ours.loc["World", "prosperity_gap"] == pytest.approx(
        official.loc["World", "pg"], rel=0.03
    )
    np.testing.assert_allclose(
        ours.loc[official.index, "societal_poverty"], official["spr"], atol=0.02
    )
    children = table.query("year == 2024 and area == 'World' and measure == 'child_poverty'")
    assert children["value"].iloc[0] == pytest.approx(0.192, abs=0.015)

    cube = open_cube(results).sel(scenario=["baseline"], year=[2025])
    for place, area in (("Fragile", "Fragile"), ("Low income", "Low income"), ("Kenya", "KEN")):
        found = cube.gidd.poverty(3, where=place)["headcount"].item()
        assert found == pytest.approx(ours.loc[area, "headcount"])


def test_synthetic_households_are_marked_and_give_the_cubes_headcount(results):
    table = households(results, "Kenya", "climate", 2050)
    assert table["synthetic"].all() and "SYNTHETIC" in table.attrs["title"]
    found = np.average(table["welfare"] < 3, weights=table["weight"] * table["size"])
    own = open_cube(results)["headcount"].sel(scenario="climate", year=2050, country="KEN", line=3)
    assert found == pytest.approx(own.item(), abs=1e-3)


def test_a_brief_states_its_own_numbers(results, tmp_path):
    assert opengidd("brief", results, "Kenya", "--to", tmp_path / "kenya.html").returncode == 0
    page = (tmp_path / "kenya.html").read_text(encoding="utf-8")
    own = open_cube(results)["headcount"].sel(scenario="baseline", year=2025, country="KEN", line=3)
    assert f"{100 * own.item():.0f}" in page and "synthetic" in page and "Moderate warming" in page


def test_the_workbook_is_short(results):
    path = results / "tables" / "results.xlsx"
    assert path.stat().st_size < 8e6
    assert 3 < len(pd.ExcelFile(path, engine="calamine").sheet_names) < 12
