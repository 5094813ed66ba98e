"""This structure function is up while a short enough path joins two nodes."""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, Indices, Ints, compilable, indices, kernel
from netsim.model.structure_functions.restricted import Restricted
from netsim.network.connectivity.structure_function import DOWN, UNKNOWN, UP
from netsim.network.paths import ShortestPathSubgraph


@compilable
class BoundedLengthPath(NamedTuple):
    """This structure function looks for a working path of at most `length` links in a shortest-path subgraph.

    A path that was found stands until a part on it fails, so most changes need no search.
    """

    source: int
    target: int
    length: int
    to_target: Indices  # by node: its distance from the target
    first: Indices  # by node: where its arcs start
    tails: Indices
    heads: Indices
    links: Indices
    up: Flags
    found_by: Ints  # by part: the last search whose path it was on
    depth: Ints  # by node, and -1 between searches
    entered_by: Ints  # by node: an arc
    queue: Ints
    state: Ints  # the system state, and the number of searches

    def change(self, vertex: int, up: bool) -> None:
        """Note a change, and forget the system state after a failure on the path or a repair while there is none."""
        self.up[vertex] = up
        if self.state[0] == (DOWN if up else UP) and (up or self.found_by[vertex] == self.state[1]):
            self.state[0] = UNKNOWN

    def is_up(self) -> bool:
        """Return whether there is such a path, and search only if that is not known."""
        if self.state[0] == UNKNOWN:
            self.state[1] += 1
            self.state[0] = UP if _search(self) else DOWN
        return bool(self.state[0] == UP)

    def steps(self) -> int:
        """Return the rough mean cost of a change and an evaluation, in inner-loop steps."""
        return 10 * self.length


@kernel
def _search(path: BoundedLengthPath) -> bool:
    """Search breadth first, leaving out the nodes too far from the target, and mark the path if there is one."""
    depth, queue = path.depth, path.queue
    queue[0], depth[path.source] = path.source, 0
    head, tail = 0, 1
    while head < tail and depth[path.target] < 0 and path.up[path.source]:
        node = queue[head]
        head += 1
        for arc in range(path.first[node], path.first[node + 1]):
            other = path.heads[arc]
            usable = depth[other] < 0 and path.up[other] and path.up[path.links[arc]]
            if usable and depth[node] + 1 + path.to_target[other] <= path.length:
                depth[other], path.entered_by[other], queue[tail] = depth[node] + 1, arc, other
                tail += 1

    found = depth[path.target] >= 0
    node = path.target
    path.found_by[path.source] = path.state[1]
    while found and node != path.source:
        arc = path.entered_by[node]
        path.found_by[node] = path.found_by[path.links[arc]] = path.state[1]
        node = path.tails[arc]
    for index in range(tail):
        depth[queue[index]] = -1
    return bool(found)


def build_bounded_length_path(subgraph: ShortestPathSubgraph, up: Flags) -> Restricted:
    """Build the structure function of a shortest-path subgraph. `up` has the flags of the whole network."""
    nodes = len(subgraph.to_target)
    first = np.searchsorted(subgraph.tails, np.arange(nodes + 1))
    path = BoundedLengthPath(
        *(subgraph.source, subgraph.target, subgraph.length, indices(subgraph.to_target), indices(first)),
        *(indices(subgraph.tails), indices(subgraph.heads), indices(subgraph.links), up[subgraph.parts]),
        np.zeros(len(subgraph.parts), np.int64),
        np.full(nodes, -1),
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.int64),
        np.array([UNKNOWN, 0]),
    )
    return Restricted(indices(subgraph.parts), path)
