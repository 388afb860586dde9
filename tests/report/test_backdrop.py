"""The outlines and the World Bank's series that the report draws behind a run."""

import numpy as np
import pytest
from tests.support import make_plan, open_world

from opengidd.core.errors import InputError
from opengidd.files.project import PROJECT
from opengidd.report.outlines import equal_earth, read_outlines

WORLD = PROJECT / "config" / "world.yaml"


def test_the_projection_keeps_areas():
    """A small patch of the unit sphere has the area of its sides times the latitude's cosine."""
    places, step = np.random.default_rng(0).uniform([-180, -85], [180, 85], (50, 2)), 1e-5
    east, north = (equal_earth(places + step * way) - equal_earth(places) for way in np.eye(2))
    areas = (east[:, 0] * north[:, 1] - east[:, 1] * north[:, 0]) / np.radians(step) ** 2
    np.testing.assert_allclose(areas, np.cos(np.radians(places[:, 1])), rtol=1e-5)


@pytest.mark.parametrize("text", ["", "[]", '{"features": []}', '{"features": [{}]}'])
def test_another_file_is_refused(tmp_path, text):
    (tmp_path / "outlines.json").write_text(text)
    with pytest.raises(InputError, match=r"outlines\.json: this is not Natural Earth's"):
        read_outlines(tmp_path / "outlines.json")


def test_the_published_files(data):
    drawn = open_world(WORLD, data).result("prepare_backdrop").value
    outlines = drawn["outlines"]
    assert {"FRA", "NOR", "XKX", "PSE", "SSD"} <= {c for c, d in outlines["paths"].items() if d}
    assert {"LUX", "GMB"} <= set(outlines["small"]) and "CHE" not in outlines["small"]

    def series(area, kind, key="headcount 0"):
        (found,) = (each for each in drawn["history"][area][key] if each["kind"] == kind)
        return dict(zip(found["x"], found["values"], strict=True))

    estimates, path = series("World", "estimates"), series("World", "path")
    assert estimates[2024] == pytest.approx(0.104, abs=5e-4)
    assert list(path) == list(np.arange(max(estimates) + 1, 2051))
    africa = series("Sub-Saharan Africa", "path")  # PIP's nowcast, then the sum of its countries
    assert africa[2027] == pytest.approx(africa[2026], abs=0.015)
    assert list(series("NGA", "path")) == [2027, 2028, 2029, 2030]
    assert 0.35 < series("ARG", "income, urban only", "gini")[2019] < 0.5


def test_the_new_files_wait_for_their_key(data):
    names = {path.name for path in make_plan(WORLD, data, overrides={"report": {}}).inputs}
    assert not names & {"outlines.json", "countries_to_2030.dta"}
