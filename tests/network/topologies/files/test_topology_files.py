"""Topology files, as people have them."""

import json
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest
from support import ROOT, assert_near, errors, read, simulate
from topology_files import links_of

# One network in every format: a triangle with a doubled side
SAMPLES = {
    "gml": """Creator "someone"
        graph [ directed 0
          node [ id 7 label "Z&#252;rich" graphics [ x 1 y 2 ] ]  # a comment
          node [ id 8 label "New York" ] node [ id 9 label "東京" ]
          edge [ source 7 target 8 ] edge [ source 7 target 8 ] edge [ source 8 target 9 ] edge [ source 9 target 7 ]
        ]""",
    "graphml": """<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
        <key id="d0" for="node" attr.name="label"/><graph edgedefault="undirected">
        <node id="a"><data key="d0">Zürich</data></node><node id="New York"/><node id="東京"/>
        <edge source="a" target="New York"/><edge source="a" target="New York"/>
        <edge source="New York" target="東京"/><edge source="東京" target="a"/></graph></graphml>""",
    "json": json.dumps(
        {
            "nodes": [{"id": 5, "name": "Zürich"}, {"id": "New York"}, {"id": "東京"}],
            "edges": [
                {"source": a, "target": b} for a, b in [(5, "New York")] * 2 + [("New York", "東京"), ("東京", 5)]
            ],
        }
    ),
    "d3": json.dumps(
        {
            "nodes": [{"name": "Zürich"}, {"name": "New York"}, {"name": "東京"}],
            "links": [{"source": a, "target": b} for a, b in [(0, 1), (0, 1), (1, 2), (2, 0)]],
        }
    ),
    "dot": """/* a comment */ graph "net" { rankdir=LR; node [shape=box]
        z [label="Zürich"]; z:e0 -- "New York":"e1" [len=2]
        z -- subgraph cluster { "New " + "York" -- 東京 } }""",
    "sndlib_xml": """<network xmlns="http://sndlib.zib.de/network"><networkStructure><nodes>
        <node id="Zürich"><coordinates><x>1</x><y>2</y></coordinates></node>
        <node id="New York"/><node id="東京"/></nodes>
        <links><link id="1"><source>Zürich</source><target>New York</target></link>
        <link id="2"><source>Zürich</source><target>New York</target></link>
        <link id="3"><source>New York</source><target>東京</target></link>
        <link id="4"><source>東京</source><target>Zürich</target></link></links></networkStructure>
        <demands><demand id="d"><source>Zürich</source><target>東京</target></demand></demands></network>""",
    "edges": '# links\nZürich "New York"\nZürich "New York"\n'
    "\"New York\" 東京 {'weight': 2, 'a': 1}\n東京 Zürich  # last",
    "tabs": "Zürich\tNew York\nZürich\tNew York\nNew York\t東京\n東京\tZürich\n",
    "csv": "Our links;;\n\nkm;Target;SOURCE\n1,5;New York;Zürich\n2; New York ;Zu\u0308rich\n"
    ";;\n3;東京;New York\n4;Zürich;東京\n",
    "yaml": "links:\n- [Zürich, New York]\n- {from: Zürich, to: New York, km: 2}\n"
    "- [New York, 東京]\n- [東京, Zürich]\n",
}
TRIANGLE = Counter(map(frozenset, [("Zürich", "New York")] * 2 + [("New York", "東京"), ("東京", "Zürich")]))


@pytest.fixture
def scenario(tmp_path):
    """Saves a topology file under a name that tells nothing."""

    def save(content, **keys):
        (tmp_path / "net").write_bytes(content if isinstance(content, bytes) else content.encode())
        return {"topology": {"type": "file", "path": str(tmp_path / "net"), **keys}, "measures": "links"}

    return save


def opened(scenario):
    loaded = read(scenario)
    return loaded.cases[0].topology.build(), loaded.warnings


