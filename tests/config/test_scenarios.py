import json

import pytest
from tests.support import ROOT, make_plan

from opengidd.config.schema import Config
from opengidd.core.errors import InputError
from opengidd.core.settings import validate

BASE = {"years": {"base": 2020, "output": 2050}, "accounts": {"open": True}}
TARIFF, LAND = {"variable": "import_tariff", "scale_rate": 0}, {"variable": "endowment", "scale": 2}


def config(scenarios=(), **keys):
    return validate(Config, BASE | {"scenarios": dict(scenarios), **keys}, "config.yaml")


def test_scenarios_extend_one_another_and_the_config():
    given = config(
        {
            "both": {"extends": ["hot", "richer"]},
            "hot": {"extends": "warm", "climate": {"warming": {2050: 3}}},
            "richer": {"extends": "warm", "shocks": [LAND]},
            "warm": {
                "shocks": [TARIFF],
                "climate": {"warming": {2030: 9 / 5, 2050: 2}, "scale": 2},
            },
            "cool": {"extends": "hot", "climate": False},
        },
        climate={"channels": {"land": False}},
    )
    both = given.runs["both"]
    assert [shock.variable for shock in both.shocks] == ["import_tariff", "endowment"]
    assert (both.climate.warming, both.climate.scale) == ({2050: 3}, 2)
    assert not both.climate.channels.land and given.runs["cool"].climate is None
    assert validate(Config, json.loads(given.model_dump_json()), "").runs == given.runs


def test_each_scenario_has_a_baseline_with_its_own_settings():
    given = config(
        {
            "slow_trade": {"extends": "slow", "shocks": [TARIFF]},
            "slow": {"ssp": "SSP3"},
            "plain": {"shocks": [TARIFF], "microsimulation": {"cost_of_living": "national"}},
        },
        sweep={"ssp": ["SSP2", "SSP3", "SSP5"], "warming": 2.5},
    )
    assert given.baselines == {
        "baseline": "baseline",
        "slow": "slow",
        "slow_trade": "slow",
        "baseline_plain": "baseline_plain",
        "plain": "baseline_plain",
        "SSP2_2p5C": "baseline",
        "SSP3_2p5C": "slow",
        "baseline_SSP5": "baseline_SSP5",
        "SSP5_2p5C": "baseline_SSP5",
    }


def test_the_shipped_sweep():
    runs = make_plan(ROOT / "config" / "sweep.yaml").config.runs
    assert len(runs) == 3 + 8 and runs["SSP3_3C_farm"].baseline == "baseline_SSP3"
    assert (
        not runs["SSP3_3C_farm"].climate.channels.heat and runs["SSP3_3C_all"].climate.channels.heat
    )


def test_attribution_runs_every_combination():
    given = config(
        {"s": {"shocks": [TARIFF], "climate": {"channels": {"heat": False}}, "attribute": True}}
    )
    runs = [given.runs[name] for name in given.runs["s"].partial_runs()]
    on = [
        (
            len(r.shocks),
            r.climate and r.climate.channels.farm,
            r.climate and r.climate.channels.land,
        )
        for r in runs
    ]
    assert [tuple(map(bool, each)) for each in on] == [
        (bool(n & 4), bool(n & 2), bool(n & 1)) for n in range(8)
    ]
    assert list(given.baselines) == ["baseline", "s"]


@pytest.mark.parametrize(
    ("scenarios", "message"),
    [
        ({"a": {"extends": "b"}, "b": {"extends": "a"}}, "a -> b -> a is a cycle"),
        ({"climate": {}, "b": {"extends": "climat"}}, "b.extends: .* Did you mean 'climate'"),
        (
            {"a": {"climate": {"warming": {2040: 2}}}},
            "scenarios.a: climate.warming: .* ends in 2040",
        ),
        ({"a": {"climate": {"warmin": 2}}}, "scenarios.a.climate: .* Did you mean 'warming'"),
        ({"baseline": {"climate": True}}, "it takes only 'shocks'"),
        ({"a": {"shocks": [TARIFF], "attribute": True}}, "needs 2 to 5 groups"),
        ({"a": {"gdp": "own.csv", "ssp": "SSP1"}}, "an SSP would change nothing"),
    ],
)
def test_bad_scenarios(scenarios, message):
    with pytest.raises(InputError, match=f"config.yaml: .*{message}"):
        config(scenarios)
