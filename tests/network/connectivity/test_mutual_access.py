"""The search finds the largest sets of processors and memories that all reach each other."""

import random

import networkx as nx
import numpy as np
import oracles
import pytest
from support import build

from netsim.model.criteria.access import AtLeast
from netsim.model.criteria.base import Conditions


@pytest.mark.parametrize("topology", [{"type": "omega", "size": 16}, {"type": "omega", "size": 128}])
def test_the_largest_square_of_processors_and_memories(topology):
    """The reference lists the maximal bicliques: each is an intersection of the sets that processors reach."""
    network, intact, rng = build(topology), oracles.graph(topology), random.Random(1)
    inner = [part for part in range(network.size) if network.name(part).startswith(("switch/2", "switch/3", "link/2"))]
    for _ in range(6):
        up = np.ones(network.size, bool)
        up[rng.sample(inner, 7)] = False
        working = intact.subgraph(map(network.name, np.flatnonzero(up))).copy()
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
