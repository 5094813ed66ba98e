"""This module keeps several indexed binary heaps, from which any entry can be withdrawn, in one array."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netsim.core.jit import Indices, Ints, Records, compilable, kernel, scratch, signed

ANONYMOUS = 0  # the slot of all entries that are never withdrawn
_ENTRY = np.dtype([("time", "f8"), ("order", "i8"), ("slot", "i8")])


@compilable
class IndexedHeaps(NamedTuple):
    """These heaps give out their entries by time, and then by order.

    Each slot except `ANONYMOUS` has at most one entry, in any of the heaps.
    """

    entries: Records
    base: Ints  # by heap: its positions are counted from 1 after this
    length: Ints  # by heap
    position: Ints  # by slot; 0 if it has no entry
    heap: Indices  # by slot

    def clear(self) -> None:
        """Empty all heaps."""
        for heap in range(len(self.length)):
            for position in range(1, self.length[heap] + 1):
                self.position[self.entries[self.base[heap] + position]["slot"]] = 0
            self.length[heap] = 0

    def top(self, heap: int) -> tuple[float, int, int]:
        """Return the time, order and slot of a heap's first entry. The time is infinite if the heap is empty."""
        if self.length[heap] == 0:
            return math.inf, 0, ANONYMOUS
        entry = self.entries[self.base[heap] + 1]
        return entry["time"], entry["order"], entry["slot"]

    def put(self, heap: int, time: float, order: int, slot: int) -> None:
        """Insert an entry, which replaces any that the slot has. An infinite time only withdraws that one."""
        _put(self, heap, time, order, slot)

    def remove_top(self, heap: int) -> None:
        """Remove the first entry of a heap."""
        _remove(self, heap, 1)


@kernel
def _put(heaps: IndexedHeaps, heap: int, time: float, order: int, slot: int) -> None:
    if slot != ANONYMOUS and heaps.position[slot]:
        _remove(heaps, signed(heaps.heap[slot]), heaps.position[slot])
    if time < math.inf:
        heaps.length[heap] += 1
        heaps.heap[slot] = heap
        _sift(heaps, heap, heaps.length[heap], time, order, slot)


@kernel
def _remove(heaps: IndexedHeaps, heap: int, position: int) -> None:
    last = heaps.entries[heaps.base[heap] + heaps.length[heap]]
    heaps.position[heaps.entries[heaps.base[heap] + position]["slot"]] = 0
    heaps.length[heap] -= 1
    if position <= heaps.length[heap]:
        _sift(heaps, heap, position, last["time"], last["order"], last["slot"])


@kernel
def _sift(heaps: IndexedHeaps, heap: int, hole: int, time: float, order: int, slot: int) -> None:
    """Move a hole up or down until this entry fits it."""
    entries, length = heaps.entries[heaps.base[heap] :], heaps.length[heap]
    while True:
        other = hole >> 1
        if hole == 1 or (entries[other]["time"], entries[other]["order"]) <= (time, order):
            other = 2 * hole
            if other < length:
                left, right = entries[other], entries[other + 1]
                other += (right["time"], right["order"]) < (left["time"], left["order"])
            if other > length or (time, order) <= (entries[other]["time"], entries[other]["order"]):
                break
        entries[hole] = entries[other]
        heaps.position[entries[hole]["slot"]], hole = hole, other
    entry = entries[hole]
    entry["time"], entry["order"], entry["slot"], heaps.position[slot] = time, order, slot, hole


def build_heaps(capacities: Sequence[int], slots: int) -> IndexedHeaps:
    """Build an empty heap of each capacity. They take memory only as far as they fill."""
    *base, size = np.cumsum([0, *capacities]).tolist()
    by_slot = scratch(slots, np.int64), scratch(slots, np.uint32)
    return IndexedHeaps(scratch(size + 1, _ENTRY), np.array(base), scratch(len(base), np.int64), *by_slot)
