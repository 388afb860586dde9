"""`opengidd init`: a project to edit, of the real world or of the fictional one."""

import re
import shutil
from pathlib import Path

from opengidd.config.schema import Config
from opengidd.core.errors import InputError
from opengidd.core.settings import validate
from opengidd.example.settings import ExampleSettings
from opengidd.example.world import write_world
from opengidd.files.project import EXAMPLE_CONFIG, PROJECT
from opengidd.files.storage import write_text
from opengidd.files.text import read_yaml


def write_world_config(folder: Path) -> Path:
    """Write a short config for the real world, and return its path."""
    _require_room(folder)
    return _write_config((PROJECT / "resources" / "starter.yaml").read_text("utf-8"), folder)


def write_project(folder: Path) -> Path:
    """Write the example's config, its mappings and its inputs. Returns the config's path."""
    _require_room(folder, "resources", "surveys")
    example = validate(Config, read_yaml(EXAMPLE_CONFIG), EXAMPLE_CONFIG)
    write_world(example.example or ExampleSettings(), folder)
    for mapping in filter(None, (survey.mapping for survey in example.surveys.values())):
        (folder / mapping).parent.mkdir(exist_ok=True)
        shutil.copyfile(EXAMPLE_CONFIG.parent / mapping, folder / mapping)
    text = EXAMPLE_CONFIG.read_text(encoding="utf-8")
    return _write_config(re.sub(r"(?m)^example:.*\n(.+\n)*\n", "", text), folder)


def _require_room(folder: Path, *more: str) -> None:
    if folder.is_file():
        raise InputError(f"{folder} is a file. Give init a new folder.")
    for taken in (folder / name for name in ("config.yaml", "schema.json", *more)):
        if taken.exists():
            raise InputError(f"{taken} exists, and init replaces nothing. Choose a new folder.")


def _write_config(text: str, folder: Path) -> Path:
    write_text(EXAMPLE_CONFIG.with_name("schema.json").read_text("utf-8"), folder / "schema.json")
    write_text(text, folder / "config.yaml")
    return folder / "config.yaml"
