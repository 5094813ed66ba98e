"""For one seed the engines move every packet alike, and no packet goes missing."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, build, exponential, numbers, simulate, strength

NETWORKS = [
    {"type": "crossbar", "processors": 3, "memories": 2, "detail": "multiplexed"},
    {"type": "multibus", "size": 4, "buses": 2},
    {"type": "omega", "size": 4},
    {"type": "sen+", "size": 4},
    {"type": "omega", "size": 4, "copies": 2},
    {"type": "asen", "size": 8},
    {"type": "clos", "n": 2, "m": 3, "r": 2},
    {"type": "gamma", "size": 4},
    {"type": "file", "path": str(ROOT / "topologies/dual_ported.yaml")},
    {"type": "ring", "nodes": 7},
    {"type": "torus", "shape": [3, 4]},
    {"type": "star", "leaves": 3},
]
PATTERNS = ["uniform", {"type": "hot_spot", "fraction": 0.5}, {"type": "favourite", "fraction": 0.1}]
COUNTS = ["requests_issued", "requests_served", "requests_lost", "in_flight"]


@st.composite
def scenarios(draw, method):
    topology = draw(st.sampled_from(NETWORKS))
    network = build(topology)
    kinds = sorted({part_array.kind for part_array in network.part_arrays})
    part = {"lifetime": exponential(3 / network.size), "repair": exponential(1), "coverage": 0.9}
    square = network.count("processor") == network.count("memory")
    workload = {
        "pattern": draw(st.sampled_from(PATTERNS + ["permutation"] * square)),
        "request_rate": draw(st.sampled_from([1, 0.6])),
        "targets": draw(st.sampled_from(["all", "live"])),
        "blocked": draw(st.sampled_from(["drop", "retry"])),
        "buffers": draw(st.integers(0, 3)),
        "bandwidth": method,
        "cycle_time": 0.1,
    }
    return {
        "topology": topology,
        "components": dict.fromkeys(draw(st.lists(st.sampled_from(kinds), min_size=1)), part),
        "criterion": "any_access",
        "workload": workload | ({"cycles": 4, "warmup": 3} if method == "sampled" else {}),
        "measures": [*COUNTS, "latency", {"latency_quantile": 0.7}, "losses", "utilisation"],
        "times": [0.7, 3],
        "run": {"seed": draw(st.integers(0, 2**32))},
    }


@given(st.sampled_from(["sampled", "every_cycle"]).flatmap(scenarios))
@settings(max_examples=strength(35, 60))
def test_engines_agree_on_traffic(scenario):
    assert numbers(simulate(scenario, "simpy", 2)) == pytest.approx(numbers(simulate(scenario, "compiled", 2)))


@given(scenarios("every_cycle"))
@settings(max_examples=strength(35, 60))
def test_packets_are_conserved(scenario):
    rows = simulate(scenario | {"measures": COUNTS}, "compiled", 30).rows
    for time in scenario["times"]:
        issued, *outcomes = (
            sum(row.value for row in rows if (row.measure, row.time) == (name, time)) for name in COUNTS
        )
        assert issued == pytest.approx(sum(outcomes), rel=1e-10)
        assert issued > 0
