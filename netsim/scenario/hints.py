"""This module says what to write in place of an unknown key or word, going by meaning first and spelling second."""

import re
from collections.abc import Callable, Iterable, Sequence

from netsim.core.errors import fold_word, nearest, quote, suggest
from netsim.core.input import units
from netsim.core.input.document import Node
from netsim.core.input.fields import share_between
from netsim.network.base import KINDS
from netsim.scenario import glossary
from netsim.scenario.aliases import SHORTHANDS
from netsim.scenario.key_locations import is_valid, key_locations, with_example_part

_EXAMPLE = re.compile(r"<(.*?)>")
_PLAIN = re.compile(r"\w[\w./*%+ -]{0,59}")  # what a line can hold without quotes
_PARTS = re.compile(rf"({'|'.join(KINDS)})(/.+)?")


def unknown_key(key: str, node: Node, choices: Sequence[str], scopes: Sequence[str] = ()) -> str:
    """Say what is wrong with a key that is none of the choices. The scopes are those of the glossary."""
    if node.value == "" and re.fullmatch(r"[0-9]+\b.*|[0-9]+[eE].*", key):
        return f"the comma before {key} splits a number; write a decimal point and no thousands separator"
    if node.value == "" and ":" in key:
        return "needs a space after the colon"
    if hint := glossary.look_up(glossary.KEYS, scopes, key):
        return f"unknown key; {fill_examples(hint, node)}"
    choices = [*choices, *SHORTHANDS] if "components" in scopes else choices
    is_variant = any(fold_word(key).removesuffix("s") == fold_word(choice).removesuffix("s") for choice in choices)
    if not is_variant and (hint := glossary.look_up(glossary.KEYS, ["*"], key)):
        return f"unknown key; {fill_examples(hint, node)}"
    if not is_variant and (hint := _location_hint(key, node, scopes)):
        return f"unknown key; {hint}"
    return f"unknown key; {suggest(key, choices)}"


def unknown_path(key: str, values: Node, choices: Sequence[str]) -> str:
    """Say what is wrong with a swept path that does not start with a section."""
    line = re.search(r"`(\w+): \{(\w+): <", glossary.look_up(glossary.KEYS, ["*"], key))
    paths = [line.groups()] if line else [(*with_example_part(at), key.lower()) for at in key_locations(key) if at]
    if not paths or nearest(key, choices):
        return unknown_key(key, values, choices)
    return f"unknown key; write the whole path, as in {' or '.join(map('.'.join, paths))}"


def unknown_word(word: str, choices: Sequence[str], scope: str) -> str:
    """End a message about a `type` or a fixed word that is none of the choices."""
    if hint := glossary.look_up(glossary.WORDS, [scope], word):
        return hint
    if scope == "topology" and re.fullmatch(r"[\w./-]+\.[A-Za-z]+", word):
        return f"for a file, write `topology: {{type: file, path: {word}}}`"
    if scope == "criterion" and re.fullmatch(r"[0-9]+[-_ ]*(/|oo|of|out[-_ ]of)[-_ ]*[0-9]+", word):
        return glossary.look_up(glossary.WORDS, [scope], "k_out_of_n")
    return suggest(word, choices)


def instead_of_type(keys: Iterable[str], choices: Sequence[str], scope: str) -> str:
    """End a message about a mapping that has these keys and no `type`."""
    keys = sorted(keys)
    if scope == "distribution" and "column" in keys:
        return "; a column gives one number, as in `mtbf: {column: hours, unit: h}` or `mttr: {column: hours, unit: h}`"
    if scope == "topology" and {"file", "filename", "path"} & {*keys}:
        return f"; {glossary.look_up(glossary.KEYS, [scope], 'file')}"
    intended = (key for key in keys if "type" in keys_shown(glossary.look_up(glossary.KEYS, [scope], key)))
    misnamed = nearest("type", keys) or next(intended, None)
    return (f" in place of {quote(misnamed)}" if misnamed else "") + f"; the choices are {', '.join(choices)}"


def mesh_shape_hint(key: str, value: object) -> str:
    """End a message about a value that may be the sides of a mesh, written as 4x4."""
    if key == "shape" and re.fullmatch(r"[0-9]+( ?[x×] ?[0-9]+)+", str(value)):
        return f"; write `shape: [{', '.join(re.findall('[0-9]+', str(value)))}]`"
    return ""


def keys_shown(hint: str) -> list[str]:
    """List the keys that a hint leads to."""
    return re.findall(r"(?:did you mean '|`)(\w+)[':]", hint)


def bare_number(key: str, node: Node) -> str:
    """Say what is wrong with a number that stands for a `lifetime` or a `repair`."""
    is_time = not _fits("2/y", node) or _fits("4 h", node)
    return f"{quote(node.value)} does not say which distribution; {fill_examples(glossary.BARE[key, is_time], node)}"


def _location_hint(key: str, node: Node, scopes: Sequence[str]) -> str:
    """Say where a key that netsim knows belongs, or return an empty string if there is no such hint."""
    locations = key_locations(key)
    if () in locations:
        return "it belongs at the top level of the file"
    if not locations or "distribution" in scopes or any(location[-1] in scopes for location in locations):
        return ""  # it is a key of another `type`
    names = ("an entry of `components`" if at == ("components",) else f"`{'.'.join(at)}`" for at in locations)
    hint, line = f"it belongs in {' or '.join(names)}", f"{key.lower()}: {_written(node)}"
    for outer in reversed(with_example_part(locations[0])):
        line = f"{outer}: {{{line}}}"
    example = f"`{line}`" if _written(node) and is_valid(line) else glossary.EXAMPLES.get(key.lower())
    return f"{hint}, as in {example}" if example else hint


def fill_examples(hint: str, node: Node) -> str:
    """Put the user's value in place of each example in a hint, if it fits them all."""
    examples = _EXAMPLE.findall(hint)
    if all(_fits(example, node) for example in examples):
        return _EXAMPLE.sub(lambda _: _written(node), hint)
    return _EXAMPLE.sub(r"\1", hint).replace("write ", "write it as in ", 1)


def _fits(example: str, node: Node) -> bool:
    """Return whether the user's value is of the same kind as an example."""
    if example[0].isalpha():
        return bool(_written(node)) and all(_PARTS.fullmatch(each.text) for each in node.items or [node])
    readers: list[Callable[[str], float]] = [
        int,
        share_between if "%" in example else units.number,
        lambda text: units.time(text, "h"),
        lambda text: units.rate(text, "h"),
    ]
    read = next(each for each in readers if _is_positive(each, example))
    return bool(_written(node)) and _is_positive(read, node.text)


def _is_positive(read: Callable[[str], float], text: str) -> bool:
    try:
        return read(text) > 0
    except ValueError:
        return False


def _written(node: Node) -> str:
    """Return a plain value, or a short list of them, as it would stand in a line. Any other gives an empty string."""
    if not all(_PLAIN.fullmatch(each.text) for each in node.items or [node]) or len(node.items) > 8:
        return ""
    return f"[{', '.join(each.text for each in node.items)}]" if node.items else node.text
