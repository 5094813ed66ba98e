"""Graphviz dot. pydot gives no lines for its statements, and takes `"host":"port"` for a node of its own."""

import itertools
import re

from netsim.errors import quote
from netsim.topologies.files.listing import Attributes, LinkItem, Listing, NodeItem, Token, tokens

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//.*|\#.*|/\*(?s:.*?)\*/)
    | "(?P<text>(?s:\\.|[^"\\])*+)" | <(?P<html>(?:[^<>]|<[^<>]*>)*+)>
    | (?P<edge>--|->) | (?P<mark>[][{}=;,:+]) | (?P<word>-?[\w.\x80-\U0010ffff]+)""",
    re.VERBOSE,
)
End = tuple[str, str]  # a node and a port


def read_dot(text: str, listing: Listing) -> None:
    _Parser(list(tokens(_TOKEN, text, listing)), listing).graph()


class _Parser:
    def __init__(self, stream: list[Token], listing: Listing) -> None:
        self.stream, self.listing = stream[::-1], listing
        self.nodes: dict[str, tuple[Attributes, int]] = {}
        self.declared: set[str] = set()
        listing.declares_nodes = False

    def take(self, *texts: str) -> str:
        """The next token if it is one of these marks or keywords, and otherwise nothing."""
        kind, text, _ = self.stream[-1]
        return self.stream.pop().text.lower() if kind in ("mark", "edge", "word") and text.lower() in texts else ""

    def expect(self, *texts: str) -> str:
        return self.take(*texts) or self.fail(" or ".join(texts))

    def fail(self, wanted: str) -> str:
        kind, text, line = self.stream[-1]
        raise self.listing.broken(line, f"expected {wanted}, not {text if kind == 'end' else quote(text)}")

    def name(self) -> str:
        if self.stream[-1].kind not in ("word", "text", "html"):
            self.fail("a name")
        kind, text, _ = self.stream.pop()
        text = re.sub("<[^>]*>", "", text) if kind == "html" else text.replace('\\"', '"').replace("\\\n", "")
        return text + self.name() if self.take("+") else text

    def graph(self) -> None:
        strict = self.take("strict")
        self.listing.is_directed = self.expect("graph", "digraph") == "digraph"
        self.block({}, {}, 0)
        self.take(";")
        if self.stream[-1].kind != "end":
            self.fail("the end of the file after one graph")
        for name, (attributes, line) in self.nodes.items():
            label = re.sub(r"\\[nlr]", " ", attributes.get("label", "").replace("\\N", name)).strip()
            is_record = re.search(r"\||<\w+>", label)
            if name in self.declared or ":" not in name:  # else it may be a "host:port" in one pair of quotes
                self.listing.nodes.append(NodeItem(name, name if is_record else label or name, attributes, line))
        if strict:  # a repeated edge is the same edge
            key = tuple if self.listing.is_directed else frozenset
            distinct: dict[object, LinkItem] = {}
            for link in self.listing.links:
                distinct.setdefault(key(link[:2]), link).attributes.update(link.attributes)
            self.listing.links = list(distinct.values())

    def block(self, of_nodes: Attributes, of_edges: Attributes, depth: int) -> list[End]:
        """A graph's name and statements. Returns its nodes."""
        self.listing.check_depth(self.stream[-1].line, depth)
        if not self.take("{"):
            self.name()
            self.expect("{")
        defaults = {"node": dict(of_nodes), "edge": dict(of_edges), "graph": {}}
        members: list[End] = []
        while not self.take("}"):
            if kind := self.take(*defaults):
                defaults[kind] |= self.attributes()
            elif len(self.stream) > 1 and self.stream[-2][:2] == ("mark", "="):
                self.setting()
            elif not self.take(";"):
                members += self.statement(defaults["node"], defaults["edge"], depth)
        return list(dict.fromkeys((node, "") for node, _ in members))

    def statement(self, of_nodes: Attributes, of_edges: Attributes, depth: int) -> list[End]:
        line, sides = self.stream[-1].line, [self.side(of_nodes, of_edges, depth)]
        while self.take("--", "->"):
            sides.append(self.side(of_nodes, of_edges, depth))
        attributes = self.attributes()
        for node, _ in sides[0] if len(sides) == 1 else ():
            self.nodes[node][0].update(attributes)
            self.declared.add(node)
        for left, right in itertools.pairwise(sides):
            self.listing.check_links(line, len(left) * len(right))
            for (source, out), (target, into) in itertools.product(left, right):
                self.listing.links.append(LinkItem(source, target, of_edges | attributes, line, (out, into)))
        return [end for side in sides for end in side]

    def side(self, of_nodes: Attributes, of_edges: Attributes, depth: int) -> list[End]:
        if self.take("subgraph") or self.stream[-1][:2] == ("mark", "{"):
            return self.block(of_nodes, of_edges, depth + 1)
        ends: list[End] = []
        while not ends or self.take(","):
            line, node, port = self.stream[-1].line, self.name(), ""
            while self.take(":"):
                port = (port + ":" + self.name()).removeprefix(":")
            self.nodes.setdefault(node, (dict(of_nodes), line))
            ends.append((node, port))
        return ends

    def attributes(self) -> Attributes:
        found: Attributes = {}
        while self.take("["):
            while not self.take("]"):
                found |= self.setting()
                self.take(",", ";")
        return found

    def setting(self) -> Attributes:
        key = self.name()
        self.expect("=")
        return {key: self.name()}
