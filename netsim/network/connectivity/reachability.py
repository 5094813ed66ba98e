"""Which memories each processor of a switched network reaches.

Sets of memories are bits: memory m is bit m % 64 of word m // 64. A change is traced back toward the processors
only as far as it makes a difference, and only in the words that it touches.
"""

from typing import NamedTuple

import numpy as np

from netsim.core.errors import check_table
from netsim.core.jit import (
    Flags,
    Indices,
    Ints,
    Records,
    compilable,
    count_bits,
    frozen,
    highest_bit,
    indices,
    inlined,
    kernel,
    signed,
)
from netsim.core.ragged import group_by_key
from netsim.network.connectivity.k_out_of_n import KOutOfN
from netsim.network.wiring import Wiring

_CONTENTS = "which part reaches which memory"
_STATE = np.dtype([("pairs", "i8"), ("waiting", "i8"), ("top", "i8")])
# With no faults a vertex reaches nothing outside words `low` up to `high`, and word w is `reach[row + w]`. Its arcs
# run from `forward` and `backward` up to those of the next vertex.
_VERTEX = np.dtype([("low", "i4"), ("high", "i4"), ("row", "i4"), ("forward", "u4"), ("backward", "u4")])


@compilable
class Reachability(NamedTuple):
    vertices: Records  # and one more
    successors: Indices
    predecessors: Indices
    first_memory: int
    shift: int  # from the number of a word to its bit in `stale`
    up: Flags
    served: Ints  # a full row for each processor
    reach: Ints  # the rows of the other vertices
    scratch: Ints  # one full row
    stale: Ints  # by vertex: a mask of the words to look at again
    waiting: Ints  # a bit for each vertex with any
    state: Records

    def change(self, part: int, up: bool) -> None:
        self.up[part] = up
        self.postpone(part, -1)

    def postpone(self, vertex: int, words: int) -> None:
        state = self.state[0]
        state["waiting"] += self.stale[vertex] == 0
        state["top"] = max(state["top"], vertex >> 6)
        self.stale[vertex] |= words
        self.waiting[vertex >> 6] |= 1 << (vertex & 63)

    def recompute(self) -> None:
        """Bring everything up to date with `up`."""
        _retrace(self)

    def word(self, vertex: int, word: int) -> int:
        """For a vertex that is no processor."""
        own = self.vertices[vertex]
        return int(self.reach[own["row"] + word]) if own["low"] <= word < own["high"] else 0

    def reaches(self, processor: int, memory: int) -> bool:
        return bool(self.served[processor, memory >> 6] >> (memory & 63) & 1)

    def steps(self) -> int:
        return 50 + len(self.served)


@kernel
def _retrace(routes: Reachability) -> None:
    state = routes.state[0]
    while state["waiting"]:
        while routes.waiting[state["top"]] == 0:
            state["top"] -= 1
        place = highest_bit(routes.waiting[state["top"]])
        routes.waiting[state["top"]] ^= 1 << place
        vertex = 64 * state["top"] + place
        stale, routes.stale[vertex] = routes.stale[vertex], 0
        state["waiting"] -= 1

        own, changed = routes.vertices[vertex], 0
        while stale:  # run by run of its bits
            stop = highest_bit(stale) + 1
            first = highest_bit(~stale & ~(-2 << (stop - 1))) + 1
            stale &= ~(-1 << first)
            low, high = max(first << routes.shift, own["low"]), min(stop << routes.shift, own["high"])
            changed |= _update(routes, vertex, low, high)
        if changed:
            for arc in range(own["backward"], routes.vertices[vertex + 1]["backward"]):
                routes.postpone(routes.predecessors[arc], changed)
    state["top"] = 0


@inlined
def _update(routes: Reachability, vertex: int, low: int, high: int) -> int:
    """Work out some words of a vertex anew. Returns a mask of those that changed."""
    reach, bits, own = routes.reach, routes.scratch, routes.vertices[vertex]
    for word in range(low, high):
        bits[word] = 0
    if routes.up[vertex] and low < high:
        if vertex >= routes.first_memory:
            bits[low] = 1 << ((vertex - routes.first_memory) & 63)
        for arc in range(own["forward"], routes.vertices[vertex + 1]["forward"]):
            other = routes.vertices[routes.successors[arc]]
            row = other["row"]
            for word in range(max(low, other["low"]), min(high, other["high"])):
                bits[word] |= reach[row + word]

    if vertex < len(routes.served):
        for word in range(low, high):
            routes.state[0]["pairs"] += count_bits(bits[word]) - count_bits(routes.served[vertex, word])
            routes.served[vertex, word] = bits[word]
        return 0
    row, changed = own["row"], 0
    for word in range(low, high):
        changed |= signed(reach[row + word] != bits[word]) << (word >> routes.shift)
        reach[row + word] = bits[word]
    return changed


