import numpy as np
import pytest
from tests.support import ROOT, make_plan

from opengidd.drivers.published.people import read_ssp_population
from opengidd.drivers.what_ifs import on_pathway
from opengidd.pipeline.graph import build_graph


def test_ssp3_has_more_people_in_poor_countries_and_fewer_in_rich_ones(data, real):
    own, middle = (read_ssp_population(data / "population" / f"ssp{n}.rda") for n in (3, 2))
    # KC and Lutz (2017) have 9.2 billion people in 2050 under SSP2, and 10.0 under SSP3.
    totals = [each.xs(2050, level="year").to_numpy().sum() for each in (middle, own)]
    np.testing.assert_allclose(totals, [9200, 10000], rtol=0.01)
    usual = real.demography
    moved, notes = on_pathway(usual, own, middle, real.economy.countries["region"])
    for country in ("NGA", "IND", "USA", "ROU"):
        np.testing.assert_allclose(*(d.totals(country, [2011, 2020]) for d in (moved, usual)))
        published = own.loc[country, 2050].sum() / middle.loc[country, 2050].sum()
        found = moved.population(country, 2050) / usual.population(country, 2050)
        total = moved.totals(country, [2050]) / usual.totals(country, [2050])
        assert total == pytest.approx(published, rel=0.025)
        children = own.loc[country, 2050]["male", 0] / middle.loc[country, 2050]["male", 0]
        assert found[1, 0] == pytest.approx(children)
    assert "XKX" in {note.subject for note in notes}


def test_another_ssp_adds_jobs_and_changes_none(data):
    def jobs(**scenarios):
        plan = make_plan(ROOT / "config" / "world.yaml", data, overrides={"scenarios": scenarios})
        return build_graph(plan)

    before, after = jobs(), jobs(slow={"ssp": "SSP3"})
    changed = {name for name, job in before.items() if job.described != after[name].described}
    assert changed == {"check_scenarios", "assemble_cube", "write_report"}
    assert not any("population" in name for name in before)
    assert not after["reweight_survey/SSP3_MEX"].reads
    assert {"reweight_survey/SSP3_MEX", "project_population/SSP3"} <= set(
        after["simulate_scenario/slow"].needs
    )
