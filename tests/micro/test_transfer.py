import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tests.support import World, make_plan

from opengidd.core.errors import InputError
from opengidd.measures.distribution import SmoothDistribution
from opengidd.micro.country import Country, Outlook, State
from opengidd.micro.steps import transfer
from opengidd.micro.transfer import Payment, compensation


def sample(seed):
    rng = np.random.default_rng(seed)
    return SmoothDistribution(rng.lognormal(2, 0.7, 3000), rng.uniform(100, 900, 3000))


def paid(people, amount, below=np.inf):
    state = State(people, None, np.arange(len(people.welfare)))
    payment = Payment("XAA", amount, below, 2030)
    return transfer(
        Country(state, None, "income", {}, {}, None, None, Outlook(payment=payment)), 2030, state
    )


@given(st.integers(0, 99), st.floats(0.01, 3), st.sampled_from([3, 8, np.inf]))
def test_the_budget_balances_and_everyone_keeps_their_own_record(seed, amount, below):
    before = sample(seed)
    after = paid(before, amount, below)
    assert after.people.mean == pytest.approx(before.mean, rel=1e-12)
    assert after.people.population == pytest.approx(before.population)
    assert after.people.gini() < before.gini()
    was = before.welfare[after.rows]
    kept = (after.people.welfare - amount * (was < below)) / was
    np.testing.assert_allclose(kept, kept[0])


@given(st.integers(0, 99), st.floats(0.7, 0.95))
def test_the_compensating_transfer_restores_the_headcount(seed, left):
    usual = sample(seed)
    poorer = usual.scaled(left)
    (row,) = compensation(poorer, [3.0], [usual.headcount(3)], [usual.poverty_gap(3)])
    assert paid(poorer, row["taxed_amount"]).people.headcount(3) == pytest.approx(
        usual.headcount(3)
    )
    assert 0 < row["targeted_cost"] < row["equal_cost"]


def test_what_cannot_be_paid_is_refused(project):
    with pytest.raises(InputError, match="XAA would need a tax of"):
        paid(sample(0), 100)
    scenarios = {"paid": {"transfer": {"amount": 1, "countries": "Nrth"}}}
    with pytest.raises(InputError, match=r"paid: transfer.countries: no 'Nrth'.*North"):
        World(make_plan(project, overrides={"scenarios": scenarios})).result("check_scenarios")


def test_a_transfer_in_a_run(project):
    policy = {"amount": 0.5, "below": 4.2, "countries": "chosen", "start": 2035}
    scenarios = {
        "paid": {"transfer": policy, "climate": {"scale": 0}},
        "only": {"transfer": policy},
    }
    changes = {"scenarios": scenarios, "groups": {"chosen": ["XAA", "XAH"]}, "strata": None}
    changes["surveys"] = {"XAA": {"file": "resources/surveys/xaa.dta"}}
    world = World(make_plan(project, overrides=changes))
    assert set(world.plan.config.baselines.values()) == {"baseline"}
    own, usual = (world.result(f"simulate_scenario/{name}") for name in ("only", "baseline"))
    costs = own.tables["transfers"].set_index(["area", "year"])["cost"]
    assert costs["World", 2030] == 0 < costs["XAA", 2040]
    assert costs["World", 2040] == pytest.approx(costs["XAA", 2040] + costs["XAH", 2040])
    assert set(own.part.steps) - set(usual.part.steps) == {"transfer"}
    after, before = own.part.after(usual.part).values["welfare"], usual.part.values["welfare"]
    np.testing.assert_allclose(after.mean(2), before.mean(2))
    changed = ~np.isclose(after, before).all(2)
    assert not changed[:2].any() and set(own.part.countries.index[changed.any(0)]) == {"XAA", "XAH"}


def test_attribution_has_a_part_for_the_whole_damage_and_one_for_the_transfer(project):
    climate = {"damages": "burke", "coefficients": "resources/drivers/damages.csv"}
    both = {"climate": climate, "transfer": {"amount": 1}, "attribute": True}
    runs = make_plan(project, overrides={"scenarios": {"both": both}}).config.runs
    assert runs["both"].groups == ("climate", "transfer")
    parts = [runs[name] for name in runs["both"].partial_runs()]
    found = [(bool(run.climate), bool(run.transfer)) for run in parts]
    assert found == [(False, False), (False, True), (True, False), (True, True)]
