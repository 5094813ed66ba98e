"""The crossbar, the Omega network and the star against plain versions of each."""

import itertools
import random

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import build

from netsim.core.jit import compiled
from netsim.model.criteria.access import AtLeast
from netsim.model.criteria.base import Conditions
from netsim.traffic.analytic import build_formula
from netsim.traffic.workload import Workload

SMALL = [
    {"type": "crossbar", "processors": 2, "memories": 3},
    {"type": "crossbar", "processors": 3, "memories": 1},
    {"type": "crossbar", "processors": 1, "memories": 3, "detail": "multiplexed"},
    {"type": "crossbar", "processors": 3, "memories": 2, "detail": "multiplexed"},
    {"type": "omega", "size": 3, "radix": 3},
    {"type": "omega", "size": 4},
]
SWITCHED = [*SMALL, {"type": "omega", "size": 8}, {"type": "omega", "size": 9, "radix": 3}]
STARS = [{"type": "star", "leaves": 1}, {"type": "star", "leaves": 4}]


@pytest.mark.parametrize("topology", [*SWITCHED, {"type": "omega", "size": 64, "radix": 4}])
def test_every_request_takes_the_route_of_the_definition(topology):
    network = build(topology)
    wiring = network.wiring
    for processor, memory in itertools.product(*oracles.ends(topology)):
        path = [processor]
        while wiring.outputs[part := path[-1]]:
            path.append(wiring.successors[wiring.first[part] + memory // wiring.stride[part] % wiring.outputs[part]])
        assert list(map(network.name, path)) == oracles.route(topology, processor, memory)


@pytest.mark.parametrize("topology", SWITCHED + STARS)
def test_parts_are_counted_and_found_by_name(topology):
    network = build(topology)
    names = [network.name(part) for part in range(network.size)]
    assert sorted(names) == sorted(oracles.graph(topology))
    assert [network.select(name).tolist() for name in names] == [[part] for part in range(network.size)]


@pytest.mark.parametrize(
    ("key", "count"),
    [("switch", 32), ("switch/3/*", 8), ("switch/*/0", 4), ("memory/1?", 6), ("link/[04]/*", 32), ("*", 144)]
    + [(key, 0) for key in ("switch/5/*", "switch/1", "memory/16", "memory/01", "memory/-1", "node")],
)
def test_kinds_and_patterns(key, count):
    assert len(build({"type": "omega", "size": 16}).select(key)) == count


def test_gates_are_blakes():
    def gates(**topology):
        return sum(
            part_array.count * (part_array.gates or 0) for part_array in build({"size": 16, **topology}).part_arrays
        )

    assert gates(type="crossbar") == gates(type="crossbar", detail="multiplexed") == 960
    assert gates(type="omega", radix=4) == 8 * 48


@pytest.mark.parametrize("topology", [{"type": "omega", "size": 16}, {"type": "omega", "size": 128}])
def test_the_largest_square_of_processors_and_memories(topology):
    """Against the maximal bicliques: each is an intersection of the sets that processors reach."""
    network, whole, dice = build(topology), oracles.graph(topology), random.Random(1)
    inner = [part for part in range(network.size) if network.name(part).startswith(("switch/2", "switch/3", "link/2"))]
    for _ in range(6):
        up = np.ones(network.size, bool)
        up[dice.sample(inner, 7)] = False
        working = whole.subgraph(map(network.name, np.flatnonzero(up))).copy()
        reach = [
            frozenset(part for part in nx.descendants(working, f"processor/{source}") if part.startswith("memory"))
            for source in range(topology["size"])
        ]
        shared = set(reach)
        for memories in set(reach):
            shared |= {memories & other for other in shared}
        largest = max(min(len(memories), sum(memories <= each for each in reach)) for memories in shared)
        for size in largest, largest + 1:
            assert AtLeast(type="at_least", processors=size).structure_function(
                Conditions(network, up, up, None)
            ).is_up() == (size == largest)


@given(st.sampled_from(SMALL), st.sampled_from([0.4, 1.0]), st.booleans(), st.randoms(use_true_random=True))
@settings(max_examples=60)
def test_formulas_equal_the_sum_over_all_choices(topology, rate, live, dice):
    network = build(topology)
    live = live and network.is_crossbar
    workload = Workload(request_rate=rate, targets="live" if live else "all")
    parts = dice.sample(range(network.size), 5)
    at_first, later, repaired = parts[: dice.randint(0, 2)], parts[2 : dice.randint(2, 4)], parts[4]
    bandwidth_model, down = build_formula(network, workload, ~np.isin(range(network.size), at_first)), at_first + later
    for part in *later, repaired:
        bandwidth_model.change(part, False)
    compiled(bandwidth_model.bandwidth)(0, True)
    bandwidth_model.change(repaired, True)
    truth = oracles.bandwidth(topology, set(map(network.name, down)), rate, live)
    assert compiled(bandwidth_model.bandwidth)(0, True) == pytest.approx((*truth, 0), rel=1e-12, abs=1e-12)
