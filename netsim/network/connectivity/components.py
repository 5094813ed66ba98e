"""The connected groups of a direct network, kept up to date link by link.

When a link goes out of use, searches start from both its ends and take turns. They soon meet if there is a way
round, and otherwise the smaller side runs out first and becomes a group of its own.
"""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, Ints, Records, compilable, inlined, kernel, signed
from netsim.network.adjacency import Adjacency

_STATE = np.dtype([(name, "i8") for name in ("pairs", "large", "spare", "stamp")])
_SEARCH = np.dtype([(name, "i8") for name in ("head", "tail", "arc")])


@compilable
class ConnectedComponents(NamedTuple):
    """Holds while the `terminals` work and are in one group. With none, while a group has `needed` nodes."""

    graph: Adjacency
    root: int
    needed: int
    terminals: Ints
    up: Flags  # by part
    in_use: Flags  # by link: it works, and so do its ends
    group: Ints  # by node; one that is down has a group to itself
    size: Ints  # by group: the working nodes
    spare: Ints  # a stack of the group numbers not in use
    seen: Ints  # by node: the stamp of the last search that found it
    queue: Ints  # a row for each side
    searches: Records
    state: Records

    def change(self, part: int, up: bool) -> None:
        _change(self, part, up)

    def is_up(self) -> bool:
        for node in self.terminals:
            if not self.up[node] or self.group[node] != self.group[self.terminals[0]]:
                return False
        return bool(self.state[0]["large"] > 0)

    def connectivity(self) -> tuple[int, int]:
        """The nodes joined to the root, and the connected pairs."""
        return self.size[self.group[self.root]], self.state[0]["pairs"]

    def steps(self) -> int:
        return 100


@kernel
def _change(groups: ConnectedComponents, part: int, up: bool) -> None:
    groups.up[part] = up
    graph, nodes = groups.graph, len(groups.group)
    if part >= nodes:
        _review(groups, part - nodes)
        return
    if up:
        _resize(groups, groups.group[part], 1)
    for arc in range(graph.first[part], graph.first[part + 1]):
        _review(groups, signed(graph.link[arc]))
    if not up:
        _resize(groups, groups.group[part], -1)


@inlined
def _resize(groups: ConnectedComponents, group: int, step: int) -> None:
    state, old = groups.state[0], groups.size[group]
    new = groups.size[group] = old + step
    state["pairs"] += (new * (new - 1) - old * (old - 1)) // 2
    state["large"] += int(new >= groups.needed) - int(old >= groups.needed)


@kernel
def _review(groups: ConnectedComponents, link: int) -> None:
    state, one, other = groups.state[0], groups.graph.ends[0, link], groups.graph.ends[1, link]
    usable = groups.up[len(groups.group) + link] and groups.up[one] and groups.up[other]
    if usable == groups.in_use[link]:
        return
    groups.in_use[link] = False
    side = -1 if usable and groups.group[one] == groups.group[other] else _smaller_side(groups, one, other)
    groups.in_use[link] = usable
    if side < 0:
        return

    old, count = groups.group[other if side else one], groups.searches[side]["tail"]
    if usable:
        new = groups.group[one if side else other]
        groups.spare[state["spare"]] = old
        state["spare"] += 1
    else:
        state["spare"] -= 1
        new = groups.spare[state["spare"]]
    for place in range(count):
        groups.group[groups.queue[side, place]] = new
    _resize(groups, old, -count)
    _resize(groups, new, count)


@inlined
def _smaller_side(groups: ConnectedComponents, one: int, other: int) -> int:
    """The side that runs out first, whose nodes are then in its queue, or -1 if the two meet."""
    graph, queue, seen = groups.graph, groups.queue, groups.seen
    groups.state[0]["stamp"] += 2
    stamp = groups.state[0]["stamp"]
    for side in range(2):
        node, search = other if side else one, groups.searches[side]
        queue[side, 0], seen[node] = node, stamp + side
        search["head"], search["tail"], search["arc"] = 0, 1, graph.first[node]
    side = 0
    while True:
        side ^= 1
        search = groups.searches[side]
        arc = search["arc"]
        if arc == graph.first[queue[side, search["head"]] + 1]:
            search["head"] += 1
            if search["head"] == search["tail"]:
                return side
            search["arc"] = graph.first[queue[side, search["head"]]]
            continue
        search["arc"] += 1
        neighbour = graph.neighbour[arc]
        if groups.in_use[graph.link[arc]] and seen[neighbour] != stamp + side:
            if seen[neighbour] >= stamp:
                return -1
            queue[side, search["tail"]], seen[neighbour] = neighbour, stamp + side
            search["tail"] += 1


def build_connected_components(
    graph: Adjacency, root: int, up: Flags, needed: int, terminals: Ints
) -> ConnectedComponents:
    nodes = graph.nodes
    in_use = up[nodes:] & up[graph.ends[0]] & up[graph.ends[1]]
    count, group = graph.label_components(in_use)
    size = np.bincount(group[up[:nodes]], minlength=nodes)
    state = np.array([((size * (size - 1) // 2).sum(), (size >= needed).sum(), nodes - count, 0)], _STATE)
    return ConnectedComponents(
        *(graph, root, needed, terminals, up.copy(), in_use, group, size),
        np.arange(nodes)[::-1].copy(),
        np.zeros(nodes, np.int64),
        np.zeros((2, nodes), np.int64),
        np.zeros(2, _SEARCH),
        state,
    )
