"""A topology file is recognised by its content and read, or else refused with the line at fault."""

from collections import Counter
from pathlib import Path

import networkx as nx
import pytest
from support import ROOT, errors, simulate
from topology_files import SAMPLES, links_of, load_network

TRIANGLE = Counter(map(frozenset, [("Zürich", "New York")] * 2 + [("New York", "東京"), ("東京", "Zürich")]))


@pytest.mark.parametrize("form", SAMPLES)
@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", " \r\n"), ("utf-16", "\r\n")])
def test_each_format_is_detected_from_its_content(file_scenario, form, encoding, newline):
    network, warnings = load_network(file_scenario(SAMPLES[form].replace("\n", newline).encode(encoding)))
    assert (network.nodes, links_of(network), warnings) == (3, TRIANGLE, [])


def test_sndlib_text(file_scenario):
    text = """?SNDlib native format; type: network; version: 1.0
    NODES (\n a ( 1.0 2.0 )\n b\n)\nLINKS (\n L1 ( a b ) 0.00 0.00 7.5 1.00 ( 1 2 3 4 )\n)
    DEMANDS (\n D ( b a ) 1 2 UNLIMITED\n)"""
    network, _ = load_network(file_scenario(text))
    assert (network.nodes, network.links) == (2, 1)
    assert network.entries[network.select("link/L1")[0]].attributes["routing_cost"] == "7.5"


def test_anynet_counts_a_link_once_however_it_is_listed(file_scenario):
    network, warnings = load_network(
        file_scenario("router 0 node 0 node 1 5 router 1 2\nrouter 1 router 0\nnode 2 router 1\n")
    )
    pairs = ("router0", "node0"), ("router0", "node1"), ("router0", "router1"), ("router1", "node2")
    assert (links_of(network), warnings) == (Counter(map(frozenset, pairs)), [])


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_edgelist, nx.write_weighted_edgelist])
def test_files_that_networkx_writes(file_scenario, tmp_path, write):
    reference = nx.les_miserables_graph()
    write(reference, tmp_path / "written")
    network, _ = load_network(file_scenario((tmp_path / "written").read_bytes()))
    assert links_of(network) == Counter(map(frozenset, reference.edges))
    weights = (float(network.entries[link].attributes["weight"]) for link in network.select("link"))
    assert sum(weights) == reference.size("weight")


def test_repeated_labels_parallel_links_and_lone_nodes(file_scenario):
    nodes = "".join(f'node [ id {n} label "{label}" ]\n' for n, label in enumerate(["hub", "x", "x", "a[1]/b"]))
    edges = "".join(f"edge [ source {a} target {b} ]\n" for a, b in [(0, 1), (1, 0), (0, 2), (2, 2)])
    network, warnings = load_network(file_scenario(f"graph [\n{nodes}{edges}]"))
    names = "node/hub node/x#1 node/x#2 node/a[1]/b link/hub/x#1#1 link/x#1/hub#2 link/hub/x#2"
    assert list(map(network.name, range(network.size))) == names.split()
    found = {
        "node/x": [1, 2],
        "node/a[1]/b": [3],
        "node/2": [2],
        "link/x#1/hub": [4, 5],
        "link/hub/x#1#2": [5],
        "link/hub/*": [4, 5, 6],
    }
    assert {key: network.select(key).tolist() for key in found} == found
    disconnected, parallel, loop = warnings
    assert "2 connected components" in disconnected
    assert "read as parallel" in parallel
    assert "net:9: dropped the link from '2' to itself" in loop


@pytest.mark.parametrize(
    ("text", "keys", "count", "warning"),
    [
        ("a b\nb a\nb c\nc b", {}, 2, "listed in both directions"),
        ("digraph { a -> b -> a }", {}, 1, "listed in both directions"),
        ("a b\nb a\nb c\nc b", {"merge_directions": False}, 4, ""),
        ("a b\nb a\nb c", {}, 3, "also listed in the other direction"),
        ("a b\nb a\nb c", {"merge_directions": True}, 2, ""),
        ("digraph { a -> b }", {}, 1, "is directed"),
        ("strict graph { a -- b; b -- a; a -- b }", {}, 1, ""),
        ("graph { a:1 -- b:1; b:2 -- a:2 }", {}, 2, ""),
        ("a:1 b:1\na:2 b:2", {}, 2, "read as host:port"),
        ("a:1 b:1\na:2 b:1", {"ports": False}, 2, ""),
        ("fe80::1 fe80::2", {}, 1, ""),
        ("node1 node2\nnode2 node3", {}, 2, ""),
        ("u v\n1 2\n2 3", {}, 2, "taken for a header"),
        ("1,2\n2,3", {}, 2, ""),
        ("node0 node1\nnode0 node2\nnode1 node2\nnode0 node3", {}, 4, ""),
        ("from to\nto x", {"format": "edges"}, 2, ""),
        ("id,from,to\n#1,a,b\n2,b,c", {}, 1, "skipped as a comment"),
        ('id,from,to\n"#1",a,b\n2,b,c', {}, 2, ""),
        ("# id,from,to\n7,1,2\n8,2,1", {"merge_directions": True}, 1, ""),
        ("a b 1\nb c\nc d 7", {}, 3, "adjacency list"),
        ("4 3\n0 1\n1 2\n2 3", {}, 3, "counts of nodes and links"),
        ("Leeds York\nyork Leeds.", {}, 2, ("2 connected components", "were read as two nodes")),
        ("graph { a:1 -- b:1; b:1 -- a:1; b:2 -- c:1 }", {}, 2, "listed in both directions"),
        ("graph { a -- {b c}; b -- a }", {}, 3, "were read as parallel"),
        ("a b 1\nb a 2", {"merge_directions": True}, 1, "those of the first are used"),
        ("x,y\ny,z", {"format": "edges"}, 2, ""),
        ("Site A,Site B\nx,y", {"columns": {"from": "site a", "to": "Site B"}}, 1, ""),
    ],
)
def test_what_a_list_of_links_may_mean(file_scenario, text, keys, count, warning):
    network, warnings = load_network(file_scenario(text, **keys))
    assert network.links == count
    expected = warning if isinstance(warning, tuple) else [warning] * bool(warning)
    assert all(part in each for part, each in zip(expected, warnings, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "a - b\nb - c\nc - a",
        "a\t--\tb\nb\t--\tc\nc\t--\ta",
        "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n(1, 1) (0, 0) {}",
        "from,to\na,b # main\nb,c\nc,a",
        'graph { "a:1" -- "b:1"; "b:2" -- "c:1"; "c:2" -- "a:2" }',
        "graph G\n// a comment\n{ a -- b -- c -- a }",
    ],
)
def test_more_ways_to_write_a_triangle(file_scenario, text):
    network, _ = load_network(file_scenario(text))
    assert (network.nodes, len(links_of(network))) == (3, 3)


