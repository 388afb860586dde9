"""`extends`: lay a config over presets and other configs."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from opengidd.config.finder import plain_path
from opengidd.core.errors import InputError, listing
from opengidd.core.settings import as_list
from opengidd.files.project import PROJECT
from opengidd.files.text import read_yaml

Raw = dict[str, Any]
Keys = tuple[str | int, ...]
PRESETS = {path.stem: path for path in sorted((PROJECT / "config" / "presets").glob("*.yaml"))}
_NAMED = ("scenarios", "surveys", "groups", "national_lines")
"""Sections whose keys are the user's own names. There, `false` drops an inherited entry."""
_CAN_BE_OFF = {
    *("accounts", "macro", "anchoring", "strata", "climate", "sweep", "uncertainty", "backcast"),
    *("example", "migration", "transfer", "forecast", "schooling"),
}
"""Sections that `null` switches off. Under any other, it only says that nothing is given."""
_WHOLE = ("warming", "carbon_intensity")
"""Paths over the years, whose points would make no sense mixed."""
_SHORT_FOR = {"inequality": "rule", "model": "preset", "macro": "file", "forecast": "file"}
_RIVALS = (
    {"gtap", "open"},
    {"file", "mapping"},
    {"rule", "yearly_change"},
    {"amount", "headcount"},
)
"""A section that chooses the other of two such keys starts afresh."""


def with_parents(given: Raw, path: Path) -> tuple[Raw, dict[str, Path]]:
    """Merge the configs that `given` extends, in order, and then its own keys.

    Its `extends` then names the presets among them. With it comes the folder of the config that
    gave each text, in case that names a file.
    """
    layers = list(_layers(given, path, (), set()))
    keys: Raw = {}
    for _, layer in layers:
        keys = _merged(keys, {key: value for key, value in layer.items() if key != "extends"})
    presets = [name for name, file in PRESETS.items() if file in dict(layers)]
    homes = {
        text: file.parent
        for file, layer in layers
        if file not in PRESETS.values()
        for _, text in leaves(layer)
        if isinstance(text, str)
    }
    return keys | ({"extends": presets} if presets else {}), homes


def _layers(
    given: Raw, path: Path, children: tuple[Path, ...], seen: set[Path]
) -> Iterator[tuple[Path, Raw]]:
    """Yield each config after those that it extends. One that is reached twice counts once."""
    for name in as_list(given.get("extends") or []):
        parent = _find(name, path)
        if parent.resolve() in (*children, path.resolve()):
            raise InputError(f"{path}, extends: '{name}' leads back to this file. Remove one link.")
        if parent.resolve() not in seen:
            seen.add(parent.resolve())
            yield from _layers(read_yaml(parent), parent, (*children, path.resolve()), seen)
    yield path, given


def _find(name: object, config: Path) -> Path:
    if not isinstance(name, str):
        raise InputError(f"{config}, extends: give a preset's name or a file's path, not {name!r}.")
    path = PRESETS.get(name) or plain_path(config.parent / Path(name).expanduser())
    if not path.is_file():
        raise InputError(
            f"{config}, extends: '{name}' is no preset, and there is no file {path}. "
            f"Give {listing(PRESETS)}, or the path of a config."
        )
    return path


def _merged(base: Any, over: Any, key: str = "") -> Any:
    if key in _SHORT_FOR and isinstance(base, str) and isinstance(over, dict):
        base = {_SHORT_FOR[key]: base}
    if not isinstance(base, dict) or key in _WHOLE:
        return over
    if (over is True and key != "report") or (over is None and key not in _CAN_BE_OFF):
        return base
    if not isinstance(over, dict):
        return over
    chosen = {name for name, value in over.items() if value}
    inherited = {name for name, value in base.items() if value}
    if any(pair & chosen and (pair - chosen) & inherited for pair in _RIVALS):
        return over
    merged = base | {name: _merged(base.get(name), value, name) for name, value in over.items()}
    dropped = [name for name in base if key in _NAMED and merged[name] is False]
    return {name: value for name, value in merged.items() if name not in dropped}


def leaves(given: Any, path: Keys = ()) -> Iterator[tuple[Keys, Any]]:
    """Yield each single value after the keys that lead to it. A list's positions count from 1."""
    if isinstance(given, dict | list):
        for key, value in given.items() if isinstance(given, dict) else enumerate(given, 1):
            yield from leaves(value, (*path, key))
    else:
        yield path, given
