"""Validation against the published OpenAPI files."""

import json
from functools import cache

from jsonschema import Draft202012Validator

from tests.support.shared import SHARED

FILES = {"june": "openapi-2026-06.json", "july": "openapi-2026-07.json"}
SCHEMAS = {"search": "Search", "document": "Document", "feedback": "Feedback"}


@cache
def components(contract):
    return json.loads((SHARED / "caesar" / FILES[contract]).read_bytes())["components"]


def is_valid(contract, schema, body):
    root = {"$ref": f"#/components/schemas/{schema}", "components": components(contract)}
    checker = Draft202012Validator.FORMAT_CHECKER
    return Draft202012Validator(root, format_checker=checker).is_valid(body)


def contracts_accepting(request):
    schema = SCHEMAS[request.path.rpartition("/")[2]] + "Request"
    return {contract for contract in FILES if is_valid(contract, schema, request.body)}


def leaves(contract, schema):
    """The dotted path of every field that the schema declares."""
    for name, field in components(contract)["schemas"][schema]["properties"].items():
        if "$ref" in field:
            inner = leaves(contract, field["$ref"].rpartition("/")[2])
            yield from (f"{name}.{leaf}" for leaf in inner)
        elif name != "$schema":
            yield name
