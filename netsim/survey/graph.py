"""A network as a NetworkX graph, and as GraphML."""

import io
import re
from typing import Any

import networkx as nx

from netsim.jit import Ints
from netsim.model.direct import DirectNetwork
from netsim.model.network import Network
from netsim.model.switched import SwitchedNetwork

_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def graph_of(network: Network, failed: Ints) -> nx.MultiGraph:
    """Nodes and edges are keyed by part. A link is an edge, unless it has more than two ends, as to buses.

    The graph of a switched network is directed, and a wire inside a device is an edge with no name.
    """
    down = set(failed.tolist())

    def facts(part: int) -> dict[str, Any]:
        bank, given = network.bank(part), network.entries[part].attributes if part in network.entries else {}
        gates = {} if bank.gates is None else {"gates": bank.gates}
        return {**given, "part": network.name(part), "kind": bank.kind, "failed": part in down, **gates}

    if isinstance(network, DirectNetwork):
        graph = nx.MultiGraph()
        graph.add_nodes_from((node, facts(node)) for node in range(network.nodes))
        links = enumerate(network.adjacency.ends.T.tolist(), network.nodes)
        graph.add_edges_from((*ends, part, facts(part)) for part, ends in links)
        return graph

    assert isinstance(network, SwitchedNetwork)
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((part, facts(part)) for part in range(network.size))
    graph.add_edges_from(network.part_arcs().T.tolist())
    for link in network.select("link").tolist():
        if graph.degree(link) == 2:
            graph.add_edge(*graph.predecessors(link), *graph.successors(link), link)
            graph.edges[*graph.predecessors(link), *graph.successors(link), link].update(graph.nodes[link])
            graph.remove_node(link)
    return graph


def as_graphml(graph: nx.MultiGraph) -> bytes:
    """A direct network reads back with the same names."""

    def legal(data: dict[str, Any]) -> dict[str, Any]:
        return {_NOT_XML.sub("?", key): _NOT_XML.sub("?", v) if isinstance(v, str) else v for key, v in data.items()}

    named = type(graph)()
    for node, data in graph.nodes(data=True):
        named.add_nodes_from([(f"n{node}", legal(data | {"label": data["part"].removeprefix("node/")}))])
    named.add_edges_from(
        (f"n{a}", f"n{b}", f"e{n}", legal(data)) for n, (a, b, data) in enumerate(graph.edges(data=True))
    )
    nx.write_graphml_xml(named, file := io.BytesIO())
    return file.getvalue()
