"""This module tracks which memories each processor of an indirect network reaches.

Sets of memories are bits: memory m is bit m % 64 of word m // 64. A change is traced back toward the processors
only as far as it makes a difference, and only in the words that it touches.
"""

from typing import NamedTuple

import numpy as np

from netsim.core.errors import check_table_size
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
    """This table holds the memories that each vertex reaches through working vertices. It is updated lazily."""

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

    def change(self, vertex: int, up: bool) -> None:
        """Note that a vertex is now up or down. The table is out of date until `recompute` is called."""
        self.up[vertex] = up
        self.mark_stale(vertex, -1)

    def mark_stale(self, vertex: int, words: int) -> None:
        """Mark some words of a vertex, given as a mask, to be computed again."""
        state = self.state[0]
        state["waiting"] += self.stale[vertex] == 0
        state["top"] = max(state["top"], vertex >> 6)
        self.stale[vertex] |= words
        self.waiting[vertex >> 6] |= 1 << (vertex & 63)

    def recompute(self) -> None:
        """Bring everything up to date with `up`."""
        _propagate(self)

    def word(self, vertex: int, word: int) -> int:
        """Return one word of the memories that a vertex reaches. The vertex must not be a processor."""
        record = self.vertices[vertex]
        return int(self.reach[record["row"] + word]) if record["low"] <= word < record["high"] else 0

    def reaches(self, processor: int, memory: int) -> bool:
        """Return whether a processor reaches a memory."""
        return bool(self.served[processor, memory >> 6] >> (memory & 63) & 1)

    def steps(self) -> int:
        """Return the cost of tracing a change back to every processor."""
        return 50 + len(self.served)


@kernel
def _propagate(reachability: Reachability) -> None:
    """Update the stale vertices from the last to the first, and mark the predecessors of those that change."""
    state = reachability.state[0]
    while state["waiting"]:
        while reachability.waiting[state["top"]] == 0:
            state["top"] -= 1
        bit = highest_bit(reachability.waiting[state["top"]])
        reachability.waiting[state["top"]] ^= 1 << bit
        vertex = 64 * state["top"] + bit
        stale, reachability.stale[vertex] = reachability.stale[vertex], 0
        state["waiting"] -= 1

        record, changed = reachability.vertices[vertex], 0
        while stale:  # run by run of its bits
            stop = highest_bit(stale) + 1
            first = highest_bit(~stale & ~(-2 << (stop - 1))) + 1
            stale &= ~(-1 << first)
            low, high = max(first << reachability.shift, record["low"]), min(stop << reachability.shift, record["high"])
            changed |= _update(reachability, vertex, low, high)
        if changed:
            for arc in range(record["backward"], reachability.vertices[vertex + 1]["backward"]):
                reachability.mark_stale(reachability.predecessors[arc], changed)
    state["top"] = 0


@inlined
def _update(reachability: Reachability, vertex: int, low: int, high: int) -> int:
    """Compute some words of a vertex anew, and return a mask of those that changed."""
    reach, bits, record = reachability.reach, reachability.scratch, reachability.vertices[vertex]
    for word in range(low, high):
        bits[word] = 0
    if reachability.up[vertex] and low < high:
        if vertex >= reachability.first_memory:
            bits[low] = 1 << ((vertex - reachability.first_memory) & 63)
        for arc in range(record["forward"], reachability.vertices[vertex + 1]["forward"]):
            other = reachability.vertices[reachability.successors[arc]]
            row = other["row"]
            for word in range(max(low, other["low"]), min(high, other["high"])):
                bits[word] |= reach[row + word]

    if vertex < len(reachability.served):
        for word in range(low, high):
            reachability.state[0]["pairs"] += count_bits(bits[word]) - count_bits(reachability.served[vertex, word])
            reachability.served[vertex, word] = bits[word]
        return 0
    row, changed = record["row"], 0
    for word in range(low, high):
        changed |= signed(reach[row + word] != bits[word]) << (word >> reachability.shift)
        reach[row + word] = bits[word]
    return changed


