"""Each traffic pattern sends requests where its definition says."""

import itertools

import numpy as np
import oracles
import pytest
from support import assert_near, row, simulate
from traffic_scenarios import assert_memories, demands_on_file, traffic_scenario


@pytest.mark.parametrize(
    ("pattern", "probabilities"),
    [
        ({"type": "hot_spot", "fraction": 0.4, "target": "memory/2"}, [[0.2, 0.2, 0.6]] * 3),
        ({"type": "favourite", "fraction": 0.6}, 0.2 + 0.4 * np.eye(3)),
        ("permutation", np.eye(3)),
    ],
)
def test_the_load_on_each_memory(engine, pattern, probabilities):
    results = simulate(traffic_scenario(pattern, request_rate=0.8), engine, {"simpy": 15, "compiled": 1_000}[engine])
    assert_memories(results, 0.8 * np.array(probabilities))


def test_live_targets_share_out_what_a_dead_one_would_get(engine):
    study = traffic_scenario({"type": "hot_spot", "fraction": 0.97}, targets="live") | {"failed": "memory/0"}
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
        simulate(traffic_scenario(each, omega), "compiled", 50)
        for each in (pattern, {"type": "permutation", "targets": targets})
    )
    assert named.rows == listed.rows
    routes = [oracles.route(omega, *pair) for pair in enumerate(targets)]
    assert_near(row(named, "bandwidth"), oracles.survivors(routes, []))


def test_each_replication_draws_its_permutation():
    omega = {"type": "omega", "size": 4}
    each = ([oracles.route(omega, *pair) for pair in enumerate(order)] for order in itertools.permutations(range(4)))
    truth = np.mean([oracles.survivors(routes, []) for routes in each])
    assert_near(row(simulate(traffic_scenario("permutation", omega, cycles=1), "compiled"), "bandwidth"), truth)


def test_no_node_sends_to_itself():
    """Two of the eight nodes of a shuffle are their own targets."""
    results = simulate(traffic_scenario("shuffle", {"type": "complete", "nodes": 8}), "compiled", 5)
    assert row(results, "bandwidth").value == 6


@pytest.mark.parametrize(
    ("pattern", "demands"),
    [
        ("bit_complement", "03 12 21 30"),
        ("bit_reversal", "12 21"),
        ("shuffle", "12 21"),
        ("transpose", "12 21"),
        ({"type": "permutation", "targets": [1, 2, 3, 0]}, "01 12 23 30"),
    ],
)
def test_permutations_go_by_the_numbers_of_the_nodes(tmp_path, pattern, demands):
    assert demands_on_file(tmp_path, "1 3\n3 0\n0 2", pattern) == (set(map(tuple, demands.split())), [])
