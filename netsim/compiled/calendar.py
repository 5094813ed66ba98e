"""The queue of future events: a binary heap in fixed arrays."""

import math
from typing import NamedTuple

import numpy as np

from netsim.jit import Floats, Ints, compilable


@compilable
class Calendar(NamedTuple):
    times: Floats
    entries: Ints
    length: Ints  # one number

    def earliest(self) -> float:
        return float(self.times[0]) if self.length[0] else math.inf

    def schedule(self, time: float, entry: int) -> None:
        if time < math.inf:
            self.length[0] += 1
            self.sift_up(self.length[0] - 1, time, entry)

    def take_earliest(self) -> int:
        taken: int = self.entries[0]
        self.length[0] -= 1
        last = self.length[0]
        # Sink the hole to a leaf first: the last entry is likely to belong down there.
        hole = 0
        while 2 * hole + 1 < last:
            below = 2 * hole + 1
            below += self.times[below + 1] < self.times[below]
            if below == last:
                break
            self.times[hole], self.entries[hole] = self.times[below], self.entries[below]
            hole = below
        self.sift_up(hole, self.times[last], self.entries[last])
        return taken

    def sift_up(self, hole: int, time: float, entry: int) -> None:
        while hole > 0:
            above = (hole - 1) >> 1
            if self.times[above] <= time:
                break
            self.times[hole], self.entries[hole] = self.times[above], self.entries[above]
            hole = above
        self.times[hole], self.entries[hole] = time, entry


def calendar_for(capacity: int) -> Calendar:
    return Calendar(np.zeros(capacity), np.zeros(capacity, np.int64), np.zeros(1, np.int64))
