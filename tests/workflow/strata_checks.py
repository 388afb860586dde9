"""What must hold of the strata tables of any run."""

import numpy as np
import pandas as pd

import opengidd
from opengidd.files.har import read_har
from opengidd.survey.incomes import SOURCES

EFFECTS = ["earnings_effect", "tax_effect", "living_cost_effect"]


def check_strata(results):
    """Check a results folder whose welfare is as surveyed. Returns the table of changes."""
    tables = results / "tables"
    parameters, earnings, demand, changes, summary = (
        pd.read_csv(tables / f"strata{name}.csv")
        for name in ("", "_earnings", "_demand", "_changes", "_summary")
    )
    check_tables(parameters, earnings, demand, changes, summary, read_har(tables / "strata.har"))
    assert len(parameters) and len(changes)

    cube = opengidd.open_cube(results / "cube.nc")
    base = cube.isel(scenario=0, year=0)
    whole = parameters[(parameters["stratum"] == "all") & parameters["line"].str.startswith("usd")]
    for row in whole.itertuples():
        own = base.sel(country=row.country)
        np.testing.assert_allclose(row.headcount, own["headcount"].sel(line=row.dollars), atol=1e-6)
        np.testing.assert_allclose(row.population, own["population"], rtol=1e-6)
    assert (whole.groupby("country")["utility"].diff().dropna() >= 0).all()

    notes = pd.read_csv(tables / "notes.csv").query("stage == 'strata'")
    left_out = notes.loc[notes["message"].str.contains("left out"), "subject"]
    surveyed = cube["country"].values[cube["evidence"] == "survey"]
    assert sorted([*left_out, *parameters["country"].unique()]) == sorted(surveyed)

    assert set(changes["year"]) == set(cube["year"].values)
    assert set(changes["scenario"]) == set(cube["scenario"].values[1:])
    first = changes[changes["year"] == changes["year"].min()]
    np.testing.assert_allclose(first[["change", "exact_change"]], 0, atol=1e-5)
    # Where a shock is small, the estimate and the repricing agree to the second order.
    small = changes.query("stratum == 'all' and abs(change) < 5")
    np.testing.assert_allclose(small["exact_averaged_change"], small["change"], rtol=0.2, atol=0.1)
    return changes


def check_tables(parameters, earnings, demand, changes, summary, har):
    for table in (parameters, earnings, demand, changes, summary):
        assert table.notna().all(axis=None)
        assert np.isfinite(table.select_dtypes("number").to_numpy(float)).all()
    if parameters.empty:
        assert changes.empty and summary.empty and "UP" not in har
        return
    assert (parameters["elasticity"] >= 0).all() and parameters["headcount"].between(0, 1).all()

    near = earnings.merge(parameters)["households_near_line"] > 0
    np.testing.assert_allclose(earnings[list(SOURCES)].sum(axis="columns"), near, atol=1e-6)

    np.testing.assert_allclose(changes[EFFECTS].sum(axis="columns"), changes["change"], atol=1e-9)
    rows = changes.merge(parameters).assign(
        estimated=lambda t: t["poor"] * t["change"],
        exact=lambda t: t["population"] * t["exact_headcount"],
    )
    keys, added = ["scenario", "year", "country", "line"], ["poor", "estimated", "exact"]
    whole = rows["stratum"] == "all"
    np.testing.assert_allclose(
        *(rows[part].groupby(keys)[added].sum() for part in (whole, ~whole)), atol=1e-3
    )

    keys = ["scenario", "year", "line", "stratum"]
    with_poor = rows[rows["poor"] > 0].groupby(keys)["change"]
    reported = summary[summary["measure"] == "change"].sort_values(keys)
    np.testing.assert_allclose(reported["average"], with_poor.mean(), atol=1e-9)
    assert (summary["sign_consistency"].abs() <= 1 + 1e-12).all()

    countries, lines, goods = (har[name].values.tolist() for name in ("CTRY", "LINE", "GOOD"))
    for (country, line), own in parameters.groupby(["country", "line"]):
        cell = (countries.index(country), lines.index(line))
        np.testing.assert_allclose(har["UP"].values[cell], own["utility"], rtol=1e-6)
        for name, column in (("HDCT", "poor"), ("ELAS", "elasticity"), ("PSHR", "poverty_share")):
            np.testing.assert_allclose(har[name].values[:, *cell], own[column][:-1], rtol=1e-6)
        shares = earnings[(earnings["country"] == country) & (earnings["line"] == line)]
        np.testing.assert_allclose(
            har["ESHR"].values[:, :, *cell].T, shares[list(SOURCES)], atol=1e-6
        )
    for row in demand.itertuples():
        cell = (goods.index(row.good), countries.index(row.country))
        stored = [har[name].values[cell] for name in ("ALPH", "BETA", "GAMM")]
        np.testing.assert_allclose(stored, [row.alpha, row.beta, row.gamma], rtol=1e-6, atol=1e-12)
        np.testing.assert_allclose(har["KAPP"].values[cell[1]], row.kappa, rtol=1e-6)
