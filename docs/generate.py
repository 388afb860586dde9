"""The config's JSON Schema, and the reference page that is generated from it.

`make docs` rewrites both.
"""

import ast
import inspect
import json
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema

from opengidd.cge.shock_settings import VARIABLES
from opengidd.config.schema import Config
from opengidd.config.tables import TABLES
from opengidd.core.settings import Settings, as_list, as_section
from opengidd.files.project import PROJECT
from opengidd.files.reading import Reading
from opengidd.two_sector.settings import TwoSectorSettings

SCHEMA_FILE, PAGE_FILE = PROJECT / "config" / "schema.json", PROJECT / "docs" / "reference.md"
_SHORT_FORMS = {
    "ModelSettings": {"enum": ["linkage", "gtap"]},
    "MacroSettings": {"type": "string"},
    "NationalLine": {"const": "official"},
    "ReportSettings": {"type": "boolean"},
    "Inequality": {"enum": ["none", "convergence"]},
}
_WORDS = {"string": "text", "integer": "whole number", "boolean": "true or false"}
Schema = dict[str, Any]


class _AsWritten(GenerateJsonSchema):
    """Describes what a user may write, short forms included."""

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        result = super().function_before_schema(schema)
        if schema["function"]["function"] is as_list:
            return {"anyOf": [result, result["items"]]}
        if schema["function"]["function"] is as_section:
            return {"anyOf": [*result["anyOf"], {"type": "boolean"}]}
        return result

    def model_schema(self, schema: Any) -> JsonSchemaValue:
        result = super().model_schema(schema)
        for key, text in _meanings(schema["cls"]).items():
            result["properties"][key]["description"] = text
        return result

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _meanings(kind: type[Settings]) -> dict[str, str]:
    """Return the docstring under each key. Pydantic could, but would at every import."""
    found = {}
    for owner in reversed(kind.__mro__[: kind.__mro__.index(Settings)]):
        if "[" in owner.__name__ or owner.__name__ == "_Tables":  # made at run time, with no source
            continue
        (definition,) = ast.parse(inspect.getsource(owner)).body
        for pair in pairwise(ast.iter_child_nodes(definition)):
            match pair:
                case ast.AnnAssign(ast.Name(key)), ast.Expr(ast.Constant(str(text))):
                    found[key] = inspect.cleandoc(text)
    return found


def config_schema() -> Schema:
    kinds = [(Config, "validation"), (TwoSectorSettings, "validation")]
    definitions = models_json_schema(kinds, schema_generator=_AsWritten)[1]["$defs"]  # type: ignore[arg-type]
    root = definitions.pop("Config")
    for name, definition in definitions.items():
        definition["type"] = ["object", "null"]  # a key with nothing under it
        if name in _SHORT_FORMS:
            definitions[name] = {"anyOf": [definition, _SHORT_FORMS[name]]}
    for key in ("surveys", "scenarios", "groups"):
        root["properties"][key]["type"] = ["object", "null"]
    root["properties"]["two_sector"] = {
        "$ref": "#/$defs/TwoSectorSettings",
        "description": "Runs the two-sector model instead. It then is the only key.",
    }
    # What a config that extends another must have, only the two together can tell.
    del definitions["Years"]["required"]
    for key in ("macro", "forecast", "sweep"):  # none has defaults to switch on
        root["properties"][key]["anyOf"][-1] = {"const": False}
    either = [{"required": [key]} for key in (*root.pop("required"), "extends", "two_sector")]
    head = {"$schema": GenerateJsonSchema.schema_dialect, "title": "OpenGIDD config"}
    return root | head | {"anyOf": either, "$defs": definitions}


def schema_text() -> str:
    return json.dumps(config_schema(), indent=1) + "\n"


