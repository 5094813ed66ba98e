"""This module decides whether enough processors all reach the same memories, when faults disconnect single pairs.

That is a search for a biclique of a given size, which is hard in general. Counting settles most states, a
solution stands until a fault touches it, and branch and bound decides the rest.
"""

from typing import NamedTuple

import numpy as np

from netsim.core import limits
from netsim.core.errors import LimitExceeded
from netsim.core.jit import Flags, Ints, Records, compilable, count_bits, inlined, kernel, signed
from netsim.network.connectivity.k_out_of_n import KOutOfN
from netsim.network.connectivity.reachability import Reachability
from netsim.network.connectivity.structure_function import DOWN, UNKNOWN, UP

_KEPT = 2**62
_STATE = np.dtype([("system_state", "i8"), ("inner_faults", "i8")])


class SearchLimit(LimitExceeded):
    """This error says that the branch-and-bound search took more steps than it may."""

    key = "criterion"

    def __str__(self) -> str:
        return (
            f"the search for processors that reach the same memories passed its limit of "
            f"{limits.SEARCH_STEPS:,} steps; ask for more processors or fewer, or use a smaller network"
        )


class Search(NamedTuple):
    """This is the stack of the branch-and-bound search. Each level has kept one more processor, its pivot."""

    memories: Ints  # by level: the memories still in the running, as bits; the last row is scratch
    pivot: Ints  # by level
    dropped: Ints  # by processor: the level that ruled it out, or _KEPT
    max_steps: int


@compilable
class MutualAccess(NamedTuple):
    """This structure function is up while enough processors all reach the same set of enough memories."""

    terminals: KOutOfN  # necessary, and with no inner fault sufficient
    reachability: Reachability
    search: Search
    inner: Flags  # by vertex
    in_solution: Flags
    state: Records

    def change(self, vertex: int, up: bool) -> None:
        """Pass a change on, and forget the system state if the change could alter it."""
        state = self.state[0]
        self.terminals.change(vertex, up)
        self.reachability.change(vertex, up)
        if self.inner[vertex]:
            state["inner_faults"] += -1 if up else 1
        if state["system_state"] == (DOWN if up else UP) and (up or self.in_solution[vertex]):
            state["system_state"] = UNKNOWN

    def is_up(self) -> bool:
        """Return the system state, and search only if neither the counts nor the last search settle it."""
        state = self.state[0]
        if not self.terminals.is_up():
            return False
        if state["inner_faults"] == 0:
            return True
        if state["system_state"] == UNKNOWN:
            found = _solve(
                self.reachability, self.search, self.in_solution, self.terminals.needed[0], self.terminals.needed[1]
            )
            state["system_state"] = UP if found else DOWN
        return bool(state["system_state"] == UP)

    def steps(self) -> int:
        """Return the cost of one pass over the vertices and the processors' rows."""
        return self.reachability.served.size + len(self.inner)


def build_mutual_access(
    working: KOutOfN, reachability: Reachability, inner: Flags, joins_all_pairs: bool
) -> MutualAccess:
    """Build the search. A wiring that leaves some pairs apart even with no faults counts as one inner fault."""
    (processors, words), up = reachability.served.shape, reachability.up
    levels = min(processors, len(up) - reachability.first_memory) + 2
    search = Search(
        np.zeros((levels, words), np.int64),
        np.zeros(levels, np.int64),
        np.zeros(processors, np.int64),
        limits.SEARCH_STEPS,
    )
    state = np.array([(UNKNOWN, np.count_nonzero(~up[inner]) + (not joins_all_pairs))], _STATE)
    return MutualAccess(working, reachability, search, inner, np.zeros_like(up), state)


