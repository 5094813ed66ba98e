"""This module parses YAML text into a tree of nodes.

The tree is built from the parser's events, so that limits hold before anything is expanded, no tag is ever
acted on, and keys and dates stay text.
"""

import math
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError
from ruamel.yaml.reader import ReaderError

from netsim.core import limits
from netsim.core.errors import Origin, Problem, Refusal, refusal
from netsim.core.input.document import Node
from netsim.core.input.source import nesting_refusal

_WORDS = {"true": True, "false": False, "null": None, "~": None}
# Text copied from a web page has no-break spaces where YAML wants plain ones.
_PASTED_SPACE = re.compile(r"(^|[-:,])[ \xa0]+", re.MULTILINE)
_WHOLE = re.compile(r"[-+]?[0-9]{1,30}")
_DECIMAL = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_TIGHT_PAIR = re.compile(r"(?<=[\[,;\s])([0-9]+),(?=(?P<second>[0-9]++)(?!\.)(?P<unit> *(?![eE])[^\W\d]|/)?)")


def parse(text: str, origin: Origin) -> tuple[Node, list[Problem]]:
    """Return the document, and the problems that did not stop the reading."""
    text = "\n".join(line.rstrip(" \t\xa0") for line in text.split("\n"))  # the parser refuses a trailing tab
    text = _PASTED_SPACE.sub(lambda match: match[0].replace("\xa0", " "), text)
    try:
        with warnings.catch_warnings(action="ignore"):
            reader = _Reader(YAML(typ="safe", pure=True).parse(text), origin)
            return reader.document(), reader.problems
    except MarkedYAMLError as error:
        raise Refusal(_syntax_problem(error, text, origin)) from None
    except ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        cause = f"holds the control character {error.character:#04x}; is this a text file?"
        raise refusal(_at(origin, line), cause) from None
    except (AssertionError, ValueError, OverflowError) as error:  # a bad %YAML directive or \U escape
        raise refusal(origin, f"is not valid YAML: {error}") from None


def repeated_key(node: Node, first: Node) -> Problem:
    """Return the problem that `node` has the key of the earlier node `first`."""
    return Problem(node.origin, "repeated key" + (f", first on line {first.origin.line}" if first.origin.line else ""))


def comma_warnings(text: str, source: str) -> Iterator[Problem]:
    """Yield a warning for each list such as [1,000] or [0,5, 1,5], where YAML splits what may be one number."""
    text = re.sub(r"(?m)(^|\s)#.*", r"\1", text)
    for listed in re.finditer(r"\[[^][{}\"']*\]", text):
        is_odd = re.search(r"[,;] |^\[[1-9][0-9]{0,2},[0-9]{3}\]", listed[0])
        for pair in _TIGHT_PAIR.finditer(listed[0]):
            if is_odd or pair["unit"] or re.match("0[0-9]", pair["second"]):
                origin = Origin(source, text.count("\n", 0, listed.start() + pair.start()) + 1)
                hint = "for one, write a decimal point and no thousands separator; for two, a space after the comma"
                yield Problem(origin, f"the comma in {pair[1]},{pair['second']} separates two numbers; {hint}")
                break


def _syntax_problem(error: MarkedYAMLError, text: str, origin: Origin) -> Problem:
    line = (error.problem_mark or error.context_mark).line + 1
    cause = f"is not valid YAML: {error.problem}"
    if error.context and error.context_mark and error.context_mark.line + 1 != line:
        cause += f" ({error.context} that starts on line {error.context_mark.line + 1})"
    if "\t" in "".join(text.split("\n")[line - 1 : line]):
        cause += "; use spaces, not tabs"
    elif "character '%'" in cause:
        cause += "; put it in quotes"
    return Problem(_at(origin, line), cause)


def _at(origin: Origin, line: int) -> Origin:
    """Return the origin at a line. A value from the command line stays without one."""
    return origin if origin.line is None else replace(origin, line=line)