def test_the_keys_of_an_indirect_network_come_in_any_order(file_scenario):
    text = "links: [[processor/0, switch/1/0], [switch/1/0, memory/0]]\nmemories: 1\nstages: [1]\nprocessors: 1"
    assert load_network(file_scenario(text))[0].name(2) == "switch/1/0"


INDIRECT = "processors: 1\nstages: [1]\nmemories: 1\nlinks:\n- [processor/0, switch/1/0]\n"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "no nodes"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1\n", 3, "never closed"),
        ('graph [\nnode [ id 1 label "a ]\n]', 2, "quote is never closed"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ]\n]", 3, "repeats the id '1' of line 2"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", 3, "'2' is not declared"),
        ("graph [\n" + "a [ " * 99, 2, "nesting"),
        ("<graphml><graph>\n<node id='a'>\n</graph></graphml>", 3, "mismatched tag"),
        ("<graphml><graph>\n<edge source='a'/></graph></graphml>", 2, "no `target`"),
        ("<!DOCTYPE graphml [\n<!ENTITY a 'b'>]><graphml>&a;</graphml>", 2, "entities are not expanded"),
        ('{"nodes": [],\n"links": [}', 2, "not valid JSON"),
        ('{"nodes": [{"id": "a"}], "links": [\n\n{"source": "a"}]}', 3, "needs a `source` and a `target`"),
        ("graph {\na -- b\nb -- ;\n}", 3, "expected a name"),
        ("graph {\na -- b\n", 3, "the end of the file"),
        ("NODES (\n a\n)\nLINKS (\n L1 ( a )\n)", 5, "expected a link"),
        ("router 0 node 0\nrouter 1 nod 2", 2, "expected `router N`"),
        ("Site A\tSite B\tkm\nx\ty\t1\ny\tz\t2", 1, "say which of 'Site A'"),
        ("%%MatrixMarket matrix\n2 2 1\n1 2", 1, "Matrix Market"),
        ("City A,City B\nx,y", 1, "say which of 'City A', 'City B'"),
        ("from,to,km\na,b,1\nc,,2", 3, "lacks one of its ends"),
        ("from,to,km\na,b,1,5", 2, "has 4 cells"),
        ('from,to\na,b\n"c,d\ne,f', 3, "check its quotes"),
        ("nodes: [Leeds, York]\nlinks:\n- [Leeds, Yrok]", 3, "did you mean 'York'"),
        ("nodes: [a]\nlinkz: []", 2, "did you mean 'links'"),
        (INDIRECT + "- [switch/1/0, memory/0]\n- [memory/0, switch/1/0]", 7, "toward the memories"),
        (INDIRECT + "- [processor/0, memory/0]", 2, "no link leads from switch/1/0"),
    ],
)
def test_a_broken_file_is_refused_with_its_line(file_scenario, text, line, cause):
    (problem,) = errors(file_scenario(text))
    assert (Path(problem.origin.source).name, problem.origin.line) == ("net", line)
    assert cause in problem.cause


def test_an_indirect_network_that_joins_only_some_pairs(file_scenario):
    text = (
        INDIRECT.replace("s: 1", "s: 2")
        + "- [switch/1/0, memory/0]\n- [switch/1/0, memory/1]\n- [processor/1, memory/1]"
    )
    cases = {
        f"{p}{m}": {"criterion": {"type": "at_least", "processors": p, "memories": m}}
        for p, m in [(1, 2), (2, 1), (2, 2)]
    }
    results = simulate(file_scenario(text) | {"compare": cases, "measures": "reliability"}, "compiled", 2)
    assert [each.value for each in results.rows] == [1, 1, 0]
    assert "even with no faults (case 22)" in results.scenario.warnings[0]


@pytest.mark.parametrize(
    "path", sorted(set(ROOT.glob("topologies/*")) - {ROOT / "topologies/README.md"}), ids=lambda path: path.name
)
def test_bundled_topologies_read_cleanly(file_scenario, path):
    network, warnings = load_network(file_scenario(path.read_bytes()))
    assert network.count("link") > 0
    assert warnings == []
