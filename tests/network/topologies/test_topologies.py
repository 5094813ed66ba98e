"""Each family of topologies has its known invariants."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
from support import build, read, simulate

from netsim import star_graph
from netsim.network.base import NO_PARTS
from netsim.network.export import build_part_graph
from netsim.network.properties import properties


def graph(topology):
    network = build(topology)
    nodes, edges, is_directed = build_part_graph(network, NO_PARTS)
    found = nx.MultiDiGraph() if is_directed else nx.MultiGraph()
    found.add_nodes_from(nodes.items())
    found.add_edges_from(edges)
    return nx.relabel_nodes(found, network.name)


def omega(size, **more):
    return {"type": "omega", "size": size, **more}


# The switches, the paths for each pair, and the gates
INDIRECT = [
    (omega(16), 32, {1}, 256),
    ({"type": "sen", "size": 8}, 12, {1}, 96),
    ({"type": "sen+", "size": 8}, 16, {2}, 128),
    (omega(8, extra_stages=3), 24, {8}, 192),
    (omega(9, radix=3, extra_stages=1), 9, {3}, 9 * 24),
    (omega(4, extra_stages=1, copies=3), 18, {6}, 144),
    ({"type": "asen", "size": 4}, 2, {2}, 4 * 2 + 2 * 12),
    ({"type": "asen", "size": 16}, 24, {8}, 16 * 2 + 16 * 24 + 8 * 12),
    ({"type": "baseline", "size": 16}, 32, {1}, 256),
    ({"type": "butterfly", "size": 16}, 32, {1}, 256),
    ({"type": "delta", "inputs": 3, "outputs": 2, "stages": 3}, 9 + 6 + 4, {1}, 19 * 14),
    ({"type": "benes", "size": 2}, 1, {1}, 8),
    ({"type": "benes", "size": 16}, 56, {8}, 448),
    ({"type": "clos", "n": 2, "m": 3, "r": 4}, 11, {3}, 8 * 14 + 3 * 48),
    ({"type": "gamma", "size": 8}, 32, {1, 4, 3, 5, 2}, 16 * 4 + 16 * 24),
    ({"type": "multibus", "processors": 3, "memories": 2, "buses": 4}, 0, {4}, None),
]


@pytest.mark.parametrize(("topology", "switches", "paths", "gates"), INDIRECT)
def test_indirect_networks(topology, switches, paths, gates):
    network, full_graph = build(topology), graph(topology)
    assert (network.count("switch"), network.count_gates()) == (switches, gates)
    assert read({"topology": topology, "measures": "nodes"}).cases[0].topology.count_parts() == network.size
    pairs = list(itertools.product(*(map(network.name, network.select(kind)) for kind in ("processor", "memory"))))
    assert {len(list(nx.all_simple_edge_paths(full_graph, *pair))) for pair in pairs} == paths

    facts = properties(network)
    assert facts["paths for a pair"] == " to ".join(map(str, sorted({min(paths), max(paths)})))
    assert int(facts["connectivity"]) == min(nx.node_connectivity(nx.DiGraph(full_graph), *pair) for pair in pairs[::7])
    if topology["type"] != "multibus":
        assert facts["diameter"] == f"{max(nx.shortest_path_length(full_graph, *pair) for pair in pairs)} links"


@pytest.mark.parametrize("topology", [topology for topology, *_ in INDIRECT], ids=lambda topology: topology["type"])
def test_each_stride_keeps_a_request_on_a_path_to_its_memory(topology):
    wiring = build(topology).wiring
    arcs = nx.DiGraph(np.transpose(wiring.arcs()).tolist())
    for memory in range(wiring.memories):
        upstream = nx.ancestors(arcs, wiring.first_memory + memory)
        for vertex in (each for each in upstream if wiring.stride[each] > 0):
            output = memory // wiring.stride[vertex] % wiring.outputs[vertex]
            assert wiring.successors[wiring.first[vertex] + output] in upstream | {wiring.first_memory + memory}


@pytest.mark.parametrize("other", [{"type": "baseline"}, {"type": "butterfly"}])
@pytest.mark.parametrize("size", [4, 8, 16])
def test_the_omega_network_is_isomorphic_to(other, size):
    def switches(topology):
        full_graph = graph(topology)
        return nx.DiGraph(full_graph.subgraph(part for part in full_graph if part.startswith("switch")))

    assert nx.vf2pp_is_isomorphic(switches(omega(size)), switches(other | {"size": size}))


@pytest.mark.parametrize(
    "topology", [each for each, _, paths, _ in INDIRECT if paths == {1} and each["type"] != "benes"]
)
def test_where_paths_are_unique_an_address_leads_to_its_memory(topology):
    network = build(topology)
    _, memories, first, outputs, stride, successors = network.wiring
    for part, memory in itertools.product(range(network.processors), range(memories)):
        while outputs[part]:
            part = successors[first[part] + memory // stride[part] % outputs[part]]
        assert network.name(part) == f"memory/{memory}"


def test_a_benes_network_can_make_any_permutation():
    full_graph = nx.DiGraph(graph({"type": "benes", "size": 4}))
    for targets in itertools.permutations(range(4)):
        paths = [nx.all_simple_edge_paths(full_graph, f"processor/{i}", f"memory/{j}") for i, j in enumerate(targets)]
        assert any(len(set().union(*choice)) == sum(map(len, choice)) for choice in itertools.product(*paths))


def arrangements(n, k):
    full_graph = nx.Graph()
    for word in map("".join, itertools.permutations("123456"[:n], k)):
        for symbol in set("123456"[:n]) - {word[0]}:
            full_graph.add_edge(word, symbol + word[1:].replace(symbol, word[0]))
    return full_graph


DIRECT = [
    ({"type": "star", "leaves": 5}, nx.star_graph(5)),
    ({"type": "tree", "fanout": [3, 3]}, nx.balanced_tree(3, 2)),
    ({"type": "tree", "fanout": [1, 1, 1]}, nx.path_graph(4)),
    ({"type": "chain", "nodes": 6}, nx.path_graph(6)),
    ({"type": "ring", "nodes": 7}, nx.cycle_graph(7)),
    ({"type": "complete", "nodes": 5}, nx.complete_graph(5)),
    ({"type": "mesh", "shape": [2, 3, 4]}, nx.grid_graph([2, 3, 4])),
    ({"type": "mesh", "shape": [1, 3]}, nx.path_graph(3)),
    ({"type": "torus", "shape": [2, 3, 5]}, nx.grid_graph([2, 3, 5], periodic=True)),
    ({"type": "hypercube", "dimension": 4}, nx.hypercube_graph(4)),
    ({"type": "star_graph", "n": 3}, nx.cycle_graph(6)),
    ({"type": "star_graph", "n": 4}, arrangements(4, 4)),
    ({"type": "star_graph", "n": 4, "k": 3}, arrangements(4, 4)),
    ({"type": "star_graph", "n": 4, "k": 2}, nx.truncated_tetrahedron_graph()),
    ({"type": "star_graph", "n": 5, "k": 1}, nx.complete_graph(5)),
]


@pytest.mark.parametrize(("topology", "reference"), DIRECT)
def test_direct_networks(topology, reference):
    network, full_graph = build(topology), graph(topology)
    assert nx.vf2pp_is_isomorphic(nx.Graph(full_graph), reference)
    counts = simulate({"topology": topology, "measures": ["nodes", "links"]}).rows
    assert [(each.value, each.method) for each in counts] == [(len(reference), "exact"), (reference.size(), "exact")]
    assert [network.select(network.name(part)).tolist() for part in range(network.size)] == [
        [p] for p in range(network.size)
    ]

    facts = properties(network)
    assert facts["degree"].startswith(str(min(degree for _, degree in reference.degree)))
    assert int(facts["diameter"]) == nx.diameter(reference)
    assert int(facts["node connectivity"]) == nx.node_connectivity(reference)
    assert int(facts["link connectivity"]) == nx.edge_connectivity(reference)


@pytest.mark.parametrize(("n", "k"), [(2, 2), (4, 1), (5, 2), (5, 3), (5, 5), (6, 4), (6, 5), (6, 6)])
def test_star_graph_labels_distances_and_routes(n, k):
    network, reference = build({"type": "star_graph", "n": n, "k": k}), arrangements(n, k)
    nodes = np.arange(network.nodes)
    labels = network.labels(nodes)
    ends = network.ends(np.arange(network.links))
    assert {frozenset(pair) for pair in zip(*map(network.labels, ends), strict=True)} == set(
        map(frozenset, reference.edges)
    )
    tails, heads, links = network.arcs_from(nodes)
    assert (np.sort([tails, heads], axis=0) == np.sort(ends[:, links], axis=0)).all()

    source = labels[len(labels) // 3]
    distances = nx.single_source_shortest_path_length(reference, source)
    assert network.distances(len(labels) // 3, nodes).tolist() == [distances[label] for label in labels]
    farthest = star_graph.antipodes(source, n)
    assert farthest == sorted(label for label in labels if distances[label] == max(distances.values()))
    assert labels[network.antipode(len(labels) // 3)] in farthest

    for target in {farthest[0], labels[-1], next(iter(reference[source]))} - {source}:
        route = star_graph.shortest_route(source, target, n)
        assert nx.is_path(reference, route)
        assert len(route) - 1 == star_graph.distance(source, target, n) == distances[target]
        paths = star_graph.disjoint_paths(source, target, n)
        inner = [node for path in paths for node in path[1:-1]]
        assert len(paths) == n - 1
        assert len(inner) == len(set(inner))
        assert all(nx.is_path(reference, path) and (path[0], path[-1]) == (source, target) for path in paths)


def test_the_papers_counts_for_star_graphs():
    assert (len(star_graph.substars(8)), len(star_graph.substars(8, 7))) == (56, 48)
    assert len(star_graph.antipodes("1234567")) == 5 * 3  # Wu (2007), section 1.2.6
    assert star_graph.distance("123456789ABCDEF", "132547698BADCFE") == 3 * 14 // 2
    network = build({"type": "star_graph", "n": 5})
    assert {len(network.select(f"node/{each}")) for each in star_graph.substars(5, order=2)} == {math.factorial(3)}
    with pytest.raises(ValueError, match="different symbols"):
        star_graph.distance("1224", "1234")
