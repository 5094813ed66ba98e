"""The command `netsim topology` describes, exports and draws a network."""

from pathlib import Path

import networkx as nx
from support import ROOT
from topology_files import SAMPLES, links_of, load_network


def test_the_network_of_a_study_of_sensitivities_is_inspected(netsim):
    assert "memor" in netsim("topology", ROOT / "scenarios/bottlenecks.yaml").stdout


def test_the_topology_command_prints_exports_and_draws(netsim, file_scenario):
    file_scenario(SAMPLES["edges"].replace("東京", "$<b>&"))
    printed = netsim("topology", "net", "--set=failed=[node/Zürich]", "--export=out.graphml", "--draw=out.svg").stdout
    assert "degree              2 to 3" in printed
    assert "link connectivity   2" in printed
    assert ">$&lt;b&gt;&amp;</text>" in Path("out.svg").read_text("utf-8")
    exported = nx.read_graphml("out.graphml")
    assert [data["part"] for _, data in exported.nodes(data=True) if data["failed"]] == ["node/Zürich"]
    assert (
        links_of(load_network(file_scenario(Path("out.graphml").read_bytes()))[0])[frozenset(["Zürich", "New York"])]
        == 2
    )
    assert "would overwrite an input" in netsim("topology", "net", "--export=net", status=2).stderr


def test_the_topology_command_takes_one_network_of_a_scenario(netsim):
    study = ROOT / "scenarios/cmmp.yaml"
    assert "3 different networks" in netsim("topology", study, "--draw=out.png", status=2).stderr
    assert "8 of 4x4" in netsim("topology", study, "--case=omega", "--draw=out.png").stdout
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
