"""Traffic matrices and traces are read from files as people write them, or refused with the line at fault."""

import numpy as np
import pytest
from support import errors, read, simulate
from traffic_scenarios import assert_memories, demands_on_file, from_file, traffic_scenario

WEIGHTS = np.array([[4, 0, 0], [1, 0.5, 0.5], [0, 0, 1]])


def test_the_busiest_source_of_a_matrix_has_the_request_rate(engine, tmp_path):
    matrix = from_file(tmp_path, "matrix", "4,0,0\n1,0.5,0.5\n0,0,1\n")
    assert_memories(simulate(traffic_scenario(matrix, request_rate=0.8), engine, 30), 0.2 * WEIGHTS)


@pytest.mark.parametrize(
    "content",
    [
        "4;0;0\r\n1;0,5;0,5\r\n\r\n0;0;1\r\n".encode("utf-8-sig"),
        "Traffic in March\n4\t0\t0\n1\t.5\t5e-1\n0\t0\t1".encode("utf-16"),
        ",MEMORY/2,Memory/1,memory/0\nprocessor/2,1,,0\nprocessor/0,0,0,4\nprocessor/1,0.5,0.5,1\n",
        "memory/2,memory/1,memory/0,\n1,,0,processor/2\n0,0,4,processor/0\n0.5,0.5,1,processor/1\n",
        "2,1,0,Source\n1,,0,2\n0,0,4,0\n0.5,0.5,1,1\n",
        "Traffic, March\n,0,note,1,2,more\n0,4,new,0,0\n1,1,,0.5,0.5,rack 7\n2,0,,0,1\n",
        "4,0,0,ok\n1,0.5,0.5,ok\n0,0,1,\n",
        "# a list\nWeight, Destination, Source\n4,0,0\n1,0,1\n0.5,1,1\n0.25,2,1\n0.25,2,1\n1,2,2\n",
    ],
)
def test_a_matrix_however_it_was_saved(tmp_path, content):
    assert_memories(simulate(traffic_scenario(from_file(tmp_path, "matrix", content)), "compiled", 500), WEIGHTS / 4)


def test_a_trace_repeats_and_a_source_issues_one_request_a_cycle(engine, tmp_path):
    trace = from_file(tmp_path, "trace", "cycle,source,target\n2,1,1\n0,0,0\n0,0,1\n0,2,0\n", period=5)
    study = traffic_scenario(trace, bandwidth="every_cycle", cycle_time=1) | {"measures": ["issued", "bandwidth"]}
    rows = simulate(study | {"times": list(range(7))}, engine, 2).rows
    assert [each.value for each in rows] == [*[2, 1, 1, 0, 0, 2, 1], *[1, 1, 1, 0, 0, 1, 1]]


@pytest.mark.parametrize(
    ("kind", "content", "cause"),
    [
        ("matrix", "1,1,1\n1,1\n1,1,1\n", "traffic.csv:2: has 2 cells"),
        ("matrix", "1,1,1\n1,1,1\n1,-1,1\n", "traffic.csv:3: an entry must be from 0"),
        ("matrix", "1,1,1\n1,nan,1\n1,1,1\n", "traffic.csv:2: an entry must be a number"),
        ("matrix", "1,1\n1,1\n", "has 2 rows of 2 numbers, but the network has 3 sources"),
        ("matrix", "0,0,0\n" * 3, "every entry is 0"),
        ("matrix", "source,target,weight\n0,0,1\n0,7,1\n", "traffic.csv:3: "),
        ("matrix", "1,1\n1,1,1\n1,1,2\n", "traffic.csv:2: has 3 cells"),
        ("matrix", "1,1,1,c\n1,1,1,b\n1,1,1,a\n", "column 4 seems to name the sources"),
        ("matrix", ",0,1\n0,1,#REF!\n1,1,#REF!\n", "traffic.csv:2: an entry must be a number"),
        ("matrix", ";0;1\n0;1;1 200,5\n1;1;\n", "traffic.csv:2: '1 200,5' may have a thousands separator"),
        ("matrix", "", "is empty"),
        ("trace", "cycle,source,target\n0,0,0\n#REF!,1,1\n", "traffic.csv:3: a cycle must be a number"),
        ("trace", "0,0,0\n", "needs a header"),
        ("trace", "cycle,source,target\n0,0,0\n1.5,0,0\n", "traffic.csv:3: a cycle must be a whole number"),
        ("trace", "cycle,source,target\n0,0,0\n1,0\n", "traffic.csv:3: lacks its target"),
        ("trace", "cycle,source,target\n0,memory/0,0\n", "traffic.csv:2: "),
    ],
)
def test_a_bad_row_is_refused_with_its_line(tmp_path, kind, content, cause):
    (error,) = errors(traffic_scenario(from_file(tmp_path, kind, content)))
    assert cause in str(error)


@pytest.mark.parametrize(
    ("kind", "content", "warning"),
    [
        ("matrix", ",0,1\n0,1,n/a\n1,1,n/a\n", "ignores the column '1'"),
        ("matrix", "to\\from,0,1\n0,0,1\n1,0,0\n", "the rows were read as the sources"),
        ("trace", "cycle;source;target\n0;0;0\n2.000;1;1\n", "traffic.csv:3: '2.000' was read as 2"),
    ],
)
def test_a_guess_about_a_file_gets_a_warning(tmp_path, kind, content, warning):
    assert warning in read(traffic_scenario(from_file(tmp_path, kind, content))).warnings[0]


