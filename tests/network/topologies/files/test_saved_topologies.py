"""A topology file gives the same network however it was saved, and any guess gets a warning."""

import pytest
from support import ROOT, read


def opened(folder, text):
    (folder / "net").write_text(text, "utf-8")
    scenario = read({"topology": {"type": "file", "path": str(folder / "net")}, "measures": "links"})
    return scenario.cases[0].topology.build(), scenario.warnings


@pytest.mark.parametrize(
    "text",
    [
        "```csv\nFROM;TO;km\nA;b;2,5\n```",
        "from,to,km\t\n\ufefffrom,to,km\t\nA,b,2.5\t\n",
        "Nodes: [Name: A, b]\nLINKS:\n- From: A\n  To: b\n  km: 2,5",
        '{"Nodes": [{"ID": "A"}, {"Id": "b"}], "Links": [{"Source": "A", "TARGET": "b", "km": "2,5"}]}',
        '{"nodes": [{"ID": "A"}, {"ID": "b"}], "links": [{"source": "A", "target": "b", "km": 2.5}]}',
        'GRAPH [ Node [ ID 1 Label "A" ] Node [ ID 2 Label "b" ] Edge [ Source 1 Target 2 km 2,5 ] ]',
        'GRAPH { A -- b [km="2,5"] }',
        '<GraphML><Key ID="k" For="Edge" attr.name="km"><Default>2,5</Default></Key><Graph><Node ID="A"/>'
        '<Node ID="b"/><Edge Source="A" Target="b"/></Graph></GraphML>',
        '<Network><Node ID="A"/><Node ID="b"/><Link><Source>A</Source><Target>b</Target><km>2,5</km></Link></Network>',
    ],
)
def test_a_topology_however_it_was_saved(tmp_path, text):
    network, warnings = opened(tmp_path, text)
    assert list(map(network.name, range(network.size))) == ["node/A", "node/b", "link/A/b"]
    assert (network.entries[2].attributes["km"], warnings) == ("2.5", [])


def test_an_indirect_network_in_capitals(tmp_path):
    text = (ROOT / "topologies/dual_ported.yaml").read_text("utf-8")
    clean, capitals = (opened(tmp_path, each)[0] for each in (text, text.upper().replace(": 3", ': "3"')))
    assert list(map(capitals.name, range(capitals.size))) == list(map(clean.name, range(clean.size)))


def test_json_keeps_an_attribute_apart_from_an_id_and_a_list_from_a_number(tmp_path):
    text = '{"nodes": [{"ID": 1}, {"ID": 0}], "links": [{"source": 0, "target": 1, "km": [2, 5]}]}'
    network, (warning,) = opened(tmp_path, text)
    assert (network.name(0), network.entries[2].attributes["km"]) == ("node/0", "2, 5")
    assert "write `id`" in warning


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Our links,,\n\n0,1,5\n1,2,5", "net:1: was taken for a title"),
        ("The links of our campus\n0 1\n1 2", "net:1: was taken for a title"),
        ("from;to;km\na;b;900\nb;c;1.200", "net:3: '1.200' was read as 1.2"),
        ("from;to;km\na;b;900\nb;c;1,200", "net:3: '1,200' was read as 1.2"),
        ("from\tto\tkm\na\tb\t0,5\nb\tc\t1.200", "net:3: '1.200' was read as 1.2"),
        ("from;to;km\na;b;0.5\nb;c;1.200", ""),
        ("from;to;km\na;b;0,5\nb;c;1,200", ""),
        ("from,to,km\na,b,900\nb,c,1.200", ""),
    ],
)
def test_a_guess_about_a_table_gets_a_warning(tmp_path, text, warning):
    network, warnings = opened(tmp_path, text)
    assert (network.nodes, network.links) == (3, 2)
    assert [warning in each for each in warnings] == [True] * bool(warning)