@pytest.mark.parametrize("form", SAMPLES)
@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", " \r\n"), ("utf-16", "\r\n")])
def test_each_format_is_told_by_its_content(scenario, form, encoding, newline):
    network, warnings = opened(scenario(SAMPLES[form].replace("\n", newline).encode(encoding)))
    assert (network.nodes, links_of(network), warnings) == (3, TRIANGLE, [])


def test_sndlib_text(scenario):
    text = """?SNDlib native format; type: network; version: 1.0
    NODES (\n a ( 1.0 2.0 )\n b\n)\nLINKS (\n L1 ( a b ) 0.00 0.00 7.5 1.00 ( 1 2 3 4 )\n)
    DEMANDS (\n D ( b a ) 1 2 UNLIMITED\n)"""
    network, _ = opened(scenario(text))
    assert (network.nodes, network.links) == (2, 1)
    assert network.entries[network.select("link/L1")[0]].attributes["routing_cost"] == "7.5"


def test_anynet_counts_a_link_once_however_it_is_listed(scenario):
    network, warnings = opened(scenario("router 0 node 0 node 1 5 router 1 2\nrouter 1 router 0\nnode 2 router 1\n"))
    pairs = ("router0", "node0"), ("router0", "node1"), ("router0", "router1"), ("router1", "node2")
    assert (links_of(network), warnings) == (Counter(map(frozenset, pairs)), [])


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_edgelist, nx.write_weighted_edgelist])
def test_files_that_networkx_writes(scenario, tmp_path, write):
    reference = nx.les_miserables_graph()
    write(reference, tmp_path / "written")
    network, _ = opened(scenario((tmp_path / "written").read_bytes()))
    assert links_of(network) == Counter(map(frozenset, reference.edges))
    weights = (float(network.entries[link].attributes["weight"]) for link in network.select("link"))
    assert sum(weights) == reference.size("weight")


def test_repeated_labels_parallel_links_and_lone_nodes(scenario):
    nodes = "".join(f'node [ id {n} label "{label}" ]\n' for n, label in enumerate(["hub", "x", "x", "a[1]/b"]))
    edges = "".join(f"edge [ source {a} target {b} ]\n" for a, b in [(0, 1), (1, 0), (0, 2), (2, 2)])
    network, warnings = opened(scenario(f"graph [\n{nodes}{edges}]"))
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
    pieces, parallel, loop = warnings
    assert "2 pieces" in pieces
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
        ("Leeds York\nyork Leeds.", {}, 2, ("2 pieces", "were read as two nodes")),
        ("graph { a:1 -- b:1; b:1 -- a:1; b:2 -- c:1 }", {}, 2, "listed in both directions"),
        ("graph { a -- {b c}; b -- a }", {}, 3, "were read as parallel"),
        ("a b 1\nb a 2", {"merge_directions": True}, 1, "those of the first are used"),
        ("x,y\ny,z", {"format": "edges"}, 2, ""),
        ("Site A,Site B\nx,y", {"columns": {"from": "site a", "to": "Site B"}}, 1, ""),
    ],
)
def test_what_a_list_of_links_may_mean(scenario, text, keys, count, warning):
    network, warnings = opened(scenario(text, **keys))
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
def test_more_ways_to_write_a_triangle(scenario, text):
    network, _ = opened(scenario(text))
    assert (network.nodes, len(links_of(network))) == (3, 3)


def test_the_keys_of_a_switched_network_come_in_any_order(scenario):
    text = "links: [[processor/0, switch/1/0], [switch/1/0, memory/0]]\nmemories: 1\nstages: [1]\nprocessors: 1"
    assert opened(scenario(text))[0].name(2) == "switch/1/0"


SWITCHED = "processors: 1\nstages: [1]\nmemories: 1\nlinks:\n- [processor/0, switch/1/0]\n"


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
        (SWITCHED + "- [switch/1/0, memory/0]\n- [memory/0, switch/1/0]", 7, "toward the memories"),
        (SWITCHED + "- [processor/0, memory/0]", 2, "no link leads from switch/1/0"),
    ],
)
def test_a_broken_file_is_refused_with_its_line(scenario, text, line, cause):
    (problem,) = errors(scenario(text))
    assert (Path(problem.origin.source).name, problem.origin.line) == ("net", line)
    assert cause in problem.cause