def reference_page() -> str:
    schema = config_schema()
    lines = [
        "# Reference: keys, shocks and tables",
        "",
        "Generated from `config/schema.json` by `make docs`. [Configuration](configuration.md)",
        "says how a config is read. Defaults are in bold. A list of one item may be written as it.",
    ]
    headings: dict[str, str] = {}
    waiting = [("", schema)]

    def kind(node: Schema, path: str) -> str:
        if "$ref" in node:
            name = node["$ref"].rpartition("/")[2]
            if name not in headings:
                headings[name] = path
                section = schema["$defs"][name]
                waiting.append((path, section.get("anyOf", [section])[0]))
            anchor = "".join(c for c in headings[name].lower() if c.isalnum() or c == "_")
            return f"[keys](#{anchor})"
        if options := node.get("anyOf") or node.get("oneOf"):
            if options[0].get("items") == options[-1]:
                options = options[:1]
            words = (kind(each, path) for each in options if each.get("type") != "null")
            return "; or ".join(dict.fromkeys(words))
        if "enum" in node or "const" in node:
            return ", ".join(
                f"`{_plain(value)}`" for value in node.get("enum", [node.get("const")])
            ).replace("|", "\\|")
        if "prefixItems" in node:
            return f"{len(node['prefixItems'])} numbers"
        if "items" in node:
            return f"list of {_bracketed(kind(node['items'], path))}"
        values = next(iter(node.get("patternProperties", {}).values()), None)
        if isinstance(values := values or node.get("additionalProperties"), dict):
            return f"mapping to {_bracketed(kind(values, path + '.NAME'))}"
        name = node.get("type", "anything")
        return str(_WORDS.get(name, name)).replace("object", "mapping")

    for path, section in waiting:
        lines += ["", f"## `{path}`" if path else "## Top level", ""]
        lines += [_one_line(section["description"]), ""] if "description" in section else []
        keys = section["properties"]
        if keys.keys() > Reading.model_fields.keys():
            lines += ["It also takes the [keys for reading a file](#driversreading).", ""]
            keys = {key: node for key, node in keys.items() if key not in Reading.model_fields}
        lines += ["| Key | Value | Meaning |", "|---|---|---|"]
        for key, node in keys.items():
            value = kind(node, f"{path}.{key}".lstrip("."))
            value += ", required" if key in section.get("required", []) else ""
            value = _with_default(value, _default(node))
            lines.append(f"| `{key}` | {value} | {_one_line(node['description'])} |")
    lines += [
        "",
        "## Shock variables",
        "",
        "| `variable` | Meaning | Changed by | Filters |",
        "|---|---|---|---|",
    ]
    for name, lever in VARIABLES.items():
        cells = (", ".join(f"`{key}`" for key in each) for each in (lever.changes, lever.filters))
        lines.append(f"| `{name}` | {lever.meaning} | {' | '.join(cells)} |")
    lines += ["", "## Tables", "", "| In `tables/` | A row for each | Holds |", "|---|---|---|"]
    lines += [f"| `{name}.csv` | {each.rows} | {each.holds} |" for name, each in TABLES.items()]
    return "\n".join(lines) + "\n"


def _with_default(value: str, default: str) -> str:
    """A default in bold. A number or a switch needs no other word on what it may be."""
    if not default:
        return value
    if default in value:
        return value.replace(default, f"**{default}**", 1)
    return f"**{default}**" if value in ("number", *_WORDS.values()) else f"**{default}** ({value})"


def _bracketed(choices: str) -> str:
    return f"({choices.replace('; or', ' or')})" if "; or" in choices else choices


def _default(node: Schema) -> str:
    value = node.get("default")
    is_section = isinstance(value, dict) and "$ref" in json.dumps(node)
    if value is None or value in ([], {}) or is_section:
        return ""
    return f"`{_plain(value)}`"


def _plain(value: object) -> str:
    return json.dumps(value).replace('"', "")


def _one_line(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|")


if __name__ == "__main__":
    SCHEMA_FILE.write_text(schema_text(), encoding="utf-8")
    PAGE_FILE.write_text(reference_page(), encoding="utf-8")