@kernel
def _solve(reachability: Reachability, search: Search, in_solution: Flags, processors: int, memories: int) -> bool:
    """Return whether so many processors all reach the same so many memories, and mark a solution if they do."""
    reachability.recompute()
    reach, stack, dropped = reachability.served, search.memories, search.dropped
    for processor in range(len(dropped)):
        dropped[processor] = _KEPT
    for word in range(reach.shape[1]):
        stack[0, word] = -1

    level = 0
    for _ in range(search.max_steps):
        candidates, pivot = _prune(reach, search, level, memories)
        width = _overlap(stack, level, stack, level)
        complete = 0
        for processor in range(len(dropped)):
            complete += dropped[processor] == _KEPT and _overlap(reach, processor, stack, level) == width
        if complete >= processors:
            _mark_solution(reachability, search, level, in_solution, processors, memories)
            return True

        # Each pair that cannot connect costs a processor or a memory, so a matching of them bounds the loss.
        if candidates >= processors and _match(reach, search, level) <= candidates - processors + width - memories:
            search.pivot[level] = pivot
            for word in range(reach.shape[1]):
                stack[level + 1, word] = stack[level, word] & reach[pivot, word]
            level += 1
        elif level == 0:
            return False
        else:
            level -= 1
            _drop_pivot(reach, search, level)
    raise SearchLimit


@inlined
def _overlap(rows: Ints, row: int, others: Ints, other: int) -> int:
    bits = 0
    for word in range(rows.shape[1]):
        bits += count_bits(rows[row, word] & others[other, word])
    return bits


@inlined
def _prune(reach: Ints, search: Search, level: int, needed: int) -> tuple[int, int]:
    """Rule out processors that reach too few memories, and memories that none of the rest reach.

    Return how many processors are left, and the one that reaches fewest.
    """
    stack = search.memories
    for word in range(reach.shape[1]):
        stack[-1, word] = 0
    candidates, pivot, fewest = 0, 0, _KEPT
    for processor in range(len(search.dropped)):
        if search.dropped[processor] == _KEPT:
            reached = _overlap(reach, processor, stack, level)
            if reached < needed:
                search.dropped[processor] = level
                continue
            candidates += 1
            if reached < fewest:
                pivot, fewest = processor, reached
            for word in range(reach.shape[1]):
                stack[-1, word] |= reach[processor, word]
    for word in range(reach.shape[1]):
        stack[level, word] &= stack[-1, word]
    return candidates, pivot


@inlined
def _match(reach: Ints, search: Search, level: int) -> int:
    """Return the size of a greedy matching of processors to memories that they do not reach."""
    stack = search.memories
    for word in range(reach.shape[1]):
        stack[-1, word] = stack[level, word]
    pairs = 0
    for processor in range(len(search.dropped)):
        if search.dropped[processor] == _KEPT:
            for word in range(reach.shape[1]):
                missed = stack[-1, word] & ~reach[processor, word]
                if missed:
                    stack[-1, word] ^= _lowest_bit(missed)
                    pairs += 1
                    break
    return pairs


@inlined
def _lowest_bit(word: int) -> int:
    return signed(np.uint64(word) & (~np.uint64(word) + np.uint64(1)))


@inlined
def _drop_pivot(reach: Ints, search: Search, level: int) -> None:
    """Rule out a pivot that led to no solution, and with it each processor that reaches only what it does."""
    for processor in range(len(search.dropped)):
        if search.dropped[processor] > level:
            reached = _overlap(reach, processor, search.memories, level)
            within = _overlap(reach, processor, search.memories, level + 1)
            search.dropped[processor] = level if within == reached else _KEPT


@inlined
def _mark_solution(
    reachability: Reachability, search: Search, level: int, marked: Flags, processors: int, memories: int
) -> None:
    """Mark the vertices on the paths of a solution that is no larger than needed, and so is seldom touched."""
    vertices, reach, stack = reachability.vertices, reachability.served, search.memories
    width = _overlap(stack, level, stack, level)
    for part in range(len(marked)):
        marked[part] = part < len(reach) and processors > 0 and _overlap(reach, part, stack, level) == width
        processors -= marked[part]
    for word in range(reach.shape[1]):
        while width > memories and stack[level, word]:
            stack[level, word] ^= _lowest_bit(stack[level, word])
            width -= 1
    for part in range(len(marked)):
        if marked[part]:
            for arc in range(vertices[part]["forward"], vertices[part + 1]["forward"]):
                successor = reachability.successors[arc]
                for word in range(vertices[successor]["low"], vertices[successor]["high"]):
                    marked[successor] |= reachability.word(successor, word) & stack[level, word] != 0
