"""The crossbar, the Omega network and the star have the parts and routes of their definitions."""

import itertools

import oracles
import pytest
from example_scenarios import SMALL_NETWORKS
from support import build

INDIRECT = [*SMALL_NETWORKS, {"type": "omega", "size": 8}, {"type": "omega", "size": 9, "radix": 3}]
STARS = [{"type": "star", "leaves": 1}, {"type": "star", "leaves": 4}]


@pytest.mark.parametrize("topology", [*INDIRECT, {"type": "omega", "size": 64, "radix": 4}])
def test_every_request_takes_the_route_of_the_definition(topology):
    network = build(topology)
    wiring = network.wiring
    for processor, memory in itertools.product(*oracles.terminals(topology)):
        path = [processor]
        while wiring.outputs[part := path[-1]]:
            path.append(wiring.successors[wiring.first[part] + memory // wiring.stride[part] % wiring.outputs[part]])
        assert list(map(network.name, path)) == oracles.route(topology, processor, memory)


@pytest.mark.parametrize("topology", INDIRECT + STARS)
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
