"""A network as nodes and edges, and as GraphML."""

import io
import re
from typing import Any, NamedTuple

from netsim.core.jit import Ints
from netsim.network.base import Network

_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


GraphAttributes = dict[str, Any]


class PartGraph(NamedTuple):
    nodes: dict[int, GraphAttributes]  # by part
    edges: list[tuple[int, int, int | None, GraphAttributes]]  # each an `Edge`, and the attributes of its link
    is_directed: bool


def build_part_graph(network: Network, failed: Ints) -> PartGraph:
    """A link is an edge, unless it has more than two ends, as to buses. A switched network's graph is directed."""
    down = set(failed.tolist())

    def facts(part: int) -> GraphAttributes:
        part_array, given = (
            network.part_array(part),
            network.entries[part].attributes if part in network.entries else {},
        )
        gates = {} if part_array.gates is None else {"gates": part_array.gates}
        return {**given, "part": network.name(part), "kind": part_array.kind, "failed": part in down, **gates}

    edges = [(start, end, link, {} if link is None else facts(link)) for start, end, link in network.edges()]
    links = {link for _, _, link, _ in edges}
    nodes = {part: facts(part) for part in range(network.size) if part not in links}
    return PartGraph(nodes, edges, is_directed=network.undirected is None)


def as_graphml(graph: PartGraph) -> bytes:
    """A direct network reads back with the same names."""
    import networkx as nx  # slow to import

    def legal(facts: GraphAttributes) -> GraphAttributes:
        return {_NOT_XML.sub("?", key): _NOT_XML.sub("?", v) if isinstance(v, str) else v for key, v in facts.items()}

    named = nx.MultiDiGraph() if graph.is_directed else nx.MultiGraph()
    for node, facts in graph.nodes.items():
        named.add_nodes_from([(f"n{node}", legal(facts | {"label": facts["part"].removeprefix("node/")}))])
    named.add_edges_from((f"n{a}", f"n{b}", f"e{n}", legal(facts)) for n, (a, b, _, facts) in enumerate(graph.edges))
    nx.write_graphml_xml(named, file := io.BytesIO())
    return file.getvalue()
