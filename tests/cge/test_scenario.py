from functools import partial

import numpy as np
import pandas as pd
import pytest
from tests.support import project, solve

from opengidd.cge.scenario import make_ready
from opengidd.cge.settings import CgeSettings, ScenarioInputs
from opengidd.cge.shock_settings import TIERS, Shock
from opengidd.cge.shocks import tiered
from opengidd.core.errors import InputError


def ready(world, groups=(), **filters):
    inputs = ScenarioInputs(
        (Shock(variable="import_tariff", scale_rate=0, **filters),), dict(groups)
    )
    known = (world.economy.countries, world.paths, world.national.groups)
    return make_ready(inputs, world.accounts, *known).shocks[0]


def test_the_tiered_formula_is_a_progressive_tax_on_the_tariff():
    rates = np.array([-0.05, 0.05, 0.5, 1.0])
    cuts = [0, 0.05 * 0.45, 0.1 * 0.45 + 0.4 * 0.7, 0.1 * 0.45 + 0.8 * 0.7 + 0.1 * 0.75]
    np.testing.assert_allclose(tiered(rates, TIERS["developed"]), rates - cuts)
    assert tiered(np.array(1.5), TIERS["developing"]) == pytest.approx(
        1.5 - 0.07 - 0.16 - 0.3 - 0.18
    )


def test_one_tier_is_a_plain_cut_and_only_picks_a_sign(generated):
    def welfare(**change):
        return solve(generated.accounts.data, [{"variable": "import_tariff", **change}])[2]["EV"]

    np.testing.assert_allclose(welfare(tiers={0: 0.25}), welfare(scale_rate=0.75, only="taxes"))
    # The only import subsidies are the rounding errors of single-precision files.
    assert abs(welfare(rate=0, only="subsidies")).max() < 1e-5 * abs(welfare(rate=0)).max()


def test_groups_are_spelt_out(generated):
    groups = {"bloc": ["north", "XAA", "isles"], "edible": ["all_food"]}
    shock = ready(generated, groups, region="bloc", commodity="edible")
    assert (shock.region, shock.commodity) == (["XAA", "XAC", "XAH", "Isles"], ["Farming", "Food"])


def test_income_groups_take_the_regions_that_lie_mostly_in_them(real):
    rich = set(ready(real, source="high_income").source)
    assert {"NAmerica", "Oceania"} <= rich and not {"SSA", "SouthAsia"} & rich


@pytest.mark.parametrize(
    ("filters", "message"),
    [
        ({"commodity": "Farmin"}, "commodity: 'Farmin' .* Did you mean 'Farming'"),
        ({"region": "XAL"}, "'XAL' .*'Isles'"),
        ({"region": "a", "groups": {"a": ["b"], "b": ["a"]}}, "'a' contains itself"),
        ({"region": "a", "groups": {"a": ["Nrth"]}}, "in the group 'a'.* Did you mean 'North'"),
    ],
)
def test_unknown_names(generated, filters, message):
    with pytest.raises(InputError, match=message):
        ready(generated, **filters)


def test_tax_replacement_and_dearer_food(generated):
    accounts = generated.accounts
    run = partial(project, accounts.data, accounts.roles, generated.paths, CgeSettings(), "test")
    first = run()
    baseline, run = first.regions, partial(run, baseline=first.baseline)
    same = baseline.columns.drop(["iterations", "residual"])
    pd.testing.assert_frame_equal(
        run(tax_replacement=True).regions[same], baseline[same], rtol=1e-7
    )

    tariffs = [Shock(variable="import_tariff", scale_rate=0)]
    free = run(tariffs, tax_replacement=["XAA"], revenue="government").regions
    taxed = (free["region"] == "XAA") & (free["year"] > 2020)
    assert (free["after_tax_share"][taxed] < 1).all()
    assert (free["after_tax_share"][~taxed] == 1).all()

    dearer = run([Shock(variable="food_price", scale=1.01, region="XAA")]).regions
    change = (dearer[same[2:]] / baseline[same[2:]] - 1).fillna(0)  # some are zero in both
    np.testing.assert_allclose(change[~taxed], 0, atol=1e-8)
    loss = 0.01 * baseline["food_share"][taxed]
    np.testing.assert_allclose(change["consumption_per_head"][taxed], -loss, rtol=0.01)
    np.testing.assert_allclose(change["price_food"][taxed], 0.01 - loss, rtol=0.01)
