"""The run form of each kind of study: its schema arranged for Prefect's UI, and defaults that run."""

import re
from typing import Any

from ...configs.bundled import examples
from ...configs.study import Study
from ...formats.files.yaml_file import read_yaml
from ..intake.loading import load_study
from ..registry import schema_of

_HIDDEN = ("study", "format", "relative_to")
_SETTINGS = {
    "title": "Further changes",
    "description": "Each as KEY=VALUE, such as turbine.structure.damping=0.02.",
    "type": "array",
    "items": {"type": "string"},
}


def form_defaults(kind: str) -> dict[str, Any]:
    """The kind's example with every default filled in, but its turbine still by name."""
    names = sorted(examples(), key=lambda name: name != kind)
    file = next(file for file in map(examples().__getitem__, names) if read_yaml(file)["study"] == kind)
    study = load_study(file).study.model_dump(mode="json", exclude=set(_HIDDEN))
    if isinstance(turbine := read_yaml(file).get("turbine"), str):
        study["turbine"] = turbine
    return {"study": _without_nulls(study), "set": []}


def form_schema(kind: str) -> dict[str, Any]:
    study = schema_of(kind).model_json_schema(ref_template="#/definitions/{model}")
    definitions, fields = study.pop("$defs", {}), study["properties"]
    for block in (study, *definitions.values()):
        for field in block.get("properties", {}).values():
            if "$ref" in field:  # pydantic leaves out a title that repeats its block's
                field.setdefault("title", definitions[field["$ref"].rpartition("/")[2]]["title"])
    for name, block in definitions.items():  # a block's title is the label of its tab
        block["title"] = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).capitalize()
    if "turbine" in fields:
        named = {"type": "string", "title": "Name or file"}
        fields["turbine"] = {
            "title": "Turbine",
            "description": "nrel-5mw, iea-15mw, a turbine or windIO file, or its figures.",
            "anyOf": [named, {"$ref": "#/definitions/Turbine"}],
        }
    # The name, then the kind's own inputs, then the blocks that any study has.
    order = sorted(fields, key=lambda key: (key != "name", key in Study.model_fields))
    study["properties"] = {key: fields[key] for key in order if key not in _HIDDEN}
    form = {"type": "object", "title": "Parameters", "required": ["study"]}
    form |= {
        "properties": {"study": study | {"title": "Study"}, "set": _SETTINGS},
        "definitions": definitions,
    }
    return _arranged(form)


def _arranged(node: Any) -> Any:
    if isinstance(node, list):
        return [_arranged(item) for item in node]
    if not isinstance(node, dict):
        return node
    node = {key: value if key == "default" else _arranged(value) for key, value in node.items()}
    if "oneOf" in node:  # the UI has tabs for anyOf only
        node["anyOf"] = node.pop("oneOf")
        node.pop("discriminator", None)
    choices = [choice for choice in node.get("anyOf", []) if choice != {"type": "null"}]
    if len(choices) == 1 and choices[0].get("type") in ("string", "number", "integer"):
        # An empty box says "not given" better than a tab named None.
        node = {key: value for key, value in node.items() if key != "anyOf" and value is not None} | choices[
            0
        ]
    if node.get("type") == "object":
        # PostgreSQL does not keep the order of keys.
        for position, field in enumerate(node.get("properties", {}).values()):
            field["position"] = position
    return node


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nulls(item) for key, item in value.items() if item is not None}
    return [_without_nulls(item) for item in value] if isinstance(value, list) else value
