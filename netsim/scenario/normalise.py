"""One spelling for keys, fixed words and decimal marks, so that what follows need know no other.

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
    place: SchemaPosition  # of the value as it is written
    alias: Alias  # which turns that value into the one at `path`


class KeyNormaliser:
    """A speller respells values and paths, and adds keys that turn out to be the same to `problems`."""

    def __init__(self, document: Node, problems: list[Problem]) -> None:
        nodes = list(document.walk())
        self.dotted = {each for node in nodes for key in node.entries if "." in key for each in (key, _part(key))}
        self.own = {node.value.lower() for node in nodes if isinstance(node.value, UserObject)}
        self.problems = problems

    def target(self, dotted: str) -> Target:
        """Respell a dotted path, and follow it."""
        place, words, alias = whole_file(), dotted.split(".", limits.NESTING), Alias()
        names, keys = list[str](), list[str]()
        while words:
            length = len(words) if place is SWEEP else self._name_length(words, place)
            name, path, place = self._entry(".".join(words[:length]), place)
            del words[:length]
            names.append(name)
            if alias.inner:  # what follows a shorthand lies within its parameter
                alias = alias._replace(inner=(*alias.inner, name))
            elif path == (name,) or (words and len(path) == 1):  # only a whole value can remember its alias
                keys.append(name)
            else:
                keys.append(path[0])
                alias = Alias(name, path[1:])
        return Target(".".join(names), ".".join(keys), place, alias)

    def value(self, node: Node, place: SchemaPosition) -> Node:
        """Respell a value that stands at a place, and all within it."""
        if place is FREE or isinstance(node.value, UserObject):
            return node
        if isinstance(node.value, str):
            text = _respelt(node.value, place, is_in_file=node.origin.line is not None)
            text = text if text.lower() in self.own else _synonym(text, place)
            return node if text == node.value else replace(node, value=scalar(text), text=text)
        if isinstance(node.value, list):
            return replace(node, value=[self.value(item, place.item or FREE) for item in node.value])
        return replace(node, value=self._entries(node, place)) if isinstance(node.value, dict) else node

    def _entries(self, node: Node, place: SchemaPosition) -> dict[str, Node]:
        entries, spellings = dict[str, Node](), dict[str, str]()
        kinds = [child.text.lower() for key, child in node.entries.items() if key.lower() == "type"]
        for written, child in node.entries.items():
            name, (key, *inner), within = self._entry(written, place)
            if name != key and kinds and not inner and is_foreign(name, kinds[0]):
                key = name  # left for the hint about an unknown key
            child = self.value(child, within)
            child = child if name == key else Alias(name, tuple(inner)).expand(child)
            if (first := entries.get(key)) and spellings[key].lower() == written.lower():
                self.problems.append(repeated_key(child, first))
            elif first and first.value is not None and child.value is not None:
                self.problems.append(same_quantity(child.origin, spellings[key], first.origin))
            elif not first or first.value is None:  # null takes one spelling away, and leaves the other
                entries[key], spellings[key] = child, written
        return entries

    def _entry(self, key: str, place: SchemaPosition) -> tuple[str, tuple[str, ...], SchemaPosition]:
        """The key respelt, the path that it stands for, and the place of its value."""
        if place is SWEEP:
            if key.partition(".")[0].lower() == "sweep":  # refused later, and must not recur here
                return key, (key,), FREE
            target = self.target(key)
            return target.name, (target.name,), sweep_values(target.place)
        if place.named:
            name = _part(key) if place.has_parts else key
            return name, (name,), place.named
        if (name := place.synonyms.get(key.lower(), key.lower())) in place.keys:
            return name, (name,), place.keys[name]
        if path := place.aliases.get(name):
            for step in path:
                place = place.keys[step]
            return name, path, place
        if place.item:  # a position, or a key of the one item that stands for the list
            return (key, (key,), place.item) if key.isdigit() else self._entry(key, place.item)
        return key, (key,), FREE

    def _name_length(self, words: list[str], place: SchemaPosition) -> int:
        """In words of a path, as a user's name may hold dots."""
        lengths = range(len(words), 1, -1) if place.named else ()
        return next((n for n in lengths if self._entry(".".join(words[:n]), place)[0] in self.dotted), 1)


def _respelt(text: str, place: SchemaPosition, is_in_file: bool) -> str:
    """Where a list may stand, and on the command line, `10,20` may mean two numbers, and is left for an error."""
    if place.is_real and is_in_file and (number := _WITH_COMMA.fullmatch(text)):
        return with_decimal_point(number[1], among_commas=False) + number[2]
    text = _word(_part(text) if place.has_parts else text, place.words)
    return _respelt(text, place.item, is_in_file=False) if place.item else text


def _word(text: str, fixed: Container[str]) -> str:
    return text.lower() if text.lower() in fixed else text


def _synonym(text: str, place: SchemaPosition) -> str:
    if (word := place.synonyms.get(text.lower())) in place.words:
        return str(word)
    return _synonym(text, place.item) if place.item else text


def _part(name: str) -> str:
    """The kind is a fixed word, and the label after it is the user's."""
    kind = _KIND.match(name)
    return kind[0].lower() + name[kind.end() :] if kind else name
