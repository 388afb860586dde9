"""Synthetic households against real ones, on the open world. `pytest -s` prints the figures."""

import numpy as np
import pandas as pd
import pytest
from tests.support import ROOT, World, make_plan, simulate_survey

from opengidd import from_shares
from opengidd.drivers.labour import labour_structure
from opengidd.files.work_files import load
from opengidd.linkage.table import macro_paths
from opengidd.measures.distribution import SmoothDistribution
from opengidd.micro.settings import Assignment, Reweighting
from opengidd.pipeline.stages.synthetic import Published, stand_in
from opengidd.synthetic.gaps import USUAL, measured_gaps, predictors

SETTINGS = Assignment(pass_through={"consumption": 0.7})
SURVEYS = {"MEX": "mex_2010", "CHL": "chl_1990", "VNM": "vnm_1997"}
IN_BOTTOM_40 = {
    "CIV": (62, 21, 5),
    "MLI": (55, 26, 2),
    "SEN": (65, 31, 3),
    "TGO": (64, 22, 4),
    "BOL": (70, 32, 15),
    "TLS": (45, 25, 16),
    "TJK": (46, 37, 24),
}
"""Percent of people whose head farms, does not, and has higher education, in household surveys of
2018 (the first four), 2022, 2007 and 2003."""


@pytest.fixture(scope="module")
def world(data):
    changes = {
        "years": {"base": 2017, "output": [2050]},
        "surveys": {c: {"mapping": f"surveys/{name}.yaml"} for c, name in SURVEYS.items()},
        "scenarios": {"baseline": {}, "climate": {"climate": {"warming": {2050: 3.0}}}},
    }
    return World(make_plan(ROOT / "config" / "world.yaml", data, overrides=changes))


@pytest.fixture(scope="module")
def profiles(world):
    table = world.national.others["profiles"]
    return {
        c: rows.set_index("group")["bottom_40"].to_dict() for c, rows in table.groupby("country")
    }


@pytest.fixture(scope="module")
def paths(world):
    both = world.result("solve_scenario/climate").linkage
    baseline, climate = (both[both["scenario"] == name] for name in ("baseline", "climate"))
    return macro_paths(baseline, baseline), macro_paths(climate, baseline)


@pytest.fixture(scope="module")
def table(world):
    return world.result("build_synthetic_households/usual").tables["synthetic"].set_index("country")


def test_the_prior_is_the_regression_on_the_profiles(world, profiles):
    x = np.array([predictors(world.national.lined_up[c].distribution) for c in profiles])
    for usual, gap in zip(USUAL, np.array([*map(measured_gaps, profiles.values())]).T, strict=True):
        known = ~np.isnan(gap)
        assert known.sum() > 85
        fitted = x @ np.linalg.lstsq(x[known], gap[known], rcond=None)[0]
        np.testing.assert_allclose(x @ usual, fitted, atol=0.05)


def test_an_impossible_part_of_a_profile_is_left_out(world, profiles):
    assert set(profiles["SEN"]) == {"rural", "urban"}
    assert [note.subject for note in world.national.notes if "profile" in note.message] == ["SEN"]


def test_who_is_in_the_bottom_40(table):
    ours = 100 * table[["bottom_40_farm", "bottom_40_nonfarm", "bottom_40_higher"]]
    real = pd.DataFrame(IN_BOTTOM_40, ours.columns).T
    errors = (ours.loc[real.index] - real).abs().mean()
    print(errors, ours.describe(), sep="\n")
    assert (errors < [5, 5, 7]).all()
    assert ours["bottom_40_farm"].max() < 90 and ours["bottom_40_nonfarm"].min() > 3


def test_a_closing_premium_does_not_make_farm_households_the_richer(world, paths, table):
    files, ratios = world.result("build_synthetic_households/usual").value, {}
    for country in table.index:
        survey = load(world.folder / files[country])
        last = simulate_survey(survey, paths[0][country], 10, SETTINGS)
        segments = last[0][-1].segments
        ratios[country] = segments["nonfarm_unskilled"].mean / segments["farm_unskilled"].mean
    print(pd.Series(ratios).nsmallest(5))
    assert min(ratios.values()) > 1


def headcounts(snapshot, sector, lines):
    parts = [part for name, part in snapshot.segments.items() if name.startswith(sector)]
    poor = [[part.headcount(line) for line in lines] for part in parts]
    return 100 * np.average(poor, 0, [part.population for part in parts])


@pytest.mark.parametrize("country", SURVEYS)
def test_a_stand_in_projects_much_as_the_survey_does(world, paths, profiles, country):
    """It is given only the deciles of the survey, as reweighted to the base year."""
    real, mean = world.result(f"harmonise_survey/{country}").households

    def figures(survey, **kind):
        (start, *_, usual), (*_, hot) = (
            simulate_survey(survey, path[country], mean, SETTINGS, **kind)[0] for path in paths
        )
        # In 2050 few are below the usual lines, so take those of the 10th to 40th percentiles.
        lines = usual.result.bin_means(100)[10:40]
        return start.result, {
            "farm": headcounts(start, "farm", [3, 8.3]),
            "nonfarm": headcounts(start, "nonfarm", [3, 8.3]),
            "gini": 100 * (usual.result.gini() - start.result.gini()),
            "climate": np.mean(headcounts(hot, "", lines) - headcounts(usual, "", lines)),
        }

    start, theirs = figures(real)
    gaps = world.national.others["pay_gaps"]
    known = Published(
        country,
        real.welfare_type,
        from_shares(start.bin_means(10) / mean / 10, mean),
        labour_structure([country], world.economy, world.demography, gaps)[0].loc[country],
        profiles[country],
        world.result("build_open_accounts").value_added[country],
    )
    synthetic = stand_in(known, world.demography, list(real.weights), Reweighting())[0]
    ours = figures(synthetic, kind=SmoothDistribution)[1]
    print(country, {name: np.round([theirs[name], ours[name]], 2).tolist() for name in ours})
    assert ours["gini"] == pytest.approx(theirs["gini"], abs=1.5)
    assert ours["climate"] == pytest.approx(theirs["climate"], rel=1 / 3, abs=0.15)
    assert (np.abs(ours["nonfarm"] - theirs["nonfarm"]) < [5, 6]).all()
    # Mexico's rural gap was far wider in its survey of 2010 than in its profile of 2022.
    np.testing.assert_allclose(ours["farm"], theirs["farm"], atol=13 if country == "MEX" else 5)