def build_reachability(wiring: Wiring, up: Flags, all_failed: Flags) -> Reachability:
    """Build the table, which needs `recompute` before use. Vertices that are up in `all_failed` never fail."""
    vertices, processors = wiring.vertices, wiring.processors
    words = (wiring.memories + 63) // 64
    check_table_size(8 * processors * words, _CONTENTS)

    # A wire that cannot fail adds nothing, so arcs lead past it.
    skipped = all_failed & (wiring.outputs == 1)
    skipped[:processors] = False
    beyond = np.arange(vertices)
    beyond[skipped] = wiring.successors[wiring.first[skipped]]
    while skipped[beyond].any():
        beyond = beyond[beyond]
    tails, heads = wiring.arcs()
    tails, heads = tails[~skipped[tails]], beyond[heads[~skipped[tails]]]

    low, high = _word_ranges(vertices, wiring.memories, tails, heads)
    lengths = np.where(np.arange(vertices) < processors, 0, high - low)
    lengths += 8 * (lengths >= 16)  # rows a power of two apart would crowd each other out of the cache
    check_table_size(8 * (processors * words + int(lengths.sum())), _CONTENTS)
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
    """Return a table of no network. It has the usual type, so no kernel is compiled again for it."""
    arcs, words = indices(np.zeros(0)), np.zeros(0, np.int64)
    tables = np.zeros(0, np.bool_), np.zeros((0, 0), np.int64), words, words, words, words
    return Reachability(frozen(np.zeros(0, _VERTEX)), arcs, arcs, 0, 0, *tables, np.zeros(1, _STATE))


def _as_bits(flags: Flags) -> Ints:
    return np.packbits(np.pad(flags, (0, -len(flags) % 64)), bitorder="little").view("<i8").copy()


def _word_ranges(vertices: int, memories: int, tails: Ints, heads: Ints) -> tuple[Ints, Ints]:
    """Return, for each vertex, the range of words that hold the memories that it reaches with no faults."""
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
    """This structure function is up while enough pairs of a processor and a memory are connected."""

    terminals: KOutOfN  # necessary, and far quicker to ask
    reachability: Reachability
    needed: int

    def change(self, vertex: int, up: bool) -> None:
        """Pass a change on to the working counts and the reachability table."""
        self.terminals.change(vertex, up)
        self.reachability.change(vertex, up)

    def is_up(self) -> bool:
        """Return whether enough pairs are connected, without updating the table if too few terminals work."""
        if not self.terminals.is_up():
            return False
        self.reachability.recompute()
        return bool(self.reachability.state[0]["pairs"] >= self.needed)

    def steps(self) -> int:
        """Return the cost of updating the reachability table."""
        return self.reachability.steps()


@compilable
class ListedPairs(NamedTuple):
    """This structure function is up while each of some processors reaches each of some memories."""

    reachability: Reachability
    processors: Ints
    memories: Ints  # as bits

    def change(self, vertex: int, up: bool) -> None:
        """Pass a change on to the reachability table."""
        self.reachability.change(vertex, up)

    def is_up(self) -> bool:
        """Return whether all the listed pairs are connected."""
        self.reachability.recompute()
        for processor in self.processors:
            for word in range(len(self.memories)):
                if self.memories[word] & ~self.reachability.served[processor, word]:
                    return False
        return True

    def steps(self) -> int:
        """Return the cost of updating the reachability table."""
        return self.reachability.steps()


def build_listed_pairs(reachability: Reachability, processors: Ints, memories: Ints) -> ListedPairs:
    """Build the structure function for these processors and memories, both of which count from 0."""
    wanted = np.zeros(64 * reachability.served.shape[1], np.bool_)
    wanted[memories] = True
    return ListedPairs(reachability, processors, _as_bits(wanted))
