"""What a topology file lists, whatever its format."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from netsim import limits
from netsim.errors import Origin, Problem, Refusal, refusal

T = TypeVar("T")
Attributes = dict[str, str]
NAMING = ("id", "uid", "name", "label", "key", "source", "target", "from", "to")  # attributes that are no amounts


class NodeItem(NamedTuple):
    id: str
    label: str
    attributes: Attributes
    line: int


class LinkItem(NamedTuple):
    """The ends are ids of nodes."""

    source: str
    target: str
    attributes: Attributes
    line: int
    ports: tuple[str, str] = ("", "")


@dataclass(eq=False)
class Listing:
    origin: Origin
    nodes: list[NodeItem] = field(default_factory=list)
    links: list[LinkItem] = field(default_factory=list)
    declares_nodes: bool = True  # if not, a link brings its ends into being
    is_directed: bool = False
    is_switched: bool = False
    delimiter: str = ""  # of a table
    has_decimal_commas: bool = False
    warnings: list[Problem] = field(default_factory=list)

    def at(self, line: int | None) -> Origin:
        return replace(self.origin, line=line)

    def broken(self, line: int | None, cause: str) -> Refusal:
        return refusal(self.at(line), cause)

    def check_depth(self, line: int, depth: int) -> None:
        if depth > limits.NESTING:
            raise self.broken(line, f"nesting passes the limit of {limits.NESTING} levels")

    def check_links(self, line: int | None, more: int = 0) -> None:
        if len(self.links) + more > limits.FILE_LINKS:
            raise self.broken(line, f"passes the limit of {limits.FILE_LINKS:,} links in a file")

    def warn(self, line: int | None, cause: str) -> None:
        self.warnings.append(Problem(self.at(line), cause))


class Token(NamedTuple):
    kind: str
    text: str
    line: int


def tokens(pattern: re.Pattern[str], text: str, listing: Listing) -> Iterator[Token]:
    """By the pattern's named groups, of which `skip` is dropped. The last token has the kind `end`."""
    line, place = 1, 0
    while place < len(text):
        if not (match := pattern.match(text, place)):
            cause = "a quote is never closed" if text[place] == '"' else f"did not expect {text[place]!r}"
            raise listing.broken(line, cause)
        if match.lastgroup and match.lastgroup != "skip":
            yield Token(match.lastgroup, match[match.lastgroup], line)
        line, place = line + match[0].count("\n"), match.end()
    yield Token("end", "the end of the file", line)


def respelt(mapping: Mapping[str, T], *keys: str) -> dict[str, T]:
    """With a format's own keys in lower case. Beside one that is so already, another spelling is the user's own."""
    spelt = dict(mapping)
    for key in mapping:
        if key.lower() in keys and key.lower() not in spelt:
            spelt[key.lower()] = spelt.pop(key)
    return spelt


def label_in(attributes: Attributes, otherwise: str) -> str:
    folded = {key.casefold(): text for key, text in attributes.items()}
    return folded.get("label") or folded.get("name") or otherwise
