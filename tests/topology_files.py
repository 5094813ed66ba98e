"""This module loads a topology file that a test has made up, and compares its links."""

import json
from collections import Counter

from support import errors, read


def _scenario(folder, content, name, keys):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return {"topology": {"type": "file", "path": str(folder / name), **keys}, "measures": "links"}


def network_in(folder, content, name="net", **keys):
    """Return the network and the warnings. The default name tells nothing of the format."""
    loaded = read(_scenario(folder, content, name, keys))
    return loaded.cases[0].topology.build(), [each.replace(str(folder), "") for each in loaded.warnings]


def refusal(folder, content, name="net", **keys):
    """Return the one error that the file gets."""
    (problem,) = errors(_scenario(folder, content, name, keys))
    return str(problem).replace(str(folder), "")


def links_of(network):
    """Count the links by the labels of their ends."""
    return Counter(map(frozenset, zip(*map(network.labels, network.adjacency.ends), strict=True)))


def pairs(text):
    """Count links that are written as `a-b b-New_York`."""
    return Counter(frozenset(link.replace("_", " ").split("-")) for link in text.split())


def assert_read(folder, content, links, warning="", **keys):
    """Check that the file has just these links and their nodes, and this warning or else none."""
    network, warnings = network_in(folder, content, **keys)
    assert links_of(network) == pairs(links)
    assert network.nodes == len(set().union(*pairs(links)))
    assert any(warning in each for each in warnings) if warning else warnings == []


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


def load_network(scenario):
    loaded = read(scenario)
    return loaded.cases[0].topology.build(), loaded.warnings
