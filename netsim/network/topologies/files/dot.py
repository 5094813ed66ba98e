"""This module reads Graphviz's dot language.

pydot is not used, as it gives no lines for its statements, and takes `"host":"port"` for a node of its own.
"""

import itertools
import re
from dataclasses import dataclass, field

from netsim.core.errors import quote
from netsim.network.topologies.files.listing import Attributes, LinkItem, Listing, NodeItem, Token, tokens

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//.*|\#.*|/\*(?s:.*?)\*/)
    | "(?P<text>(?s:\\.|[^"\\])*+)" | <(?P<html>(?:[^<>]|<[^<>]*>)*+)>
    | (?P<edge>--|->) | (?P<mark>[][{}=;,:+]) | (?P<hyphenated>(?![\d.]+[eE]-\d+\b)[\w.]++(?:-[\w.]+)+)
    | (?P<word>-?[\d.]+[eE][-+]\d+\b|-?[\w.\x80-\U0010ffff]+)""",
    re.VERBOSE,
)
_COMPASS = re.compile(r"(^|:)([ns][ew]?|[ewc_])$")  # where an edge is drawn, which is no port
End = tuple[str, str]  # a node and a port


def read_dot(text: str, listing: Listing) -> None:
    """List the nodes and edges of one graph, as Graphviz would make them."""
    _Parser(list(tokens(_TOKEN, text, listing)), listing).graph()


@dataclass(eq=False)
class _DotGraph:
    """This is the graph or a subgraph. One that is opened again by its name still has its nodes and its defaults."""

    parent: "_DotGraph | None" = None
    depth: int = 0
    nodes: dict[str, None] = field(default_factory=dict)
    local_defaults: dict[str, Attributes] = field(default_factory=lambda: {"node": {}, "edge": {}, "graph": {}})
    subgraphs: "dict[str, _DotGraph]" = field(default_factory=dict)

    def defaults(self, kind: str) -> Attributes:
        """Return the default attributes of a `node`, `edge` or `graph` here, with the inherited ones."""
        return (self.parent.defaults(kind) if self.parent else {}) | self.local_defaults[kind]


class _Parser:
    """This recursive-descent parser fills a listing from the tokens of a dot file."""

    def __init__(self, stream: list[Token], listing: Listing) -> None:
        self.stream, self.listing = stream[::-1], listing
        self.nodes: dict[str, tuple[Attributes, int]] = {}
        self.declared: set[str] = set()
        self.subgraphs: dict[str, _DotGraph] = {}
        self.edges: dict[object, int] = {}  # the indices of those that a later statement can name again
        self.is_strict = listing.declares_nodes = False

    def take(self, *texts: str) -> str:
        """Consume and return the next token if it is one of these marks or keywords, and otherwise return ""."""
        kind, text, _ = self.stream[-1]
        return self.stream.pop().text.lower() if kind in ("mark", "edge", "word") and text.lower() in texts else ""

    def expect(self, *texts: str) -> str:
        """Consume and return the next token, which must be one of these marks or keywords."""
        return self.take(*texts) or self.fail(" or ".join(texts))

    def fail(self, wanted: str) -> str:
        """Refuse the file, as the next token is not what is wanted."""
        kind, text, line = self.stream[-1]
        raise self.listing.refusal(line, f"expected {wanted}, not {text if kind == 'end' else quote(text)}")

    def name(self) -> str:
        """Parse an identifier: a word, a quoted string or HTML without its tags, or several joined by +."""
        pieces: list[str] = []
        while not pieces or self.take("+"):
            kind, text, line = self.stream[-1]
            if kind == "hyphenated":  # Graphviz would make two nodes of it
                raise self.listing.refusal(line, f"{quote(text)} has a hyphen, and so needs double quotes")
            if kind not in ("word", "text", "html"):
                self.fail("a name")
            self.stream.pop()
            pieces.append(
                re.sub("<[^>]*>", "", text) if kind == "html" else text.replace('\\"', '"').replace("\\\n", "")
            )
        return "".join(pieces)

    def graph(self) -> None:
        """Parse the whole file, and list its nodes."""
        self.is_strict = bool(self.take("strict"))
        self.listing.is_directed = self.expect("graph", "digraph") == "digraph"
        if not self.is_at("{"):
            self.name()
        self.block(_DotGraph())
        self.take(";")
        if self.stream[-1].kind != "end":
            self.fail("the end of the file after one graph")
        for name, (attributes, line) in self.nodes.items():
            label = re.sub(r"\\[nlr]", " ", attributes.get("label", "").replace("\\N", name)).strip()
            is_record = re.search(r"\||<\w+>", label)
            if name in self.declared or ":" not in name:  # else it may be a "host:port" in one pair of quotes
                self.listing.nodes.append(NodeItem(name, name if is_record else label or name, attributes, line))
            if name.startswith("cluster") and name in self.subgraphs and name not in self.subgraphs[name].nodes:
                self.listing.warn(line, f"{quote(name)} was read as a node, apart from the cluster of that name")
        if link := next((link for link in self.listing.links if "invis" in link.attributes.get("style", "")), None):
            self.listing.warn(
                link.line, "an invisible edge was read as a link; remove those that only guide the layout"
            )

    def is_at(self, mark: str) -> bool:
        """Tell whether the next token is this mark, without consuming it."""
        return self.stream[-1][:2] == ("mark", mark)

    def block(self, graph: _DotGraph) -> None:
        """Parse the statements between a pair of braces."""
        self.listing.check_depth(self.stream[-1].line, graph.depth)
        self.expect("{")
        while not self.take("}"):
            if kind := self.take(*graph.local_defaults):
                graph.local_defaults[kind] |= self.attributes()
            elif len(self.stream) > 1 and self.stream[-2][:2] == ("mark", "="):
                self.setting()
            elif not self.take(";"):
                self.statement(graph)

    def statement(self, graph: _DotGraph) -> None:
        """Parse a statement of nodes, a subgraph or a chain of edges, with its attributes."""
        line = self.stream[-1].line
        written = [self.side(graph)]
        while self.take("--", "->"):
            written.append(self.side(graph))
        sides = [[(node, "") for node in side.nodes] if isinstance(side, _DotGraph) else side for side in written]
        attributes = self.attributes()
        for node, _ in sides[0] if len(sides) == 1 else ():
            self.nodes[node][0].update(attributes)
            self.declared.update(() if isinstance(written[0], _DotGraph) else [node])
        for left, right in itertools.pairwise(sides):
            self.listing.check_links(line, len(left) * len(right))
            for tail, head in itertools.product(left, right):
                self.edge(tail, head, graph.defaults("edge"), attributes, line)
        graph.nodes |= dict.fromkeys(node for side in sides for node, _ in side)

    def edge(self, tail: End, head: End, defaults: Attributes, attributes: Attributes, line: int) -> None:
        """List an edge. In a strict graph, or with the same `key`, amend the one that joins these nodes already."""
        links, ends, index = self.listing.links, (tail[0], head[0]), len(self.listing.links)
        if self.is_strict or "key" in attributes:
            key = ends if self.listing.is_directed else frozenset(ends), self.is_strict or attributes["key"]
            index = self.edges.setdefault(key, index)
        ports = [attributes.get("tailport", tail[1]), attributes.get("headport", head[1])]
        if index == len(links):
            ports = [ports[0] or defaults.get("tailport", ""), ports[1] or defaults.get("headport", "")]
            links.append(LinkItem(*ends, defaults, line))
        link = links[index]
        out, into = (_COMPASS.sub("", port) for port in (ports if link[:2] == ends else ports[::-1]))
        links[index] = link._replace(
            attributes=link.attributes | attributes, ports=(out or link.ports[0], into or link.ports[1])
        )

    def side(self, graph: _DotGraph) -> list[End] | _DotGraph:
        """Parse an operand of an edge: a subgraph, or nodes with their ports, separated by commas."""
        if self.take("subgraph") or self.is_at("{"):
            return self.subgraph(graph)
        ends: list[End] = []
        while not ends or self.take(","):
            line, node, port = self.stream[-1].line, self.name(), ""
            while self.take(":"):
                port = (port + ":" + self.name()).removeprefix(":")
            if node not in self.nodes:
                self.nodes[node] = graph.defaults("node"), line
            ends.append((node, port))
        return ends

    def subgraph(self, parent: _DotGraph) -> _DotGraph:
        """Parse a subgraph, which may reopen an earlier one or only refer to it by name."""
        graph = _DotGraph(parent, parent.depth + 1)
        if not self.is_at("{"):
            name = self.name()
            if name in self.subgraphs and not self.is_at("{"):  # as older versions of Graphviz allow
                return self.subgraphs[name]
            graph = self.subgraphs[name] = parent.subgraphs.setdefault(name, graph)
        self.block(graph)
        return graph

    def attributes(self) -> Attributes:
        """Parse any lists of attributes in square brackets."""
        found: Attributes = {}
        while self.take("["):
            while not self.take("]"):
                found |= self.setting()
                self.take(",", ";")
        return found

    def setting(self) -> Attributes:
        """Parse one `key = value`."""
        key = self.name()
        self.expect("=")
        return {key: self.name()}
