from functools import partial

import numpy as np
import pandas as pd
import pytest
from tests.support import project

from opengidd.cge.settings import CgeSettings
from opengidd.climate.estimates import read_roson_sartori
from opengidd.climate.read import load_climate
from opengidd.climate.settings import DAMAGES, EMISSIONS, PATHWAYS, ClimateInputs, ClimateSettings
from opengidd.climate.warming import assessed_warming, usual_emissions
from opengidd.core.errors import InputError
from opengidd.core.notes import remarks_made


def last_changes(damages, *warming):
    changes = damages.by_country(np.array(warming))
    return pd.DataFrame({name: path[-1] for name, path in changes.items()}, damages.origins.index)


def climate_of(world, files=(), **keys):
    drivers = world.plan.path.parent / "resources" / "drivers"
    files = {name: drivers / f"{name}.csv" for name in ("emissions", "damages")} | dict(files)
    inputs = ClimateInputs(ClimateSettings(**keys), files)
    return load_climate(inputs, world.economy.countries, world.paths, world.accounts)


@pytest.fixture(scope="module")
def run(generated):
    accounts = generated.accounts
    solve = partial(project, accounts.data, accounts.roles, generated.paths, CgeSettings(), "test")
    baseline = solve()

    def run(**keys):
        return solve(baseline=baseline.baseline, climate=climate_of(generated, **keys)[0]).regions

    return baseline.regions.drop(columns=["iterations", "residual"]), run


def test_zero_damages_equal_the_baseline(run):
    baseline, damaged = run
    pd.testing.assert_frame_equal(damaged(scale=0)[baseline.columns], baseline, rtol=1e-9)


def test_losses_grow_with_warming_and_farm_damages_make_food_dearer(run):
    baseline, damaged = run
    last = baseline["year"] == 2050
    gdp = [each.loc[last, "gdp"] for each in (baseline, damaged(warming=2), damaged(warming=4))]
    assert (np.diff(gdp, axis=0) < 0).all()
    farms = damaged(warming=4, channels={"heat": False, "land": False})
    assert (farms["price_food"] > baseline["price_food"])[last].all()


def test_the_models_warming_leaves_ssp2_45_by_the_gap_in_earlier_emissions(generated):
    keys = {"carbon_intensity": {2021: 0.5, 2050: 0.5}, "base_warming": 1.0}
    air = climate_of(generated, **keys)[0].atmosphere
    output = np.array([[1.0], [4.0]]) * np.ones(len(air.base_emissions))
    np.testing.assert_allclose(air.emissions(output), [36, 72], rtol=1e-4)
    usual = assessed_warming("ssp245", [2020, 2021, 2022])["mean"]
    gap = np.array([0, 36 - 37.4, 108 - 37.4 - 37.72])
    np.testing.assert_allclose(air.warming(output), usual - 0.23 + 0.45e-3 * gap, rtol=1e-5)


@pytest.mark.parametrize("pathway", PATHWAYS)
def test_our_few_figures_follow_the_ipccs_yearly_paths(data, pathway):
    published = pd.read_csv(data / "climate" / f"warming_{pathway}.csv", index_col="Year")
    np.testing.assert_allclose(assessed_warming(pathway, published.index), published, atol=0.021)


def test_a_pathway_needs_no_file_and_has_bounds(generated):
    def in_2050(**keys):
        return climate_of(generated, **keys)[0].atmosphere.path[-1]

    found = [in_2050(warming=pathway) for pathway in PATHWAYS]
    np.testing.assert_allclose(found, [1.57, 1.72, 1.95, 2.10, 2.35], atol=0.005)
    assert [in_2050(warming="SSP245", bound=bound) for bound in ("low", "high")] == [1.61, 2.4]
    with pytest.raises(ValueError, match="only the IPCC's paths have one"):
        ClimateSettings(warming=2, bound="high")


def test_the_mean_is_of_values_so_that_one_extreme_cannot_sink_a_borrower(generated, tmp_path):
    region = generated.economy.countries["region"]
    lender, borrower, *others = region.index[region == region["XAA"]]
    slopes = dict.fromkeys(region.index.drop(borrower), 0) | {lender: -50}
    rows = [f"{country},land,{slope}" for country, slope in slopes.items()]
    (tmp_path / "sea.csv").write_text("\n".join(["country,channel,x1", *rows]))
    damages = climate_of(generated, {"damages": tmp_path / "sea.csv"})[0].damages
    assert others
    assert last_changes(damages, 1, 2).loc[borrower, "land"] == -0.9 / (1 + len(others))


