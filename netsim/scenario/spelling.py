"""One spelling for keys, fixed words and decimal marks, so that what follows need know no other.

Users' own names keep their letter case, and so does whatever is unknown, for the message about it.
"""

import re
from collections.abc import Container, Iterator
from dataclasses import replace

from netsim import limits
from netsim.errors import Problem
from netsim.model.network import KINDS
from netsim.reading.cells import with_decimal_point
from netsim.reading.nodes import Node
from netsim.scenario.reader import repeated_key, scalar
from netsim.scenario.vocabulary import FREE, SWEEP, Place, whole_file

_KIND = re.compile(rf"({'|'.join(KINDS)})(?![^/*])", re.IGNORECASE | re.ASCII)
_WITH_COMMA = re.compile(r"([0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?)([^0-9,.]*)")  # and its unit


class Speller:
    """Keys that turn out to be the same are added to `problems`."""

    def __init__(self, document: Node, problems: list[Problem]) -> None:
        self.dotted = {spelling for key in _keys(document) if "." in key for spelling in (key, _part(key))}
        self.problems = problems

    def path(self, dotted: str) -> tuple[str, Place]:
        """The path respelt, and the place that it leads to."""
        place, words, keys = whole_file(), dotted.split(".", limits.NESTING), []
        while words:
            length = len(words) if place is SWEEP else self._name_length(words, place)
            key, place = self._entry(".".join(words[:length]), place)
            keys.append(key)
            del words[:length]
        return ".".join(keys), place

    def value(self, node: Node, place: Place) -> Node:
        if place is FREE:
            return node
        if isinstance(node.value, str):
            text = _respelt(node.value, place, is_in_file=node.origin.line is not None)
            return node if text == node.value else replace(node, value=scalar(text), text=text)
        if isinstance(node.value, list):
            return replace(node, value=[self.value(item, place.item or FREE) for item in node.value])
        if not isinstance(node.value, dict):
            return node
        entries: dict[str, Node] = {}
        for written, child in node.value.items():
            key, inner = self._entry(written, place)
            if key in entries:
                self.problems.append(repeated_key(child, entries[key]))
            entries.setdefault(key, self.value(child, inner))
        return replace(node, value=entries)

    def _entry(self, key: str, place: Place) -> tuple[str, Place]:
        if place is SWEEP:
            if key.partition(".")[0].lower() == "sweep":  # refused later, and must not recur here
                return key, FREE
            key, swept = self.path(key)
            return key, Place(item=swept)
        if place.named:
            return _part(key) if place.has_parts else key, place.named
        if (fixed := _word(key, place.keys)) in place.keys:
            return fixed, place.keys[fixed]
        if place.item:  # a position, or a key of the one item that stands for the list
            return (key, place.item) if key.isdigit() else self._entry(key, place.item)
        return key, FREE

    def _name_length(self, words: list[str], place: Place) -> int:
        """In words of a path, as a user's name may hold dots."""
        lengths = range(len(words), 1, -1) if place.named else ()
        return next((n for n in lengths if self._entry(".".join(words[:n]), place)[0] in self.dotted), 1)


def _respelt(text: str, place: Place, is_in_file: bool) -> str:
    """Where a list may stand, and on the command line, `10,20` may mean two numbers, and is left for an error."""
    if place.is_real and is_in_file and (number := _WITH_COMMA.fullmatch(text)):
        return with_decimal_point(number[1], among_commas=False) + number[2]
    text = _word(_part(text) if place.has_parts else text, place.words)
    return _respelt(text, place.item, is_in_file=False) if place.item else text


def _word(text: str, fixed: Container[str]) -> str:
    return text.lower() if text.lower() in fixed else text


def _part(name: str) -> str:
    """The kind is a fixed word, and the label after it is the user's."""
    kind = _KIND.match(name)
    return kind[0].lower() + name[kind.end() :] if kind else name


def _keys(node: Node) -> Iterator[str]:
    yield from node.entries
    for child in *node.entries.values(), *node.items:
        yield from _keys(child)