CABLES = "from;to;Length km;hours\na;b;100;2,5\nb;c;300;\n"
FROM_COLUMNS = {
    "lifetime": {"type": "exponential", "rate": {"column": "length km", "unit": "0.01/d"}},
    "repair": {"type": "fixed", "value": {"column": "hours", "default": 8}},
}


def test_parameters_from_columns(scenario, engine):
    more = {"components": {"link": FROM_COLUMNS}, "measures": ["mttf", "reachable_nodes"], "times": [200]}
    mttf, reached = simulate(scenario(CABLES, root="c") | more | {"criterion": "full_access"}, engine, 500).rows
    assert_near(mttf, 24 / 4)
    assert_near(reached, 1 + 8 / 16 * (1 + 24 / 26.5))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("300", "n/a", "net:3: 'length km' of link/b/c must be a number"),
        ("300", "", "net:3: 'length km' of link/b/c is missing"),
        ("Length km", "Lenght km", "did you mean 'Lenght km'"),
        ("300", "1.300", "'1.300 among decimal commas'"),
        ("hours", "huors", "did you mean 'huors'"),
        ("2,5", "0", "net:2: 'hours' of link/a/b must be greater than 0"),
    ],
)
def test_a_bad_cell_is_named(scenario, old, new, cause):
    (problem,) = errors(scenario(CABLES.replace(old, new)) | {"components": {"link": FROM_COLUMNS}})
    assert cause in problem.cause


def test_a_switched_network_that_joins_only_some_pairs(scenario):
    text = (
        SWITCHED.replace("s: 1", "s: 2")
        + "- [switch/1/0, memory/0]\n- [switch/1/0, memory/1]\n- [processor/1, memory/1]"
    )
    cases = {
        f"{p}{m}": {"criterion": {"type": "at_least", "processors": p, "memories": m}}
        for p, m in [(1, 2), (2, 1), (2, 2)]
    }
    results = simulate(scenario(text) | {"compare": cases, "measures": "reliability"}, "compiled", 2)
    assert [each.value for each in results.rows] == [1, 1, 0]
    assert "even with no faults (case 22)" in results.scenario.warnings[0]


@pytest.mark.parametrize(
    "path", sorted(set(ROOT.glob("topologies/*")) - {ROOT / "topologies/README.md"}), ids=lambda path: path.name
)
def test_bundled_topologies_read_cleanly(scenario, path):
    network, warnings = opened(scenario(path.read_bytes()))
    assert network.count("link") > 0
    assert warnings == []


def test_the_topology_command_prints_exports_and_draws(netsim, scenario):
    scenario(SAMPLES["edges"].replace("東京", "$<b>&"))
    printed = netsim("topology", "net", "--set=failed=[node/Zürich]", "--export=out.graphml", "--draw=out.svg").stdout
    assert "degree              2 to 3" in printed
    assert "link connectivity   2" in printed
    assert ">$&lt;b&gt;&amp;</text>" in Path("out.svg").read_text("utf-8")
    exported = nx.read_graphml("out.graphml")
    assert [data["part"] for _, data in exported.nodes(data=True) if data["failed"]] == ["node/Zürich"]
    assert links_of(opened(scenario(Path("out.graphml").read_bytes()))[0])[frozenset(["Zürich", "New York"])] == 2
    assert "would overwrite an input" in netsim("topology", "net", "--export=net", status=2).stderr


def test_the_topology_command_takes_one_network_of_a_scenario(netsim):
    study = ROOT / "scenarios/cmmp.yaml"
    assert "3 different networks" in netsim("topology", study, "--draw=out.png", status=2).stderr
    assert "8 of 4x4" in netsim("topology", study, "--case=omega", "--draw=out.png").stdout
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
