"""Decoding text, and reading YAML without its surprises."""

import codecs
import re
from typing import Any

import yaml

from opengidd.core.errors import InputError
from opengidd.files.storage import PathLike, read_bytes


def read_text(path: PathLike, encoding: str | None = None) -> str:
    """Decode a file: by its byte-order mark, else by the given encoding, else as UTF-8."""
    content = read_bytes(path)
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif content.startswith(codecs.BOM_UTF8):
        encoding = "utf-8-sig"
    try:
        return content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"{path}: unknown encoding '{encoding}'. Try utf-8 or cp1252.") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: not {encoding or 'UTF-8'} text. Save the file as UTF-8 or, "
            "in a survey mapping, set the table's 'encoding'."
        ) from None


class _Loader(yaml.SafeLoader):
    """Scalars as in YAML 1.2, so that NO and yes stay text and 010 is ten; no repeated keys."""

    yaml_implicit_resolvers: dict[Any, Any] = {}

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(
                        problem=f"the key '{key.value}' appears twice", problem_mark=key.start_mark
                    )
                seen.add(key.value)
        return super().construct_mapping(node, deep)


for _tag, _pattern in {
    "null": r"~|null|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?\d+",
    "float": r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"^({_pattern})$"), None)
_Loader.add_constructor("tag:yaml.org,2002:int", lambda _, node: int(node.value))


def read_yaml(path: PathLike) -> dict[str, Any]:
    """Read a YAML file of keys and values."""
    try:
        content = yaml.load(read_text(path), Loader=_Loader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f", line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", None) or "it holds unreadable characters"
        raise InputError(f"{path}{place}: not valid YAML: {problem}. Correct it there.") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: expected 'key: value' lines. See docs/configuration.md.")
    return content
