"""This module reads a NetworkX graph as its node-link file would be read."""

import json
from pathlib import Path

from netsim.core.errors import Origin, quote
from netsim.core.input.user_objects import UserObject
from netsim.network.topologies.files import FileTopology
from netsim.network.topologies.files.listing import Listing
from netsim.network.topologies.files.node_link import read_node_link
from netsim.network.topologies.files.normalise import normalise


class NetworkxTopology(FileTopology):
    """This topology is a NetworkX graph that was given in Python."""

    def input_files(self) -> list[Path]:
        """Return no paths, as the graph is in no file."""
        return []


def networkx_topology(user_object: UserObject) -> NetworkxTopology:
    """Return the topology of a user object, which must be a NetworkX graph."""
    import networkx as nx  # late, as it is slow to import

    if not isinstance(graph := user_object.value, nx.Graph):
        raise ValueError(f"must be a mapping or a NetworkX graph, not {quote(user_object)}")
    document = {
        "directed": graph.is_directed(),
        "nodes": [_plain(data) | {"id": node} for node, data in graph.nodes(data=True)],
        "links": [_plain(data) | {"source": one, "target": other} for one, other, data in graph.edges(data=True)],
    }
    listing = Listing(Origin("the graph"))
    read_node_link(json.dumps(document, default=str), listing)
    normalise(listing, True, None)
    return NetworkxTopology.model_construct(type="file", path="the graph").adopt(listing)


def _plain(attributes: dict[object, object]) -> dict[str, object]:
    return {str(key): value for key, value in attributes.items() if not isinstance(value, dict)}
