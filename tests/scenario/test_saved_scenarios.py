"""A file gives the same result however it was saved, or else a message that names the cause."""

import json
import os
import re
from dataclasses import replace
from pathlib import Path

import pytest
from support import ROOT, errors, read

from netsim.core.errors import Origin
from netsim.core.input.document import Node
from netsim.core.input.yaml_reader import parse
from netsim.scenario.keywords import whole_file
from netsim.scenario.load import load
from netsim.scenario.normalise import KeyNormaliser

STUDY = """\
topology: {type: omega, size: 4}
components:
  memory:
    lifetime:
      type: weibull
      shape: 1.5
      mean: 0.5 y
  switch/1/*: {lifetime: {type: exponential, rate: 2.5e-4}, failure_mode: stuck_straight}

criterion: full_access
events: [{time: 1, fail: link/0/1}]
measures: [mttf, mission_time: [0.9]]
"""


def meaning(scenario):
    return [(case.name, case.parameters, case.label, case.document.plain()) for case in scenario.cases]


@pytest.mark.parametrize(
    "content",
    [
        STUDY.replace("\n", " \t\r\n").encode("utf-16"),
        STUDY.replace("\n", "\r").encode("utf-32"),
        f"\ufeff{STUDY}\x1a".replace("\ncriterion", "\n\ufeffcriterion").encode("utf-8-sig"),
        f"# Étude\n{STUDY}".encode("cp1252"),
        f"\n```yaml\n{STUDY}```\n".encode(),
        STUDY.replace("1.5", "1,5").replace("0.5", "0,5").encode(),
    ],
)
def test_a_scenario_however_it_was_saved(content):
    assert meaning(read(content)) == meaning(read(STUDY))


AS_WRITTEN = "name", "description", "baseline", "time_unit", "path", "root", "column", "unit", "target"


def shouted(value, key=""):
    """In capitals, but for the user's own names and for text with units."""
    if isinstance(value, list):
        return [shouted(item, key) for item in value]
    if isinstance(value, dict):
        return {name if key == "compare" else shouted(name): shouted(each, name) for name, each in value.items()}
    if not isinstance(value, str) or key in AS_WRITTEN:
        return value
    return re.sub(r"^[a-z][\w.+]*", lambda word: word[0].upper(), value)


@pytest.mark.parametrize("path", sorted(ROOT.glob("scenarios/*.yaml")), ids=lambda path: path.stem)
def test_every_example_in_capitals(path):
    clean = parse(path.read_text("utf-8"), Origin("", 1))[0].plain()
    loud, problems = parse(json.dumps(shouted(clean)), Origin("", 1))
    spelt = KeyNormaliser(loud, problems).value(loud, whole_file()).plain()
    assert (spelt, problems) == (clean, [])


def test_patches_sweeps_and_settings_in_any_case():
    more = "compare: {a: {}, b: {topology: {size: 8}}}\nsweep: {workload.targets: [all, live]}\n"
    settings = "topology.size=16", "components.memory.lifetime={type: fixed, value: 1}", "sweep.run.seed=[1, 2]"
    loud = (STUDY + more).upper().replace("{A:", "{a:").replace("B:", "b:").replace(" Y", " y")
    assert meaning(read(loud, *map(str.upper, settings))) == meaning(read(STUDY + more, *settings))


def test_users_names_keep_their_case(tmp_path):
    (tmp_path / "Net.CSV").write_text("From,To\nSt.Repair,Node\nNode,Hub\n")
    text = """
    Topology: {Type: File, Path: Net.CSV, Root: Node}
    Components: {Node/St.Repair: {Up_Probability: 1}}
    Criterion: {Type: Shortest_Path, From: NODE/Node, To: Antipode}
    Measures: Reliability
    Compare: {Run: {}, run: {}, V1.Run: {}}
    Sweep: {Components.NODE/St.Repair.Up_Probability: [0.5]}
    """
    (tmp_path / "study").write_text(text)
    cases = load(tmp_path / "study").cases
    assert [case.name for case in cases] == ["Run", "run", "V1.Run"]
    assert cases[0].parameters == {"components.node/St.Repair.up_probability": 0.5}
    assert (cases[0].topology.root, cases[0].criterion.source) == ("Node", "node/Node")


