"""The JSON Schemas of model and scan files."""

import json

import yaml
from jsonschema import Draft7Validator

from program import ROOT

SCHEMAS = {
    kind: json.loads((ROOT / "schemas" / f"{kind}.schema.json").read_text(encoding="utf-8"))
    for kind in ("model", "scan")
}


def kind_of(text):
    return "scan" if "model" in yaml.safe_load(text) else "model"


def complaints(kind, text):
    errors = Draft7Validator(SCHEMAS[kind]).iter_errors(yaml.safe_load(text))
    return [f"{error.json_path}: {error.message}" for error in errors]


def closed_maps(node):
    """The `properties` of each map that allows no other key."""
    if isinstance(node, dict):
        if node.get("additionalProperties") is False:
            yield node["properties"]
        for part in node.values():
            yield from closed_maps(part)