def test_a_users_paths_and_local_warming(generated, tmp_path):
    countries, path = generated.economy.countries.index, tmp_path / "own.csv"
    rows = [f'{c},{y},farm,{x},"1,5"' for c in countries for y, x in ((2030, -0.1), (2050, -0.3))]
    path.write_text("\n".join(["country,year,channel,change,unused", *rows]))
    damages = climate_of(generated, {"damages": path})[0].damages
    change = damages.by_country(np.ones(31))["farm"][[0, 5, 20, 30], 0]
    np.testing.assert_allclose(change, [0, -0.05, -0.2, -0.3])
    later = damages.after(2030).by_country(np.ones(31))["farm"][[10, 30], 0]
    np.testing.assert_allclose(later, [0, 0.7 / 0.9 - 1])

    path.write_text("country,year,warming\nXAA,2020,1\nXAA,2021,3\nXAA,2050,3")
    with remarks_made() as notes:
        own, _ = climate_of(generated, {"local_warming": path})
    usual, found = climate_of(generated)[0].damages, last_changes(own.damages, 1, 2)
    assert found.loc["XAA"].equals(last_changes(usual, 1, 3).loc["XAA"])
    assert found.loc["XAB"].equals(last_changes(usual, 1, 2).loc["XAB"])
    assert any("follows the world's" in note.message for note in notes)


def test_a_users_table_of_points_fills_its_gaps_from_the_region(generated, tmp_path):
    path = tmp_path / "cline.csv"
    known = {"XAA": -0.2, "XAB": -0.1, "XAC": 0.04, "XAD": -0.3}
    rows = [f"{country},farm,4,{change}" for country, change in known.items()]
    path.write_text("\n".join(["country,channel,warming,change", *rows]))
    climate, notes = climate_of(generated, {"damages": path})
    change = last_changes(climate.damages, 1, 3)
    assert change.loc["XAA", "farm"] == pytest.approx(-0.1) and "land" not in change
    assert change.loc["XAH", "farm"] == pytest.approx(0.02)  # XAC is the other in the North
    assert any(note.subject == "XAH" and "mean of North" in note.message for note in notes)


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("damages", "country,channel,x1\nXAA,frm,-0.1", "row 1: found 'frm'. Did you mean 'farm'"),
        ("damages", "country,channel,warming,change\nXAA,farm,3,-20", "Give a share"),
        ("damages", "country,channel,x1\nXAA,farm,-0.1", "no 'farm' for XAC"),
        ("damages", "country,channel,x1\nXAA,gdp,-0.1\nXAA,land,0", "goes with no other channel"),
        ("damages", "country,year,channel,change\nXAA,2030,farm,0", "XAA: the path ends in 2030"),
        ("local_warming", "country,year,warming\nXAA,2020,26", "not the temperature"),
        (
            "local_warming",
            "country,year,warming\nXAA,2050,2",
            "found 'XAA'. Its path begins after 2020",
        ),
        ("warming", "year,warming\n2030,1.5", "ends in 2030, but the run goes on to 2050"),
        ("emissions", "country,year,co2\nUSA,2020,5000", "no emissions for any country"),
    ],
)
def test_bad_tables(generated, tmp_path, key, text, message):
    (tmp_path / "bad.csv").write_text(text)
    keys = {"warming": "bad.csv"} if key == "warming" else {}
    with pytest.raises(InputError, match=f"bad.csv.*{message}"):
        climate_of(generated, {key: tmp_path / "bad.csv"}, **keys)


def test_the_published_files(data, real):
    india = read_roson_sartori(data / DAMAGES).xs("IND", level=1) @ 3.0 ** np.arange(1, 4)
    # The file's constants, which cancel in any difference, are 0.000 and -0.004.
    np.testing.assert_allclose(india[["farm", "heat_farm"]], [-0.071, -0.168 + 0.004], atol=6e-4)
    files = {"damages": DAMAGES, "emissions": EMISSIONS}
    climate, notes = climate_of(real, {k: data / v for k, v in files.items()}, warming="ssp245")
    assert climate.atmosphere.base_emissions.sum() == pytest.approx(34.3, abs=0.3)
    assert climate.atmosphere.path[-1] == pytest.approx(1.946, abs=0.02)
    carbon = pd.read_csv(data / "climate" / "emissions_ssp245.csv", index_col="Year")["FossilCO2"]
    years = range(2010, 2101)
    np.testing.assert_allclose(usual_emissions(years), 3.664 * carbon[years], rtol=0.04)
    assert any(note.subject == "AGO" and "its neighbours" in note.message for note in notes)
