"""`extends`, the preset, and sections that are switched on with `true`."""

import json

import pytest
import yaml
from tests.support import ROOT, make_plan

from opengidd.config.extends import PRESETS
from opengidd.config.method import describe_method
from opengidd.core.errors import InputError
from opengidd.files.text import read_yaml


@pytest.fixture
def write(tmp_path):
    def config(name="own.yaml", **keys):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(yaml.safe_dump(keys, sort_keys=False))
        return tmp_path / name

    return config


def read(path):
    return make_plan(path, problems=[]).config


def test_the_preset_has_years_and_no_scenarios(write):
    config = read(write(extends="open_world"))
    assert config.years.reported[-1] == 2050 and list(config.runs) == ["baseline"]
    assert describe_method(config) == "Method: open_world, as recommended."


@pytest.mark.parametrize("name", ["world", "climate", "sweep"])
def test_the_shipped_configs_use_the_whole_method(name):
    assert describe_method(read(ROOT / "config" / f"{name}.yaml")).endswith("as recommended.")


def test_sections_merge_key_by_key_and_the_run_says_what_differs(write):
    micro = {"inequality": {"countries": "KEN"}, "pass_through": {"income": 0.9}}
    keys = {"drivers": {"growth": {"rule": "own"}}, "microsimulation": micro, "demand": None}
    config = read(write(extends="open_world", years={"output": 2030}, **keys))
    assert config.years.reported == [2017, 2030] and config.demand.parameters == "estimated"
    assert config.drivers.growth.forecasts and config.drivers.impute
    assert config.microsimulation.inequality.rule == "convergence"
    assert dict(config.microsimulation.pass_through) == {"consumption": 0.7, "income": 0.9}
    assert "its own drivers.growth.rule, microsimulation.pass_through.income" in describe_method(
        config
    )


def test_a_choice_replaces_its_rival_and_false_or_null_switches_off(write):
    micro = {"inequality": {"yearly_change": -0.01}}
    keys = {"accounts": {"gtap": "mine"}, "microsimulation": micro}
    for off in (False, None):
        config = read(write(extends="open_world", anchoring=off, **keys))
        assert not config.accounts.open and config.anchoring is None
        assert config.microsimulation.inequality.rule == "given"


def test_a_list_goes_in_order_and_a_parent_that_is_reached_twice_counts_once(write):
    hot = {"climate": {"warming": {2030: 1.5, 2050: 2.5}, "scale": 2}}
    write(
        "a.yaml", extends="open_world", anchoring={"until": 2022}, scenarios={"hot": hot, "x": {}}
    )
    write("b.yaml", extends="open_world", poverty_lines=[5], anchoring=True)
    own = {"hot": {"climate": {"warming": {2050: 3.0}}}, "x": False}
    config = read(write(extends=["a.yaml", "b.yaml"], scenarios=own))
    assert (config.anchoring.until, config.poverty_lines) == (2022, [5])
    assert list(config.runs) == ["baseline", "hot"] and config.extends == ["open_world"]
    assert (config.runs["hot"].climate.warming, config.runs["hot"].climate.scale) == ({2050: 3}, 2)


def test_a_parents_files_are_found_beside_it(project, write):
    plan = make_plan(write("study/own.yaml", extends=str(project), surveys={"XAA": False}))
    assert set(plan.inputs) < set(make_plan(project).inputs) and "XAA" not in plan.surveys


def test_the_config_that_a_cube_records_gives_the_same_run(write):
    config = read(ROOT / "config" / "world_bank.yaml")
    again = read(write(**json.loads(config.model_dump_json())))
    assert again.model_dump() == config.model_dump()


@pytest.mark.parametrize(
    ("extends", "message"),
    [
        ("open-world", "'open-world' is no preset.*Give open_world"),
        ("own.yaml", "leads back"),
        ("loop.yaml", "loop.yaml, extends: 'own.yaml' leads back"),
        ([{"a": 1}], "give a preset's name"),
    ],
)
def test_a_bad_parent(write, extends, message):
    write("loop.yaml", extends="own.yaml")
    with pytest.raises(InputError, match=message):
        read(write(extends=extends))


def test_only_a_real_world_without_the_preset_hears_of_it(write, project):
    assert describe_method(read(write(**read_yaml(PRESETS["open_world"])))).count("open_world") == 1
    assert "open_world" not in describe_method(read(project))


@pytest.mark.parametrize(
    "key", ["accounts", "anchoring", "climate", "uncertainty", "backcast", "example", "strata"]
)
def test_a_section_is_switched_on_and_off(write, key):
    keys = {"years": {"base": 2017, "output": 2030}, "surveys": {"MEX": {"file": "a.dta"}}}
    assert getattr(read(write(**keys | {"accounts": True, key: True})), key) is not None
    assert getattr(read(write(**keys | {"growth_only": True, key: False})), key) is None
