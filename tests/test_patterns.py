"""Where requests go, and the files that say so."""

import itertools

import numpy as np
import oracles
import pytest
from support import assert_near, errors, read, row, simulate

CROSSBAR = {"type": "crossbar", "size": 3}
WEIGHTS = np.array([[4, 0, 0], [1, 0.5, 0.5], [0, 0, 1]])


def scenario(pattern, topology=CROSSBAR, **workload):
    return {"topology": topology, "workload": {"pattern": pattern} | workload, "measures": ["utilisation", "bandwidth"]}


def from_file(tmp_path, kind, content, **keys):
    path = tmp_path / "traffic.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return {"type": kind, "path": str(path)} | keys


def assert_memories(results, chances):
    """`chances` is by processor and memory."""
    for memory, busy in enumerate(1 - np.prod(1 - chances, axis=0)):
        assert_near(row(results, "utilisation", detail=f"memory/{memory}"), busy)


@pytest.mark.parametrize(
    ("pattern", "chances"),
    [
        ({"type": "hot_spot", "fraction": 0.4, "target": "memory/2"}, [[0.2, 0.2, 0.6]] * 3),
        ({"type": "favourite", "fraction": 0.6}, 0.2 + 0.4 * np.eye(3)),
        ("permutation", np.eye(3)),
    ],
)
def test_the_load_on_each_memory(engine, pattern, chances):
    results = simulate(scenario(pattern, request_rate=0.8), engine, {"simpy": 15, "compiled": 1_000}[engine])
    assert_memories(results, 0.8 * np.array(chances))


def test_the_busiest_source_of_a_matrix_has_the_request_rate(engine, tmp_path):
    matrix = from_file(tmp_path, "matrix", "4,0,0\n1,0.5,0.5\n0,0,1\n")
    assert_memories(simulate(scenario(matrix, request_rate=0.8), engine, 30), 0.2 * WEIGHTS)


def test_live_targets_share_out_what_a_dead_one_would_get(engine):
    study = scenario({"type": "hot_spot", "fraction": 0.97}, targets="live") | {"failed": "memory/0"}
    assert_near(row(simulate(study, engine, 20), "bandwidth"), 2 * (1 - 0.5**3))


@pytest.mark.parametrize(
    ("pattern", "target"),
    [
        ("bit_reversal", lambda bits: bits[::-1]),
        ("bit_complement", lambda bits: bits.translate({48: 49, 49: 48})),
        ("transpose", lambda bits: bits[2:] + bits[:2]),
        ("shuffle", lambda bits: bits[1:] + bits[0]),
    ],
)
def test_permutations_of_bits(pattern, target):
    omega, targets = {"type": "omega", "size": 16}, [int(target(f"{source:04b}"), 2) for source in range(16)]
    named, listed = (
        simulate(scenario(each, omega), "compiled", 50)
        for each in (pattern, {"type": "permutation", "targets": targets})
    )
    assert named.rows == listed.rows
    routes = [oracles.route(omega, *pair) for pair in enumerate(targets)]
    assert_near(row(named, "bandwidth"), oracles.survivors(routes, []))


def test_each_replication_draws_its_permutation():
    omega = {"type": "omega", "size": 4}
    each = ([oracles.route(omega, *pair) for pair in enumerate(order)] for order in itertools.permutations(range(4)))
    truth = np.mean([oracles.survivors(routes, []) for routes in each])
    assert_near(row(simulate(scenario("permutation", omega, cycles=1), "compiled"), "bandwidth"), truth)


def test_no_node_sends_to_itself():
    """Two of the eight nodes of a shuffle are their own targets."""
    results = simulate(scenario("shuffle", {"type": "complete", "nodes": 8}), "compiled", 5)
    assert row(results, "bandwidth").value == 6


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
    assert_memories(simulate(scenario(from_file(tmp_path, "matrix", content)), "compiled", 500), WEIGHTS / 4)


def test_a_trace_repeats_and_a_source_issues_one_request_a_cycle(engine, tmp_path):
    trace = from_file(tmp_path, "trace", "cycle,source,target\n2,1,1\n0,0,0\n0,0,1\n0,2,0\n", period=5)
    study = scenario(trace, bandwidth="every_cycle", cycle_time=1) | {"measures": ["issued", "bandwidth"]}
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
    (error,) = errors(scenario(from_file(tmp_path, kind, content)))
    assert cause in str(error)


@pytest.mark.parametrize(
    ("settings", "key", "cause"),
    [
        (["workload.pattern=bit_reversal"], "pattern.type", "a power of 2, not 3"),
        (["workload.pattern=transpose"], "pattern.type", "a square, not 3"),
        (["workload.pattern={type: hot_spot, fraction: 0.1, target: 3}"], "pattern.target", "memory/3"),
        (["workload.pattern={type: permutation, targets: [0, 1]}"], "pattern.targets", "2 targets for 3"),
        (["workload.pattern={type: permutation, targets: [0, 1, 1]}"], "pattern.targets", "twice"),
        (["workload.bandwidth=formula", "workload.buffers=1", "measures=bandwidth"], "bandwidth", "with buffers"),
        (["workload={bandwidth: formula, blocked: retry}", "measures=bandwidth"], "bandwidth", "retry"),
        (["workload={bandwidth: formula, pattern: permutation}", "measures=bandwidth"], "bandwidth", "pattern"),
        (["workload.bandwidth=formula", "measures=latency"], "measures", "needs request cycles"),
    ],
)
def test_a_workload_that_does_not_fit_is_refused_with_its_key(settings, key, cause):
    (error,) = map(str, errors(scenario("uniform"), *settings))
    assert cause in error
    assert key.removesuffix(".type") in error


@pytest.mark.parametrize(
    ("kind", "content", "warning"),
    [
        ("matrix", ",0,1\n0,1,n/a\n1,1,n/a\n", "ignores the column '1'"),
        ("trace", "cycle;source;target\n0;0;0\n2.000;1;1\n", "traffic.csv:3: '2.000' was read as 2"),
    ],
)
def test_a_guess_about_a_file_is_told(tmp_path, kind, content, warning):
    assert warning in read(scenario(from_file(tmp_path, kind, content))).warnings[0]


def test_rates_that_a_matrix_seems_to_hold_are_not_silently_scaled(tmp_path):
    matrix = from_file(tmp_path, "matrix", "0.1,0,0\n0,0.2,0.1\n0,0,0.1\n")
    assert "request_rate: 0.3" in read(scenario(matrix)).warnings[0]
    assert read(scenario(matrix, request_rate=0.3)).warnings == []
