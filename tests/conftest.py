import os
from pathlib import Path

import pytest
from hypothesis import settings
from tests.support import ROOT, World, read_drivers

from opengidd.accounts.load import load_accounts
from opengidd.accounts.regions import region_paths
from opengidd.cli.init import write_project
from opengidd.config.plan import make_plan

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real data: $OPENGIDD_DATA, or shared/data beside the checkout."""
    folder = Path(os.environ.get("OPENGIDD_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        stop = pytest.fail if os.environ.get("OPENGIDD_REQUIRE_DATA") else pytest.skip
        stop(f"needs the real data in {folder} (see docs/data.md)")
    return folder


@pytest.fixture(scope="session")
def project(tmp_path_factory):
    """The config of the example, as `opengidd init` writes it. Tests must not change its files."""
    return write_project(tmp_path_factory.mktemp("project"))


def _world(plan):
    config = plan.config
    demography, economy, distributions = read_drivers(plan)
    accounts = load_accounts(plan.gtap[0].parent, config.accounts, economy, config.years.base, [])
    years = range(config.years.base, 2051)
    paths, _ = region_paths(accounts.data, accounts.region_of, demography, economy, years, [])
    return World(plan, demography, economy, distributions, accounts, paths)


@pytest.fixture(scope="session")
def generated(project):
    return _world(make_plan(project))


@pytest.fixture(scope="session")
def real(data):
    chile = {"CHL": {"mapping": "surveys/chl_1990.yaml"}}
    config = ROOT / "config" / "gtap.yaml"
    surveys = {c: s.model_dump() for c, s in make_plan(config, data).config.surveys.items()}
    return _world(make_plan(config, data, overrides={"surveys": surveys | chile}))


@pytest.fixture(scope="session", params=["generated", "real"])
def world(request):
    return request.getfixturevalue(request.param)
