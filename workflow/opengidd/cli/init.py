"""`opengidd init`: the example as a project of ordinary files."""

import re
import shutil
from pathlib import Path

from opengidd.config.plan import make_plan
from opengidd.core.errors import InputError
from opengidd.example.settings import ExampleSettings
from opengidd.example.world import write_world
from opengidd.files.project import EXAMPLE_CONFIG


def write_project(folder: Path) -> Path:
    """Write the config, its mappings and its generated inputs. Returns the config's path."""
    config = folder / "config.yaml"
    for taken in (config, folder / "schema.json", folder / "resources", folder / "surveys"):
        if taken.exists():
            raise InputError(f"{taken} exists, and init replaces nothing. Choose a new folder.")
    example = make_plan(EXAMPLE_CONFIG).config
    write_world(example.example or ExampleSettings(), folder)
    for mapping in filter(None, (survey.mapping for survey in example.surveys.values())):
        (folder / mapping).parent.mkdir(exist_ok=True)
        shutil.copyfile(EXAMPLE_CONFIG.parent / mapping, folder / mapping)
    text = EXAMPLE_CONFIG.read_text(encoding="utf-8")
    config.write_text(re.sub(r"(?m)^example:.*\n(.+\n)*\n", "", text), encoding="utf-8")
    shutil.copyfile(EXAMPLE_CONFIG.with_name("schema.json"), folder / "schema.json")
    return config
