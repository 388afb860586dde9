"""A scenario's own tables and groups, as people type them."""

import numpy as np
import pytest
import yaml
from tests.support import ROOT, World, make_plan

from opengidd.core.errors import InputError
from opengidd.drivers.groups import country_groups

TARIFFS = {"shocks": [{"variable": "import_tariff", "table": "TABLE"}]}


@pytest.fixture
def job(project, generated, tmp_path):
    """Run a job of the example with one scenario, on the inputs that are read already."""

    def job(name, scenario, table="", **keys):
        path = tmp_path / "table.csv"
        path.write_bytes(table if isinstance(table, bytes) else table.encode())
        scenarios = {"mine": yaml.safe_load(yaml.safe_dump(scenario).replace("TABLE", str(path)))}
        world = World(make_plan(project, overrides={"scenarios": scenarios, **keys}))
        for needed in world.graph[name].needs:
            world._done[needed] = generated._run(needed)
        world.folder = generated.folder
        world.graph[name].fingerprint = "mine"
        return world.result(name)

    return job


def said(result):
    return " ".join(note.message for note in result.notes)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("source,add\nXAA,34\n", "0.25 is 25 percent"),
        ("source,add\nXAA,34%\n", "25 percent is 0.25"),
        ("exporter,destination,add\nXAA,XAB,0.3\n", "Rename or remove"),
        ("source,add\nC\xf4te d'Ivoire,0.2\n".encode("cp1252"), "not UTF-8"),
    ],
)
def test_tariffs_that_cannot_be_meant(job, table, words):
    with pytest.raises(InputError, match=words):
        job("check_scenarios", TARIFFS, table)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Source;Destination;Commodity;Rate;Notes\nWorld;xab;;0,2;x\n", "not used: notes"),
        ("source,destination,add\n,XAB,0.2\n", "a blank 'source' means all"),
        ("source,destination,add\nXAB,XAB,0.2\n", "no tariff on its own goods"),
        ("source,rate\nXAA,1.25\nXAB,1.1\n", "write 0.25"),
    ],
)
def test_tariffs_that_may_be_misread(job, table, words):
    assert words in said(job("check_scenarios", TARIFFS, table))


def test_a_carbon_price_says_which_sectors_the_database_lacks(job):
    with pytest.raises(InputError, match="keep GTAP's coa, p_c and gas apart"):
        job("check_scenarios", {"shocks": [{"variable": "carbon_price", "price": 50}]})


def totals(generated, times):
    rows = [f"XAA,{y},{generated.demography.totals('XAA', [y])[0] * k}" for y, k in times.items()]
    return "\n".join(["country,year,population", *rows])


def test_of_a_table_of_totals_only_the_changes_count(job, generated):
    table = totals(generated, {2020: 1.05, 2050: 1.05 * 1.1})
    own = job("change_people/mine", {"population": "TABLE"}, table).value
    for year, times in {2020: 1, 2035: 1.05, 2050: 1.1}.items():
        usual = generated.demography.population("XAA", year)
        np.testing.assert_allclose(own.population("XAA", year), usual * times)


def test_people_in_thousands_are_refused_and_an_odd_count_is_noted(job, generated):
    with pytest.raises(InputError, match=r"XAA in 2030.*not thousands"):
        job("change_people/mine", {"population": "TABLE"}, totals(generated, {2030: 0.001}))
    notes = said(job("change_people/mine", {"population": "TABLE"}, totals(generated, {2030: 2})))
    assert "found 2" in notes and "ends before 2050" in notes


@pytest.mark.parametrize("members", [["XAA", "Fictional"], "XAA, XAB"])
def test_a_group_that_cannot_be_reported_is_noted(job, members):
    result = job("list_groups", {}, groups={"mine": members, "EU": ["XAB"]})
    assert "groups.mine has no rows" in said(result)
    assert "mine" not in result.value and result.value["EU"] == ["XAB"]


def test_the_eu_has_27_members(data):
    countries = World(make_plan(ROOT / "config" / "gtap.yaml", data)).economy.countries
    members = country_groups(countries)["EU"]
    assert len(members) == 27 and not {"GBR", "TUR", "NOR"} & set(members)
