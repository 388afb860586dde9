import json
import re

import jsonschema
import pytest
import yaml
from docs.generate import PAGE_FILE, SCHEMA_FILE, reference_page, schema_text
from tests.support import ROOT

from opengidd.config.extends import PRESETS
from opengidd.config.schema import Config
from opengidd.core.settings import validate
from opengidd.files.text import read_yaml

CHECKER = jsonschema.Draft202012Validator(json.loads(SCHEMA_FILE.read_text()))


def test_the_schema_and_its_page_are_up_to_date():
    assert SCHEMA_FILE.read_text() == schema_text(), "run: make docs"
    assert PAGE_FILE.read_text() == reference_page(), "run: make docs"
    CHECKER.check_schema(CHECKER.schema)


@pytest.mark.parametrize("path", sorted((ROOT / "config").glob("*.yaml")), ids=lambda p: p.stem)
def test_an_editor_accepts_the_shipped_configs(path):
    CHECKER.validate(json.loads(json.dumps(read_yaml(path))))


def test_an_editor_takes_short_forms_and_marks_mistakes():
    config = {"years": {"base": 2020, "output": 2030}, "model": "gtap", "macro": "a.csv"}
    assert CHECKER.is_valid(config | {"scenarios": {"same": None}})
    for mistake in ({"povrty_lines": 3}, {"poverty_lines": -1}, {"demand": {"budget_shares": "x"}}):
        assert not CHECKER.is_valid(config | mistake)


def test_the_scenario_guides_examples_are_valid():
    page = (ROOT / "docs" / "scenarios.md").read_text(encoding="utf-8")
    examples = re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)
    assert len(examples) > 3
    for text in examples:
        config = read_yaml(PRESETS["open_world"]) | yaml.safe_load(text)
        CHECKER.validate(json.loads(json.dumps(config)))
        assert len(validate(Config, config, "the guide").baselines) > 1