def test_an_object_in_a_document_is_left_alone():
    origin = Origin("")
    node = Node(object(), origin)
    document = Node({"Topology": replace(node, value={"Type": node})}, origin)
    assert KeyNormaliser(document, []).value(document, whole_file()).find(["topology", "type"]) is node


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("size: 4", "size: 4, Size: 8", "topology.Size: repeated key, first on line 1"),
        ("components:", "components:\n  Memory: {}", "components.memory: repeated key, first on line 3"),
        ("\ncriterion", "sweep: {run.seed: [1], Run.Seed: [2]}\ncriterion", "repeated key"),
        ("size", "Sise", "topology.Sise: unknown key; did you mean 'size'"),
        ("0.5 y", "1,000 h", "'1,000 h' has a comma"),
        ("0.5 y", "1 000 h", "has a thousands separator"),
        ("0.5 y", "1.000.000", "has a thousands separator"),
        ("0.5 y", "3 M", "ambiguous"),
        ("2.5e-4", "0,5", "the comma before 5 splits a number"),
        ("\ncriterion", "times: 10,20\ncriterion", "'10,20' has a comma"),
        ("[0.9]", "[0,9, 0,99]", "the comma in 0,9 parts two numbers"),
    ],
)
def test_an_ambiguous_scenario_is_refused(old, new, cause):
    assert cause in str(errors(STUDY.replace(old, new))[0])


def test_a_setting_takes_no_decimal_comma():
    assert "has a comma" in errors(STUDY, "components.memory.lifetime.mean=10,20")[0].cause


@pytest.mark.parametrize(
    ("times", "count"),
    [
        *((times, 1) for times in ("[1,000]", "[1,500]", "[0,5, 1,5]", "[1,5 h]", "[5,1,000]")),
        *((times, 0) for times in ("[0,5]", "[100,200,\n  300]", "[0,1e3]", "[0.5,1.5]", "[1, 2] # [1,000]")),
    ],
)
def test_a_list_that_may_split_a_number_gets_a_warning(times, count):
    warnings = read(f"{STUDY}times: {times}".replace("mttf", "reliability")).warnings
    assert [":13: the comma in" in warning for warning in warnings] == [True] * count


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


def test_a_switched_network_in_capitals(tmp_path):
    text = (ROOT / "topologies/dual_ported.yaml").read_text("utf-8")
    clean, loud = (opened(tmp_path, each)[0] for each in (text, text.upper().replace(": 3", ': "3"')))
    assert list(map(loud.name, range(loud.size))) == list(map(clean.name, range(clean.size)))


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
def test_a_guess_about_a_table_is_told(tmp_path, text, warning):
    network, warnings = opened(tmp_path, text)
    assert (network.nodes, network.links) == (3, 2)
    assert [warning in each for each in warnings] == [True] * bool(warning)


def test_odd_paths_and_names_on_an_ascii_console(netsim):
    folder = Path("Mes études (2)")
    folder.mkdir()
    (folder / "re\u0301seau 1.csv").write_text("from,to\nZürich,東京\n", "utf-16")
    names = json.dumps({"東京\x1b[2J": {}, "=1+1": {}})
    text = f"Topology: {{type: file, path: réseau 1.csv}}\nmeasures: links\ncompare: {names}"
    (folder / "à voir.yaml").write_text(text, "utf-8")
    printed = netsim("solve", folder / "à voir.yaml", env=os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii"})
    assert r"\u6771\u4eac\x1b[2J" in printed.stdout
    heading, values = printed.stdout.splitlines()[-2:]
    assert heading.index("=1+1") == values.rindex("1")
    table = Path("reports/à voir/results.csv").read_text("utf-8")
    assert table.startswith("\ufeff")
    assert "\n'=1+1," in table
