"""The queue of future events: a binary heap in fixed arrays, with its root at 1."""

import math
from typing import NamedTuple

import numpy as np

from netsim.jit import Floats, Ints, compilable, scratch, unsigned


@compilable
class Calendar(NamedTuple):
    times: Floats  # minus infinity stands above the root, and infinity after the last event
    entries: Ints
    length: Ints  # one number

    def empty(self) -> None:
        self.times[0], self.times[1], self.length[0] = -math.inf, math.inf, 0

    def earliest(self) -> float:
        return float(self.times[1])

    def schedule(self, time: float, entry: int) -> None:
        if time < math.inf:
            self.length[0] += 1
            self.times[self.length[0] + 1] = math.inf
            self.sift_up(self.length[0], time, entry)

    def replace_earliest(self, time: float, entry: int) -> None:
        """An infinite time just removes it."""
        times, entries, last = self.times, self.entries, self.length[0]
        if time == math.inf:
            time, entry, times[last] = times[last], entries[last], math.inf
            last = self.length[0] = last - 1
            if last == 0:
                return
        # Sink the hole to a leaf first: a new event is likely to belong down there.
        hole = 1
        while 2 * hole <= last:
            below = 2 * hole + (times[unsigned(2 * hole + 1)] < times[unsigned(2 * hole)])
            self.move(below, hole)
            hole = below
        self.sift_up(hole, time, entry)

    def sift_up(self, hole: int, time: float, entry: int) -> None:
        while time < self.times[unsigned(hole >> 1)]:
            self.move(hole >> 1, hole)
            hole >>= 1
        self.times[unsigned(hole)], self.entries[unsigned(hole)] = time, entry

    def move(self, source: int, target: int) -> None:
        self.times[unsigned(target)] = self.times[unsigned(source)]
        self.entries[unsigned(target)] = self.entries[unsigned(source)]


def calendar_for(capacity: int) -> Calendar:
    """It must be emptied before use. Memory is taken only as far as it fills."""
    return Calendar(scratch(capacity + 2), scratch(capacity + 2, np.int64), scratch(1, np.int64))