def build_reachability(wiring: Wiring, up: Flags, all_failed: Flags) -> Reachability:
    vertices, processors = wiring.vertices, wiring.processors
    words = (wiring.memories + 63) // 64
    check_table(8 * processors * words, _CONTENTS)

    # A wire that cannot fail adds nothing, so arcs lead past it.
    skipped = all_failed & (wiring.outputs == 1)
    skipped[:processors] = False
    beyond = np.arange(vertices)
    beyond[skipped] = wiring.successors[wiring.first[skipped]]
    while skipped[beyond].any():
        beyond = beyond[beyond]
    tails, heads = wiring.arcs()
    tails, heads = tails[~skipped[tails]], beyond[heads[~skipped[tails]]]

    low, high = _spans(vertices, wiring.memories, tails, heads)
    lengths = np.where(np.arange(vertices) < processors, 0, high - low)
    lengths += 8 * (lengths >= 16)  # rows a power of two apart would crowd each other out of the cache
    check_table(8 * (processors * words + int(lengths.sum())), _CONTENTS)
    waiting = _as_bits(~skipped)
    table = np.zeros(vertices + 1, _VERTEX)
    table["low"][:-1], table["high"][:-1], table["row"][:-1] = low, high, lengths.cumsum() - lengths - low
    table["forward"], _ = group_by_key(tails, vertices)
    table["backward"], by_head = group_by_key(heads, vertices)
    return Reachability(
        frozen(table),
        indices(heads),
        indices(tails[by_head]),
        wiring.first_memory,
        ((words - 1) // 64).bit_length(),
        up.copy(),
        np.zeros((processors, words), np.int64),
        np.zeros(lengths.sum(), np.int64),
        np.zeros(words, np.int64),
        np.where(skipped, 0, -1),
        waiting,
        np.array([(0, np.count_nonzero(~skipped), len(waiting) - 1)], _STATE),
    )


def empty_reachability() -> Reachability:
    """Of no network, but of the same type, which spares a kernel from being compiled again."""
    arcs, words = indices(np.zeros(0)), np.zeros(0, np.int64)
    tables = np.zeros(0, np.bool_), np.zeros((0, 0), np.int64), words, words, words, words
    return Reachability(frozen(np.zeros(0, _VERTEX)), arcs, arcs, 0, 0, *tables, np.zeros(1, _STATE))


def _as_bits(flags: Flags) -> Ints:
    return np.packbits(np.pad(flags, (0, -len(flags) % 64)), bitorder="little").view("<i8").copy()


def _spans(vertices: int, memories: int, tails: Ints, heads: Ints) -> tuple[Ints, Ints]:
    low, high = np.full(vertices, memories), np.zeros(vertices, np.int64)
    low[-memories:] = np.arange(memories) // 64
    high[-memories:] = low[-memories:] + 1
    moved = high > 0
    while len(arcs := np.flatnonzero(moved[heads])):
        before = high - low
        np.minimum.at(low, tails[arcs], low[heads[arcs]])
        np.maximum.at(high, tails[arcs], high[heads[arcs]])
        moved = high - low != before
    return np.minimum(low, high), high


@compilable
class ConnectedPairs(NamedTuple):
    """Holds while enough pairs of a processor and a memory are connected."""

    ends: KOutOfN  # necessary, and far quicker to ask
    routes: Reachability
    needed: int

    def change(self, part: int, up: bool) -> None:
        self.ends.change(part, up)
        self.routes.change(part, up)

    def is_up(self) -> bool:
        if not self.ends.is_up():
            return False
        self.routes.recompute()
        return bool(self.routes.state[0]["pairs"] >= self.needed)

    def steps(self) -> int:
        return self.routes.steps()


@compilable
class ListedPairs(NamedTuple):
    """Holds while each of some processors reaches each of some memories."""

    routes: Reachability
    processors: Ints
    memories: Ints  # as bits

    def change(self, part: int, up: bool) -> None:
        self.routes.change(part, up)

    def is_up(self) -> bool:
        self.routes.recompute()
        for processor in self.processors:
            for word in range(len(self.memories)):
                if self.memories[word] & ~self.routes.served[processor, word]:
                    return False
        return True

    def steps(self) -> int:
        return self.routes.steps()


def build_listed_pairs(routes: Reachability, processors: Ints, memories: Ints) -> ListedPairs:
    wanted = np.zeros(64 * routes.served.shape[1], np.bool_)
    wanted[memories] = True
    return ListedPairs(routes, processors, _as_bits(wanted))
