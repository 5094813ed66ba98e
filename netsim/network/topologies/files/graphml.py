"""This module reads GraphML, with the labels and groups that yEd writes."""

from netsim.core.input.xml_tree import Element, parse_xml
from netsim.network.topologies.files.listing import Attributes, LinkItem, Listing, NodeItem, label_in

_TAGS = ("graphml", "graph", "key", "default", "data", "node", "edge", "hyperedge", "locator")
_REFUSED = {
    "hyperedge": "a hyperedge is no link; give each link its two ends",
    "locator": "a locator points to another file, which is not read; put its nodes and edges here",
    "include": "an include points to another file, which is not read; put its nodes and edges here",
}


def read_graphml(text: str, listing: Listing) -> None:
    """List the nodes and edges of the one graph, and of the graphs nested in it."""
    document = parse_xml(text, listing, "graphml", _TAGS)
    graphs = [child for child in document.children if child.tag == "graph"]
    if len(graphs) != 1:
        raise listing.refusal(graphs[-1].line if graphs else document.line, "must hold exactly one <graph>")
    for tag, cause in _REFUSED.items():
        if element := next(document.descendants(tag), None):
            raise listing.refusal(element.line, cause)
    keys = list(document.descendants("key"))
    of_nodes, of_edges, groups = _Keys(keys, "node", listing), _Keys(keys, "edge", listing), set()
    for node in graphs[0].descendants("node"):
        name, attributes = node.require("id", listing), of_nodes.data(node)
        listing.nodes.append(NodeItem(name, label_in(attributes, name), attributes, node.line))
        if any(child.tag == "graph" for child in node.children):
            groups.add(name)
    by_default = str(graphs[0].attributes.get("edgedefault", "").lower() == "directed")
    for edge in graphs[0].descendants("edge"):
        listing.is_directed |= edge.attributes.get("directed", by_default).lower() in ("true", "1")
        ports = edge.attributes.get("sourceport", ""), edge.attributes.get("targetport", "")
        attributes = {"id": edge.attributes.get("id", "")} | of_edges.data(edge)
        listing.links.append(
            LinkItem(edge.require("source", listing), edge.require("target", listing), attributes, edge.line, ports)
        )
    listing.drop_groups(groups)


class _Keys:
    """The keys give the names and defaults of the data of nodes, or of edges."""

    def __init__(self, keys: list[Element], owner: str, listing: Listing) -> None:
        relevant = [key for key in keys if key.attributes.get("for", "all").lower() in (owner, "all")]
        self.names = {key.require("id", listing): key.attributes.get("attr.name") for key in keys + relevant}
        self.defaults = [
            (key.attributes["id"], default.text) for key in relevant for default in key.descendants("default")
        ]
        self.listing = listing

    def data(self, element: Element) -> Attributes:
        """Return an element's data by name, with the defaults and yEd's label, and without empty values."""
        children = [child for child in element.children if child.tag == "data"]
        drawn = [("label", label.text) for each in children for label in each.descendants("NodeLabel")]  # by yEd
        values = [*drawn, *self.defaults, *((each.require("key", self.listing), each.text) for each in children)]
        return {self.names.get(key) or key: value for key, value in values if value}
