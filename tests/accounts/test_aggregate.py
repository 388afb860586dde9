from dataclasses import replace

import numpy as np
import pytest
from cgelab.har import read_har as peer_read
from tests.support import project, random_database, random_paths, solve

from opengidd.accounts.aggregate import aggregate
from opengidd.accounts.read import made_ready, read_gtap
from opengidd.accounts.reconcile import reconcile
from opengidd.accounts.roles import assign_roles
from opengidd.accounts.settings import Aggregation, DatabaseSettings
from opengidd.accounts.write import write_gtap
from opengidd.cge.aidads import calibrate_private_demand
from opengidd.cge.settings import CgeSettings
from opengidd.core.errors import InputError
from opengidd.demand.published import PUBLISHED

DATA = random_database(0, regions=5, sectors=12)
LABOUR = {
    "UnSkLab": ["clerks", "service_shop", "ag_othlowsk"],
    "SkLab": ["tech_aspros", "off_mgr_pros"],
}


def with_five_kinds_of_labour(data):
    origin, parts = [0, 1, 1, 1, 2, 2, 3, 4], np.array([1, 0.2, 0.3, 0.5, 0.4, 0.6, 1, 1])[:, None]
    transformation = data.elasticities.factor_transformation[:, origin]
    return replace(
        data,
        factors=("Land", *LABOUR["UnSkLab"], *LABOUR["SkLab"], "Capital", "NatlRes"),
        mobility=tuple(data.mobility[f] for f in origin),
        elasticities=replace(data.elasticities, factor_transformation=transformation),
        **{
            n: getattr(data, n)[:, origin] * parts
            for n in ("factor_earned", "factor_basic", "factor_paid")
        },
    )


def test_flows_add_up_and_elasticities_are_weighted_means():
    mapping = Aggregation(
        regions={"West": ["R0", "r3"]}, sectors={"Goods": list(DATA.commodities[:-3]), "Rest": "*"}
    )
    small = aggregate(DATA, mapping)
    assert (small.regions, small.commodities, small.margins) == (
        ("West", "R1", "R2", "R4"),
        ("Goods", "Rest"),
        ("Rest",),
    )
    assert small.original_regions["r3"] == "West"
    np.testing.assert_allclose(small.gdp, [DATA.gdp[[0, 3]].sum(), *DATA.gdp[[1, 2, 4]]])
    assert small.exports_fob[:, 0, 0].sum() == pytest.approx(
        DATA.exports_fob[:, [0, 3], [3, 0]].sum()
    )
    expected = np.average(
        DATA.elasticities.import_source[[0, 3], :-3],
        weights=DATA.imported_basic[[0, 3], :-3].sum(2),
    )
    assert small.elasticities.import_source[0, 0] == pytest.approx(expected)


def test_five_kinds_of_labour_in_fixed_proportions_act_as_two():
    five = with_five_kinds_of_labour(DATA)
    np.testing.assert_allclose(
        aggregate(five, Aggregation(factors=LABOUR)).factor_paid, DATA.factor_paid
    )
    shocks = [{"variable": "import_tariff", "scale_rate": 0}]
    np.testing.assert_allclose(
        solve(five, shocks)[2]["qo"], solve(DATA, shocks)[2]["qo"], atol=1e-5
    )
    paths = random_paths(0, DATA, range(2020, 2024))
    runs = [
        project(d, assign_roles(d, DatabaseSettings()), paths, CgeSettings(), "").regions.filter(
            regex="wage|farm"
        )
        for d in (five, DATA)
    ]
    np.testing.assert_allclose(*runs, rtol=1e-6)


def test_five_kinds_of_labour_are_reconciled_by_skill(generated):
    two, members = generated.accounts.data, generated.paths.members
    survey = {"XAA": 0.2 * two.factor_basic[0, :, 0].sum() * np.ones((2, 4)) * [[1], [10]]}
    five, two = (
        reconcile(d, assign_roles(d, DatabaseSettings()), members, survey)[0]
        for d in (with_five_kinds_of_labour(two), two)
    )
    np.testing.assert_allclose(
        aggregate(five, Aggregation(factors=LABOUR)).factor_basic, two.factor_basic
    )


def test_a_merged_factor_keeps_its_role(tmp_path):
    write_gtap(with_five_kinds_of_labour(DATA), tmp_path)
    settings = DatabaseSettings(aggregation={"factors": {"Graduates": LABOUR["SkLab"]}})
    data, roles = made_ready(read_gtap(tmp_path), settings)
    assert roles.factors[data.factors.index("Graduates")] == "skilled"


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"regions": {"A": ["R0", "R9"]}}, "aggregation.regions.A: 'R9' is not in the database"),
        ({"regions": {"A": "R0", "B": "R0"}}, "R0 is in A and B"),
        ({"regions": {"R1": "R0"}}, "the name R1 is taken"),
        ({"factors": {"Assets": ["Land", "Capital"]}}, "Land is sluggish, Capital is mobile"),
    ],
)
def test_bad_mappings_are_named(mapping, message):
    with pytest.raises(InputError, match=message):
        aggregate(DATA, Aggregation(**mapping))


def test_another_reader_opens_what_we_write(tmp_path):
    data = replace(random_database(1, 30, 20), regions=("Côte", *(f"R{n}" for n in range(29))))
    write_gtap(data, tmp_path)
    flows = peer_read(tmp_path / "basedata.har")
    np.testing.assert_allclose(flows["VTWR"].array, data.margin_use, rtol=1e-6)
    np.testing.assert_allclose(
        flows["EVFB"].array, np.moveaxis(data.factor_basic, 0, -1), rtol=1e-6
    )
    assert len(peer_read(tmp_path / "default.prm")) >= 16 and "REG" in peer_read(
        tmp_path / "sets.har"
    )
    again = read_gtap(tmp_path)
    assert (again.regions[0], len(again.margins)) == ("Côte", 3)


def test_merging_regions_does_not_hide_that_populations_are_missing():
    unknown = replace(DATA, population=np.ones(5))
    merged = aggregate(unknown, Aggregation(regions={"both": ["R0", "R1"]}))
    with pytest.raises(InputError, match="no header POP"):
        calibrate_private_demand(merged, assign_roles(merged, DatabaseSettings()), PUBLISHED)
