"""Whether a short enough path joins two nodes. A path that was found stands until a fault touches it."""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, Indices, Ints, compilable, indices, kernel
from netsim.model.structure_functions.restricted import Only
from netsim.network.connectivity.structure_function import FAILS, HOLDS, OPEN
from netsim.network.paths import Corridor


@compilable
class ShortPath(NamedTuple):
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
        if self.state[0] == (FAILS if up else HOLDS) and (up or self.found_by[part] == self.state[1]):
            self.state[0] = OPEN

    def holds(self) -> bool:
        if self.state[0] == OPEN:
            self.state[1] += 1
            self.state[0] = HOLDS if _search(self) else FAILS
        return bool(self.state[0] == HOLDS)

    def steps(self) -> int:
        return 10 * self.length


@kernel
def _search(rule: ShortPath) -> bool:
    """Breadth first, leaving out what is too far from the target."""
    depth, queue = rule.depth, rule.queue
    queue[0], depth[rule.source] = rule.source, 0
    head, tail = 0, 1
    while head < tail and depth[rule.target] < 0 and rule.up[rule.source]:
        node = queue[head]
        head += 1
        for arc in range(rule.first[node], rule.first[node + 1]):
            other = rule.heads[arc]
            usable = depth[other] < 0 and rule.up[other] and rule.up[rule.links[arc]]
            if usable and depth[node] + 1 + rule.to_go[other] <= rule.length:
                depth[other], rule.entered_by[other], queue[tail] = depth[node] + 1, arc, other
                tail += 1

    found = depth[rule.target] >= 0
    node = rule.target
    rule.found_by[rule.source] = rule.state[1]
    while found and node != rule.source:
        arc = rule.entered_by[node]
        rule.found_by[node] = rule.found_by[rule.links[arc]] = rule.state[1]
        node = rule.tails[arc]
    for place in range(tail):
        depth[queue[place]] = -1
    return bool(found)


def short_path(way: Corridor, up: Flags) -> Only:
    nodes = len(way.to_go)
    first = np.searchsorted(way.tails, np.arange(nodes + 1))
    rule = ShortPath(
        *(way.source, way.target, way.length, indices(way.to_go), indices(first)),
        *(indices(way.tails), indices(way.heads), indices(way.links), up[way.parts]),
        np.zeros(len(way.parts), np.int64),
        np.full(nodes, -1),
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.int64),
        np.array([OPEN, 0]),
    )
    return Only(indices(way.parts), rule)
