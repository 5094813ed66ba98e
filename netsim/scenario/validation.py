"""Validating one section, with pydantic's errors put in the scenario's terms."""

import functools
import re
from collections.abc import Iterator, Sequence
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from netsim.errors import Problem, Refusal, nearest, quote, suggest
from netsim.reading.fields import Context, UnknownKey
from netsim.reading.nodes import Key, Node
from netsim.scenario.schema import SECTIONS

_WANTED = {
    "model_type": "a mapping",
    "model_attributes_type": "a mapping",
    "dict_type": "a mapping",
    "list_type": "a list",
    "tuple_type": "a list",
    "string_type": "a name",
}


def validate(section: str, node: Node, context: Context) -> tuple[Any, list[Problem]]:
    """The section's value, or else its problems."""
    try:
        return _adapter(section).validate_python(node.plain(), context=context), []
    except ValidationError as error:
        return None, list(_problems(node, error.errors(include_url=False)))
    except Refusal as error:  # from a file that the section names
        return None, list(error.args)


def unknown_key(key: str, value: object, choices: Sequence[str]) -> str:
    if value == "" and re.fullmatch(r"[0-9]+\b.*|[0-9]+[eE].*", key):
        return f"the comma before {key} splits a number; write a decimal point and no thousands separator"
    if value == "" and ":" in key:
        return "needs a space after the colon"
    return f"unknown key; {suggest(key, choices)}"


@functools.cache
def _adapter(section: str) -> TypeAdapter[Any]:
    return TypeAdapter(SECTIONS[section][0])


def _problems(node: Node, errors: list[ErrorDetails]) -> Iterator[Problem]:
    # A misspelt key is one mistake, and not also a missing key.
    meant = {
        (*error["loc"][:-1], nearest(str(error["loc"][-1]), error["input"].choices))
        for error in errors
        if isinstance(error["input"], UnknownKey)
    }
    for error in errors:
        path = error["loc"]
        if error["type"] == "too_short" and error["input"]:  # it has entries, which have errors of their own
            continue
        if error["type"] == "union_tag_invalid":
            yield Problem(node.locate([*path, "type"]), _bad_type(error))
        elif error["type"] != "missing":
            yield Problem(node.locate(path), _cause(error) + _settings_within(node, path))
        elif path not in meant:
            yield Problem(node.locate(path[:-1]), f"needs `{path[-1]}`")


def _settings_within(node: Node, path: Sequence[Key]) -> str:
    """A mapping from the file may be wrong only because of what the command line put in it."""
    mapping = node.nearest(path)
    added = [f"`{key}`" for key, each in mapping.entries.items() if each.origin.source != mapping.origin.source]
    return f" (the command line gives {' and '.join(added)})" if added else ""


def _bad_type(error: ErrorDetails) -> str:
    choices, written = _words(error["ctx"]["expected_tags"]), error["input"]["type"]
    if written in (None, ""):
        misspelt = nearest("type", error["input"].keys() - {"type"})
        instead = f" in place of {quote(misspelt)}" if misspelt else ""
        return f"needs `type`{instead}; the choices are {', '.join(choices)}"
    return f"unknown type {quote(written)}; {suggest(str(written), choices)}"


def _cause(error: ErrorDetails) -> str:
    value, context = error["input"], error.get("ctx", {})
    if isinstance(value, UnknownKey):
        return unknown_key(str(error["loc"][-1]), value.value, value.choices)
    if value == "":
        return "has no value"
    match error["type"]:
        case "value_error":
            return str(context["error"])
        case "literal_error":
            return f"cannot be {quote(value)}; {suggest(str(value), _words(context['expected']))}"
        case "too_short":
            return "must not be empty"
        case "too_long":
            return f"passes the limit of {context['max_length']:,} entries"
        case kind if kind in _WANTED:
            return f"must be {_WANTED[kind]}, not {quote(value)}"
    return error["msg"]


def _words(listed: str) -> list[str]:
    return re.findall(r"'([^']*)'", listed)
