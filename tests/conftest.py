import os
from pathlib import Path

import pytest
from hypothesis import settings
from tests.support import ROOT, World, lacking, make_plan, with_chile

from opengidd.cli.init import write_project

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
SLOW = {
    f"test_{name}"
    for name in ("charts", "climate_draws", "commands", "experiments", "machines", "whole_economy")
}


def pytest_collection_modifyitems(items):
    """Real data is slow, and so are whole runs, the browser and long series of solves."""
    for item in items:
        case = item.name.partition("[")[2]
        real = "data" in item.fixturenames or "real" in case or "open_data" in case
        if real or item.path.parent.name == "workflow" or item.path.stem in SLOW:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def _offline(tmp_path_factory):
    """Keep every test away from the user's cache and from the network."""
    with pytest.MonkeyPatch.context() as patch:
        root = tmp_path_factory.getbasetemp()
        shared = root.parent if "PYTEST_XDIST_WORKER" in os.environ else root
        patch.setenv("OPENGIDD_CACHE", str(shared / "cache"))
        patch.setenv("OPENGIDD_MIRROR", "unset://no-test-may-download")
        yield


@pytest.fixture(scope="session")
def data():
    """The folder of real data: $OPENGIDD_DATA, or shared/data beside the checkout."""
    folder = Path(os.environ.get("OPENGIDD_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        lacking(f"needs the real data in {folder} (see docs/data.md)")
    return folder


@pytest.fixture(scope="session")
def project(tmp_path_factory):
    """The config of the example, as `opengidd init` writes it. Tests must not change its files."""
    return write_project(tmp_path_factory.mktemp("project"))


@pytest.fixture(scope="session")
def generated(project):
    return World(make_plan(project))


@pytest.fixture(scope="session")
def real(data):
    return World(with_chile(ROOT / "config" / "gtap.yaml", data))


@pytest.fixture(scope="session", params=["generated", "real"])
def world(request):
    return request.getfixturevalue(request.param)
