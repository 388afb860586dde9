"""Say which method a run uses."""

from typing import Any

from opengidd.config.extends import PRESETS
from opengidd.config.schema import Config
from opengidd.core.errors import listing
from opengidd.core.settings import validate
from opengidd.files.text import read_yaml

RECOMMENDED = "open_world"
_METHOD = """drivers accounts macro forecast growth_only anchoring microsimulation demand
    model closure"""


def describe_method(config: Config) -> str:
    if RECOMMENDED in config.extends:
        preset = validate(Config, read_yaml(PRESETS[RECOMMENDED]), RECOMMENDED)
        keys = set(_METHOD.split())
        changed = differences(preset.model_dump(include=keys), config.model_dump(include=keys))
        but = f", but with its own {listing(changed, 8)}" if changed else ""
        return f"Method: {RECOMMENDED}, as recommended{but}."
    own = "Method: the config's own keys, and the defaults for the rest."
    if config.example or config.forecast or config.drivers.own("distributions"):
        return own
    return f"{own} For the real world we recommend adding the line 'extends: {RECOMMENDED}'."


def differences(usual: dict[str, Any], own: dict[str, Any]) -> list[str]:
    """Return the dotted keys at which two sets of settings differ."""
    found = []
    for key in (key for key in usual | own if usual.get(key) != own.get(key)):
        if isinstance(usual.get(key), dict) and isinstance(own.get(key), dict):
            found += [f"{key}.{inner}" for inner in differences(usual[key], own[key])]
        else:
            found.append(key)
    return found