def test_rates_that_a_matrix_seems_to_hold_are_not_silently_scaled(tmp_path):
    matrix = from_file(tmp_path, "matrix", "0.1,0,0\n0,0.2,0.1\n0,0,0.1\n")
    assert "request_rate: 0.3" in read(traffic_scenario(matrix)).warnings[0]
    assert read(traffic_scenario(matrix, request_rate=0.3)).warnings == []


FIRST_TO_SECOND = "0,7,0,0\n" + "0,0,0,0\n" * 3


@pytest.mark.parametrize(
    ("links", "pair", "warning"),
    [
        ("0 3\n3 2\n2 1", ("0", "1"), ""),
        ("4 1\n1 3\n3 2\n2 4", ("1", "2"), ""),
        ("n1 n2\nn2 n3\nn3 n4", ("n1", "n2"), ""),
        ("n10 n1\nn1 n9\nn9 n2", ("n1", "n2"), "in the order of their numbers (node/n1, node/n2, node/n9, node/n10)"),
        ("d c\nc b\nb a", ("d", "c"), "first appear in the topology file (node/d, node/c, node/b, node/a)"),
        ("2 b\n1 a\n4 d\n3 c\n#\n1 2\n2 3\n3 4", ("a", "b"), "in the order of their ids"),
    ],
)
def test_a_matrix_with_no_names_goes_by_the_numbers_of_the_nodes(tmp_path, links, pair, warning):
    demands, warnings = demands_on_file(tmp_path, links, from_file(tmp_path, "matrix", FIRST_TO_SECOND))
    assert demands == {pair}
    assert [warning in each for each in warnings] == [True] * bool(warning)


SNDLIB = "?SNDlib native format\nNODES (\n a\n)\nDEMANDS (\n D1 ( a c ) 1 {} UNLIMITED\n D2 ( c b ) 1 1.0 4\n)"
SNDLIB_XML = (
    "<network><demands><demand id='1'><source>a</source><target>c</target><demandValue> 4.0 </demandValue></demand>"
    "<demand id='2'><source>c</source><target>b</target><demandValue>1</demandValue></demand></demands></network>"
)


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (",a,b,c\na,-,0,4.\nb,-,-,-\nc,0.,1,-", {}),
        (",a,b,c\na,x,0,4\nb,0,x,0\nc,0,1,x", {}),
        (";a;b;c\na;0%;0%;400,0%\nb;0%;0%;0%\nc;0%;100 %;0%", {}),
        ("-,0,4\n0,-,0\n0,1,-", {}),
        (",0,4\n0,,0\n0,1,", {}),
        ("0 - 4\n0 - 0\n0 1 0", {}),
        ("[[0. 0. 4.]\n [0. 0. 0.]\n [0. 1. 0.]]", {}),
        ("   c  b  a\nc  0  1  0\nb  0  0  0\na  4  0  0", {}),
        ("c,b,a\n0,1,0\n0,0,0\n4,0,0", {}),
        ("c,0,1,0\nb,0,0,0\na,4,0,0", {}),
        ("O,D,Trips\na,c,4\nc,b,1\nb,a,-", {}),
        ("Origin;Destination;Volume\na;c;4\nc;b;1", {}),
        ("source,target,count,weight,d\na,c,9,4,9\nc,b,9,1,9", {}),
        ("Mbps,Here,There\n4,a,c\n1,c,b", {"columns": {"source": "here", "target": "There", "weight": "Mbps"}}),
        ("from,to,weight,peak\na,c,9,4\nc,b,9,1", {"columns": {"weight": "peak"}}),
        (SNDLIB.format("4.00"), {}),
        (SNDLIB_XML, {}),
    ],
)
def test_more_ways_to_write_demands(tmp_path, content, keys):
    (tmp_path / "net").write_text("a b\nb c")
    topology = {"type": "file", "path": str(tmp_path / "net")}
    (case,) = read(traffic_scenario(from_file(tmp_path, "matrix", content, **keys), topology)).cases
    entries = case.workload.pattern.entries(case.topology.build())
    assert [each.tolist() for each in entries] == [[0, 2], [2, 1], [4, 1]]


def test_nodes_named_o_and_d_are_no_headings(tmp_path):
    matrix = from_file(tmp_path, "matrix", ",O,A,D\nO,0,0,1\nA,0,0,0\nD,0,0,0")
    assert demands_on_file(tmp_path, "O A\nA D", matrix) == ({("O", "D")}, [])


@pytest.mark.parametrize(
    ("kind", "content", "keys", "cause"),
    [
        ("matrix", "Here,There,Mbps\n0,1,5\n1,2,5", {}, "a list of demands needs a header with the columns source"),
        ("matrix", "Here,There,Mbps\n0,1,5\n0,2,5", {}, "`columns: {source: A, target: B, weight: C}`"),
        ("matrix", "0,1,5\n1,2,5", {}, "a list of demands needs a header"),
        ("matrix", "from,to,Mbps\n0,1,5", {}, "has none for weight; head one weight, rate"),
        ("matrix", "from,to,Mbps\n0,1,5", {"columns": {"weight": "Mpbs"}}, "did you mean 'Mbps'"),
        ("matrix", SNDLIB.format("much"), {}, "traffic.csv:6: a weight must be a number"),
        ("matrix", SNDLIB.partition("DEMANDS")[0], {}, "has no DEMANDS section"),
        ("matrix", SNDLIB_XML, {"delimiter": "tab"}, "`delimiter` is for a table"),
        ("trace", "t,source,target\n0,0,0", {}, "`columns: {cycle: A}`"),
    ],
)
def test_a_list_of_demands_is_refused_with_the_headings_that_would_do(tmp_path, kind, content, keys, cause):
    (error,) = errors(traffic_scenario(from_file(tmp_path, kind, content, **keys)))
    assert cause in str(error)
