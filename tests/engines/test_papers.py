"""Both engines match closed forms and the papers' figures, as corrected where they are misprinted."""

import math

import pytest
from support import ROOT, assert_near, exponential, row, simulate


def study(name, engine, *assignments):
    return simulate(
        (ROOT / f"scenarios/{name}.yaml").read_bytes(), engine, 600 if engine == "simpy" else None, *assignments
    )


def test_multistage_networks(engine):
    """Blake (1987), chapter 5. The ASEN's figure is that of its wiring, whose stages are not independent."""
    results = study("multistage_mttf", engine, "sweep=null", "topology.size=8", "compare.2-SEN.topology.size=4")
    for case, life in {"SEN": 1 / 12, "SEN+": 179 / 1680, "2-SEN": 67 / 168, "ASEN": 0.20278}.items():
        assert_near(row(results, "mttf", case=case), life)
    assert_near(row(results, "mttf_ratio", case="SEN+"), 179 / 140)
    assert row(results, "gates_ratio", case="SEN+").value == 16 / 12


def test_bandwidth_thresholds(engine):
    """Blake (1987), Table 7.3."""
    estimates = [each for each in study("min_bandwidth", engine).rows if each.measure == "mttf"]
    for estimate, life in zip(estimates, [5 / 6, 115 / 66, 41 / 22, 127 / 66, 53 / 22], strict=True):
        assert_near(estimate, life)


def test_containers(engine):
    """Wu (2007), Tables 4.6 and 4.7: the paths fail one after another, each at the sum of its parts' rates."""
    for estimate in study("containers", engine).rows:
        width, rate = {"5-star": (4, 5e-5 + 6e-6), "5-cube": (5, 4e-5 + 5e-6)}[estimate.case]
        assert_near(
            estimate, sum(1 / (left * rate) for left in range(estimate.parameters["criterion.paths"], width + 1))
        )


def test_a_narrowed_container_in_a_graph_too_large_to_simulate_whole(engine):
    criterion = {"type": "container", "from": "node/214365879", "to": "antipode", "width": 2, "perfect_ends": True}
    scenario = {"topology": {"type": "star_graph", "n": 9}, "components": {"node": {"lifetime": exponential(1)}}}
    results = simulate(scenario | {"criterion": criterion, "measures": "mttf"}, engine)
    assert_near(row(results, "mttf"), 1.5 / 11)  # the diameter is 12


def test_distance_reliability(engine):
    results = study(
        "distance_reliability", engine, "components={node: {up_probability: 0.68}, link: {up_probability: 1}}"
    )
    assert_near(row(results, "reliability", case="5-star", time=None), 0.871342)


def test_counted_faults(engine):
    """The truth is by inclusion and exclusion over four disjoint paths of four inner nodes."""
    for estimate in study("counted_faults", engine, "sweep.random_faults.count=[0, 3, 4, 8]").rows:
        faults = estimate.parameters["random_faults.count"]
        fault_sets = sum((-1) ** (j + 1) * math.comb(4, j) * math.comb(16 - 4 * j, faults) for j in range(1, 5))
        assert_near(estimate, fault_sets / math.comb(16, faults))


def test_subgraphs_along_one_dimension():
    """Kim, Table I: seven disjoint subgraphs of 30 nodes."""
    for estimate in study("nk_star", "compiled").rows:
        assert_near(estimate, sum(1 / (left * 30e-5) for left in range(estimate.parameters["criterion.count"], 8)))


def test_trees(engine):
    """The truth is by the recurrence of Kozłowska (2008), equation 2, with nodes that fail too."""
    node, link = 0.95, 0.8
    reach, through_root, pairs = node, 0, 0
    for fanout in 3, 2, 4:
        child, (reach, through_root, pairs) = (reach, through_root, pairs), (node, 0, 0)
        for _ in range(fanout):
            through_root += (child[0] * reach + child[1] * node) * link
            pairs += child[2] + child[0] * reach * link
            reach += child[0] * node * link
    scenario = {
        "topology": {"type": "tree", "fanout": [4, 2, 3]},
        "components": {"node": {"up_probability": node}, "link": {"up_probability": link}},
        "measures": ["reachable_nodes", "pairs_through_root", "connected_pairs"],
    }
    for estimate, truth in zip(simulate(scenario, engine).rows, (reach, through_root, pairs), strict=True):
        assert estimate.time is None
        assert_near(estimate, truth)


@pytest.mark.parametrize("method", ["formula", "sampled"])
def test_bandwidth_of_a_switch_that_dies_or_sticks(engine, method):
    """Stuck, a 2x2 switch passes the half of the requests that want its setting, and they never collide."""
    switch = {"up_probability": 0.9, "per_gate": True, "failure_mode": {"dead": 0.3, "stuck_exchanged": 0.7}}
    scenario = {
        "topology": {"type": "crossbar", "size": 2},
        "components": {"switch": switch},
        "workload": {"bandwidth": method, "cycles": 2},
        "compare": {
            "snapshot": {},
            "stuck": {"components": {"switch": {"failure_mode": "stuck_straight"}}, "failed": "switch"},
        },
        "measures": "bandwidth",
    }
    snapshot, stuck = simulate(scenario, engine).rows
    assert_near(snapshot, 0.9**8 * 1.5 + (1 - 0.9**8) * 0.7)
    assert_near(stuck, 1)


def test_an_uncovered_failure_counts_even_off_the_criterions_paths(engine):
    scenario = {
        "topology": {"type": "chain", "nodes": 5},
        "components": {"node": {"lifetime": exponential(1)}, "node/4": {"coverage": 0}},
        "criterion": {"type": "shortest_path", "from": "node/0", "to": "node/1"},
        "measures": "mttf",
    }
    assert_near(row(simulate(scenario, engine), "mttf"), 1 / 3)
