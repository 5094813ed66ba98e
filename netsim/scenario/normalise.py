"""This module gives keys, fixed words and decimal marks one spelling, so that later steps need know no other.

Users' own names keep their letter case, and so does whatever is unknown, for the message about it.
"""

import re
from collections.abc import Container
from dataclasses import replace
from typing import NamedTuple

from netsim.core import limits
from netsim.core.errors import Problem
from netsim.core.input.cells import with_decimal_point
from netsim.core.input.document import Node
from netsim.core.input.user_objects import UserObject
from netsim.core.input.yaml_reader import repeated_key, scalar
from netsim.network.base import KINDS
from netsim.scenario.aliases import Alias, is_foreign, same_quantity
from netsim.scenario.keywords import FREE, SWEEP, SchemaPosition, sweep_values, whole_file

_KIND = re.compile(rf"({'|'.join(KINDS)})(?![^/*])", re.IGNORECASE | re.ASCII)
_WITH_COMMA = re.compile(r"([0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?)([^0-9,.]*)")  # and its unit


class Target(NamedTuple):
    """A target is what a dotted path leads to."""

    name: str  # the path as results give it, with any alias
    path: str  # in netsim's own keys
    position: SchemaPosition  # of the value as it is written
    alias: Alias  # which turns that value into the one at `path`


class KeyNormaliser:
    """A key normaliser respells values and paths, and adds keys that turn out to be the same to `problems`."""

    def __init__(self, document: Node, problems: list[Problem]) -> None:
        nodes = list(document.walk())
        self.dotted = {
            each for node in nodes for key in node.entries if "." in key for each in (key, _normalise_part(key))
        }
        self.user_names = {node.value.lower() for node in nodes if isinstance(node.value, UserObject)}
        self.problems = problems

    def target(self, dotted: str) -> Target:
        """Respell a dotted path, and follow it."""
        position, words, alias = whole_file(), dotted.split(".", limits.NESTING), Alias()
        names, keys = list[str](), list[str]()
        while words:
            length = len(words) if position is SWEEP else self._name_length(words, position)
            name, path, position = self._entry(".".join(words[:length]), position)
            del words[:length]
            names.append(name)
            if alias.inner:  # what follows a shorthand lies within its parameter
                alias = alias._replace(inner=(*alias.inner, name))
            elif path == (name,) or (words and len(path) == 1):  # only a whole value can remember its alias
                keys.append(name)
            else:
                keys.append(path[0])
                alias = Alias(name, path[1:])
        return Target(".".join(names), ".".join(keys), position, alias)

    def value(self, node: Node, position: SchemaPosition) -> Node:
        """Respell the value at a schema position, and everything within it."""
        if position is FREE or isinstance(node.value, UserObject):
            return node
        if isinstance(node.value, str):
            text = _normalise_text(node.value, position, is_in_file=node.origin.line is not None)
            text = text if text.lower() in self.user_names else _synonym(text, position)
            return node if text == node.value else replace(node, value=scalar(text), text=text)
        if isinstance(node.value, list):
            return replace(node, value=[self.value(item, position.item or FREE) for item in node.value])
        return replace(node, value=self._entries(node, position)) if isinstance(node.value, dict) else node

    def _entries(self, node: Node, position: SchemaPosition) -> dict[str, Node]:
        entries, spellings = dict[str, Node](), dict[str, str]()
        kinds = [child.text.lower() for key, child in node.entries.items() if key.lower() == "type"]
        for written, child in node.entries.items():
            name, (key, *inner), within = self._entry(written, position)
            if name != key and kinds and not inner and is_foreign(name, kinds[0]):
                key = name  # left for the hint about an unknown key
            child = self.value(child, within)
            child = child if name == key else Alias(name, tuple(inner)).expand(child)
            if (first := entries.get(key)) and spellings[key].lower() == written.lower():
                self.problems.append(repeated_key(child, first))
            elif first and first.value is not None and child.value is not None:
                self.problems.append(same_quantity(child.origin, spellings[key], first.origin))
            elif not first or first.value is None:  # null removes one spelling, and leaves the other
                entries[key], spellings[key] = child, written
        return entries

    def _entry(self, key: str, position: SchemaPosition) -> tuple[str, tuple[str, ...], SchemaPosition]:
        """Return the respelt key, the path that it stands for, and the position of its value."""
        if position is SWEEP:
            if key.partition(".")[0].lower() == "sweep":  # refused later, and must not recur here
                return key, (key,), FREE
            target = self.target(key)
            return target.name, (target.name,), sweep_values(target.position)
        if position.named:
            name = _normalise_part(key) if position.has_parts else key
            return name, (name,), position.named
        if (name := position.synonyms.get(key.lower(), key.lower())) in position.keys:
            return name, (name,), position.keys[name]
        if path := position.aliases.get(name):
            for step in path:
                position = position.keys[step]
            return name, path, position
        if position.item:  # a list index, or a key of the one item that stands for the list
            return (key, (key,), position.item) if key.isdigit() else self._entry(key, position.item)
        return key, (key,), FREE

    def _name_length(self, words: list[str], position: SchemaPosition) -> int:
        """Return how many words of a path make up its next key, as a user's name may hold dots."""
        lengths = range(len(words), 1, -1) if position.named else ()
        return next((n for n in lengths if self._entry(".".join(words[:n]), position)[0] in self.dotted), 1)


def _normalise_text(text: str, position: SchemaPosition, is_in_file: bool) -> str:
    """Respell a fixed word, the kind of a part or a decimal comma.

    Where a list may stand, and on the command line, `10,20` may mean two numbers, and is left for an error.
    """
    if position.is_real and is_in_file and (number := _WITH_COMMA.fullmatch(text)):
        return with_decimal_point(number[1], among_commas=False) + number[2]
    text = _normalise_word(_normalise_part(text) if position.has_parts else text, position.words)
    return _normalise_text(text, position.item, is_in_file=False) if position.item else text


def _normalise_word(text: str, fixed: Container[str]) -> str:
    return text.lower() if text.lower() in fixed else text


def _synonym(text: str, position: SchemaPosition) -> str:
    if (word := position.synonyms.get(text.lower())) in position.words:
        return str(word)
    return _synonym(text, position.item) if position.item else text


def _normalise_part(name: str) -> str:
    """Put the kind in a part's name in lower case. The label after it is the user's, and stays as it is."""
    kind = _KIND.match(name)
    return kind[0].lower() + name[kind.end() :] if kind else name
