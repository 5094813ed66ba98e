"""GraphML and SNDlib's XML. Expat is used directly, as it gives lines and can refuse entities."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from netsim.topologies.files.listing import Attributes, LinkItem, Listing, NodeItem, label_in

_TAGS = {
    "graphml",
    "graph",
    "key",
    "default",
    "data",
    "node",
    "edge",
    "hyperedge",
    "network",
    "link",
    "source",
    "target",
}


@dataclass
class _Element:
    tag: str  # without its namespace
    attributes: Attributes
    line: int
    children: "list[_Element]" = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def every(self, tag: str) -> Iterator["_Element"]:
        for child in self.children:
            if child.tag == tag:
                yield child
            yield from child.every(tag)

    def need(self, key: str, listing: Listing, among: Attributes | None = None) -> str:
        if not (value := (self.attributes if among is None else among).get(key)):
            raise listing.broken(self.line, f"this {self.tag} has no `{key}`")
        return value


def _parse(text: str, listing: Listing, root: str) -> _Element:
    parser, stack = expat.ParserCreate(), [_Element("", {}, 1)]

    def start(tag: str, attributes: Attributes) -> None:
        listing.check_depth(parser.CurrentLineNumber, len(stack))
        if tag.lower() in _TAGS and all(each.tag != "data" for each in stack):  # what `data` holds is not GraphML
            tag, attributes = tag.lower(), {key.lower(): value for key, value in attributes.items()} | attributes
        stack[-1].children.append(_Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber))
        stack.append(stack[-1].children[-1])

    def refuse_entity(name: str, *_: object) -> None:
        raise listing.broken(parser.CurrentLineNumber, f"uses the XML entity '{name}'; entities are not expanded")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: stack.pop()
    parser.CharacterDataHandler = lambda piece: stack[-1].pieces.append(piece)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    # XML allows nothing before its declaration, so blank lines there move to after it.
    blank = text[: len(text) - len(text.lstrip())]
    try:
        parser.Parse(text.lstrip().replace(">", ">" + "\n" * blank.count("\n"), 1), True)
    except expat.ExpatError as error:
        raise listing.broken(error.lineno, f"is not valid XML: {expat.ErrorString(error.code)}") from None
    (document,) = stack[0].children
    if document.tag != root:
        raise listing.broken(document.line, f"is XML, but starts with <{document.tag}> and not <{root}>")
    return document


def read_graphml(text: str, listing: Listing) -> None:
    document = _parse(text, listing, "graphml")
    graphs = [child for child in document.children if child.tag == "graph"]
    if len(graphs) != 1:
        raise listing.broken(graphs[-1].line if graphs else document.line, "must hold exactly one <graph>")
    if hyperedge := next(document.every("hyperedge"), None):
        raise listing.broken(hyperedge.line, "a hyperedge is no link; give each link its two ends")
    listing.is_directed = graphs[0].attributes.get("edgedefault", "").lower() == "directed"
    keys = list(document.every("key"))
    names = {key.need("id", listing): key.attributes.get("attr.name") for key in keys}
    defaults = [
        (key.attributes["id"], key.attributes.get("for", "all").lower(), default.text)
        for key in keys
        for default in key.every("default")
    ]

    def data(element: _Element) -> Attributes:
        own = [child for child in element.children if child.tag == "data"]
        values = [(key, value) for key, owner, value in defaults if owner in (element.tag, "all")]
        values += [(each.need("key", listing), each.text) for each in own]
        values[:0] = [("label", label.text) for each in own for label in each.every("NodeLabel")]  # from yEd
        return {names.get(key) or key: value for key, value in values if value}

    for node in graphs[0].every("node"):
        if not any(child.tag == "graph" for child in node.children):  # such a node is only a box round others
            name, attributes = node.need("id", listing), data(node)
            listing.nodes.append(NodeItem(name, label_in(attributes, name), attributes, node.line))
    for edge in graphs[0].every("edge"):
        ports = edge.attributes.get("sourceport", ""), edge.attributes.get("targetport", "")
        attributes = {"id": edge.attributes.get("id", "")} | data(edge)
        listing.links.append(
            LinkItem(edge.need("source", listing), edge.need("target", listing), attributes, edge.line, ports)
        )


def read_sndlib_xml(text: str, listing: Listing) -> None:
    def leaves(element: _Element) -> Attributes:
        inner = {key: value for child in reversed(element.children) for key, value in leaves(child).items()}
        return inner or {element.tag: element.text}

    document = _parse(text, listing, "network")
    for node in document.every("node"):
        name = node.need("id", listing)
        listing.nodes.append(NodeItem(name, name, leaves(node), node.line))
    for link in document.every("link"):
        found = link.attributes | leaves(link)
        listing.links.append(
            LinkItem(link.need("source", listing, found), link.need("target", listing, found), found, link.line)
        )