def scalar(text: str) -> str | float | bool | None:
    """Return the value of an unquoted scalar. A number that would overflow or underflow stays text."""
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    digits = re.sub(r"(?<=[0-9])_(?=[0-9])", "", text)
    if _WHOLE.fullmatch(digits):
        return int(digits)
    if _DECIMAL.fullmatch(digits) and math.isfinite(number := float(digits)):
        underflows = number == 0 and re.match(r"[^eE]*[1-9]", digits)
        return text if underflows else number
    return text


class _Reader:
    """A reader builds nodes from the parser's events, and counts values and depth as if aliases were expanded."""

    def __init__(self, stream: Iterator[Any], origin: Origin) -> None:
        self.stream = stream
        self.origin = origin
        self.problems: list[Problem] = []
        self.anchors: dict[str, tuple[Node, int, int]] = {}  # a node, its values and its height
        self.values = 0
        self.deepest = 0

    def document(self) -> Node:
        """Return the root of the one document, and refuse a second that is not empty."""
        root = None
        for event in self.stream:
            if isinstance(event, events.NodeEvent):
                node = self.node(event, self.locate(self.origin, event), 0)
                if root and node.value != "":
                    raise refusal(node.origin, "a second document starts here; a file holds one scenario")
                root = root or node
        return root or Node("", self.origin)

    def locate(self, origin: Origin, event: Any) -> Origin:
        """Return the origin at the line where an event starts."""
        return _at(origin, event.start_mark.line + 1)

    def count(self, values: int, depth: int, origin: Origin) -> None:
        """Count more values that reach this depth, and refuse the file if it passes either limit."""
        self.values += values
        self.deepest = max(self.deepest, depth)
        if self.values > limits.VALUES:
            raise refusal(origin, f"with aliases expanded, the file passes the limit of {limits.VALUES:,} values")
        if depth > limits.NESTING:
            raise nesting_refusal(replace(origin, key=""))

    def node(self, event: Any, origin: Origin, depth: int) -> Node:
        """Read the value that starts with this event, and record its anchor if it has one."""
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                cause = f"the alias *{event.anchor} follows no complete anchor; quote text that starts with *"
                raise refusal(origin, cause)
            node, values, height = self.anchors[event.anchor]
            self.count(values, depth + height, origin)
            return replace(node, origin=origin)

        before, outer, self.deepest = self.values, self.deepest, depth
        self.count(1, depth, origin)
        if event.tag is not None:
            self.problems.append(Problem(origin, f"the YAML tag {event.tag} is not allowed: a scenario is data"))
        if isinstance(event, events.MappingStartEvent):
            node = Node(self.mapping(origin, depth + 1), origin)
        elif isinstance(event, events.SequenceStartEvent):
            items = enumerate(self.children())
            node = Node([self.node(e, self.locate(origin.child(i), e), depth + 1) for i, e in items], origin)
        else:
            # JSON writes a character beyond 16 bits as two escapes, which the parser leaves apart.
            text = event.value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
            node = Node(text if event.style else scalar(text), origin, text)
        if event.anchor:
            self.anchors[event.anchor] = node, self.values - before, self.deepest - depth
        self.deepest = max(self.deepest, outer)
        return node

    def children(self) -> Iterator[Any]:
        """Yield the first event of each value in the open collection. The caller consumes the rest of each."""
        while not isinstance(event := next(self.stream), events.CollectionEndEvent):
            yield event

    def mapping(self, origin: Origin, depth: int) -> dict[str, Node]:
        """Read the entries of the open mapping, with those that it inherits through the merge key `<<`."""
        entries: dict[str, Node] = {}
        for event in self.children():
            key = self.node(event, self.locate(origin, event), depth)
            if isinstance(key.value, dict | list):
                raise refusal(key.origin, "a key must be a word, not a list or a mapping")
            node = self.node(next(self.stream), origin.child(key.text, key.origin.line), depth)
            if key.text in entries:
                self.problems.append(repeated_key(node, entries[key.text]))
            entries.setdefault(key.text, node)

        inherited: dict[str, Node] = {}
        if merged := entries.pop("<<", None):
            for source in merged.items or [merged]:
                if not isinstance(source.value, dict):
                    self.problems.append(Problem(source.origin, "only mappings can be merged"))
                inherited |= {key: node for key, node in source.entries.items() if key not in inherited}
        return inherited | entries
