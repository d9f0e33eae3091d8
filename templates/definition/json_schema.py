"""The JSON Schema of instrument files, for editors that check and complete YAML as it is typed."""

from __future__ import annotations

from typing import Any

from templates.definition.instrument import Instrument


def instrument_schema() -> dict[str, Any]:
    """The model's own schema, widened by what a file may leave to the loader."""
    schema = _as_typed(Instrument.model_json_schema())
    top, item = schema["properties"], schema["$defs"]["Item"]["properties"]
    top["option_lists"] = {
        "description": "Lists of options that items share, by name.",
        "type": "object",
        "additionalProperties": {"type": "array", "items": {"$ref": "#/$defs/Option"}},
    }
    top["extends"] = {
        "description": "A built-in instrument or a file that this one changes.",
        "type": "string",
    }
    top["remove"] = {
        "description": "Items and scales of the extended one to leave out.",
        "type": ["array", "string"],
    }
    top["value_set"]["anyOf"].append({"type": "string"})
    item["options"]["type"] = ["array", "string"]
    # A file that extends another gives only what it changes.
    whole: dict[str, Any] = {"required": schema.pop("required"), "properties": {}}
    for key, name in (("items", "Item"), ("scales", "Scale")):
        whole["properties"][key] = {"items": {"required": schema["$defs"][name]["required"]}}
        schema["$defs"][name]["required"] = ["id"]
    whole["properties"]["derived"] = whole["properties"]["scales"]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "title": "Tickscan instrument",
        "if": {"not": {"required": ["extends"]}},
        "then": whole,
    }


def _as_typed(schema: Any) -> Any:
    """Other YAML parsers give 1 and No as a number and a boolean, where ours gives text."""
    if isinstance(schema, list):
        return [_as_typed(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    widened = {key: _as_typed(value) for key, value in schema.items()}
    if schema.get("type") == "string" and "enum" not in schema:
        widened["type"] = ["string", "number", "boolean"]
    elif schema.get("type") == "array" and schema.get("items") == {"type": "string"}:
        widened["type"] = ["array", "string", "number"]
    return widened
