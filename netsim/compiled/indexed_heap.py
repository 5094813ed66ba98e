"""Binary heaps from which an entry can be withdrawn, all in one array."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netsim.core.jit import Indices, Ints, Records, compilable, kernel, scratch, signed

ANONYMOUS = 0  # the slot of all entries that are never withdrawn
_ENTRY = np.dtype([("time", "f8"), ("order", "i8"), ("slot", "i8")])


@compilable
class IndexedHeaps(NamedTuple):
    """Entries come out by time and then by order. Each other slot has at most one, in any of the heaps."""

    entries: Records
    base: Ints  # by heap: its places are counted from 1 after this
    length: Ints  # by heap
    place: Ints  # by slot; 0 if it has no entry
    heap: Indices  # by slot

    def wipe(self) -> None:
        for heap in range(len(self.length)):
            for place in range(1, self.length[heap] + 1):
                self.place[self.entries[self.base[heap] + place]["slot"]] = 0
            self.length[heap] = 0

    def top(self, heap: int) -> tuple[float, int, int]:
        if self.length[heap] == 0:
            return math.inf, 0, ANONYMOUS
        entry = self.entries[self.base[heap] + 1]
        return entry["time"], entry["order"], entry["slot"]

    def put(self, heap: int, time: float, order: int, slot: int) -> None:
        """In place of the slot's entry. An infinite time just withdraws that."""
        _put(self, heap, time, order, slot)

    def drop_top(self, heap: int) -> None:
        _remove(self, heap, 1)


@kernel
def _put(agenda: IndexedHeaps, heap: int, time: float, order: int, slot: int) -> None:
    if slot != ANONYMOUS and agenda.place[slot]:
        _remove(agenda, signed(agenda.heap[slot]), agenda.place[slot])
    if time < math.inf:
        agenda.length[heap] += 1
        agenda.heap[slot] = heap
        _settle(agenda, heap, agenda.length[heap], time, order, slot)


@kernel
def _remove(agenda: IndexedHeaps, heap: int, place: int) -> None:
    last = agenda.entries[agenda.base[heap] + agenda.length[heap]]
    agenda.place[agenda.entries[agenda.base[heap] + place]["slot"]] = 0
    agenda.length[heap] -= 1
    if place <= agenda.length[heap]:
        _settle(agenda, heap, place, last["time"], last["order"], last["slot"])


@kernel
def _settle(agenda: IndexedHeaps, heap: int, hole: int, time: float, order: int, slot: int) -> None:
    """Move a hole up or down until this entry fits it."""
    entries, length = agenda.entries[agenda.base[heap] :], agenda.length[heap]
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
        agenda.place[entries[hole]["slot"]], hole = hole, other
    entry = entries[hole]
    entry["time"], entry["order"], entry["slot"], agenda.place[slot] = time, order, slot, hole


def build_heaps(capacities: Sequence[int], slots: int) -> IndexedHeaps:
    """Memory is taken only as far as it fills."""
    *base, size = np.cumsum([0, *capacities]).tolist()
    by_slot = scratch(slots, np.int64), scratch(slots, np.uint32)
    return IndexedHeaps(scratch(size + 1, _ENTRY), np.array(base), scratch(len(base), np.int64), *by_slot)
