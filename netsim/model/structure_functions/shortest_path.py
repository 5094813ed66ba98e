"""Whether a short enough path joins two nodes. A path that was found stands until a fault touches it."""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, Indices, Ints, compilable, indices, kernel
from netsim.model.structure_functions.restricted import Restricted
from netsim.network.connectivity.structure_function import DOWN, UNKNOWN, UP
from netsim.network.paths import ShortestPathSubgraph


@compilable
class BoundedLengthPath(NamedTuple):
    source: int
    target: int
    length: int
    to_go: Indices
    first: Indices  # by node: its arcs
    tails: Indices
    heads: Indices
    links: Indices
    up: Flags
    found_by: Ints  # by part: the last search whose path it was on
    depth: Ints  # by node, and -1 between searches
    entered_by: Ints  # by node: an arc
    queue: Ints
    state: Ints  # the verdict, and the number of searches

    def change(self, part: int, up: bool) -> None:
        self.up[part] = up
        if self.state[0] == (DOWN if up else UP) and (up or self.found_by[part] == self.state[1]):
            self.state[0] = UNKNOWN

    def is_up(self) -> bool:
        if self.state[0] == UNKNOWN:
            self.state[1] += 1
            self.state[0] = UP if _search(self) else DOWN
        return bool(self.state[0] == UP)

    def steps(self) -> int:
        return 10 * self.length


@kernel
def _search(structure_function: BoundedLengthPath) -> bool:
    """Breadth first, leaving out what is too far from the target."""
    depth, queue = structure_function.depth, structure_function.queue
    queue[0], depth[structure_function.source] = structure_function.source, 0
    head, tail = 0, 1
    while head < tail and depth[structure_function.target] < 0 and structure_function.up[structure_function.source]:
        node = queue[head]
        head += 1
        for arc in range(structure_function.first[node], structure_function.first[node + 1]):
            other = structure_function.heads[arc]
            usable = (
                depth[other] < 0
                and structure_function.up[other]
                and structure_function.up[structure_function.links[arc]]
            )
            if usable and depth[node] + 1 + structure_function.to_go[other] <= structure_function.length:
                depth[other], structure_function.entered_by[other], queue[tail] = depth[node] + 1, arc, other
                tail += 1

    found = depth[structure_function.target] >= 0
    node = structure_function.target
    structure_function.found_by[structure_function.source] = structure_function.state[1]
    while found and node != structure_function.source:
        arc = structure_function.entered_by[node]
        structure_function.found_by[node] = structure_function.found_by[structure_function.links[arc]] = (
            structure_function.state[1]
        )
        node = structure_function.tails[arc]
    for place in range(tail):
        depth[queue[place]] = -1
    return bool(found)


def build_bounded_length_path(subgraph: ShortestPathSubgraph, up: Flags) -> Restricted:
    nodes = len(subgraph.to_go)
    first = np.searchsorted(subgraph.tails, np.arange(nodes + 1))
    structure_function = BoundedLengthPath(
        *(subgraph.source, subgraph.target, subgraph.length, indices(subgraph.to_go), indices(first)),
        *(indices(subgraph.tails), indices(subgraph.heads), indices(subgraph.links), up[subgraph.parts]),
        np.zeros(len(subgraph.parts), np.int64),
        np.full(nodes, -1),
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.int64),
        np.array([UNKNOWN, 0]),
    )
    return Restricted(indices(subgraph.parts), structure_function)
