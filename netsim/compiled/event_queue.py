"""The queue of future events is a tournament tree (Knuth 1973, section 5.4.1).

Unlike a heap, it has no branch that depends on the times, so the CPU has none to mispredict.
"""

import math
from typing import NamedTuple

import numpy as np

from netsim.core.jit import Records, compilable, scratch, select

_NODE = np.dtype([("time", "f8"), ("entry", "i8")])
_STATE = np.dtype([("slots", "i8"), ("size", "i8")])  # the slots in use, and a power of two that holds them


@compilable
class EventQueue(NamedTuple):
    """An event queue holds one event in each slot.

    The event of a slot is at node 2 × slot. The earlier of two subtrees' events stands at the node between them.
    """

    nodes: Records
    state: Records

    def clear(self) -> None:
        """Remove all slots."""
        self.nodes[0]["time"], self.state[0]["slots"], self.state[0]["size"] = math.inf, 0, 1

    def earliest(self) -> tuple[float, int]:
        """Return the time and the entry of the earliest event."""
        root = self.nodes[self.state[0]["size"] - 1]
        return root["time"], root["entry"]

    def add_slot(self) -> int:
        """Return a new slot, in which an event must be scheduled before the queue is read."""
        state = self.state[0]
        if state["slots"] == state["size"]:
            for node in range(2 * state["size"], 4 * state["size"] - 1):
                self.nodes[node]["time"] = math.inf
            state["size"] *= 2
        state["slots"] += 1
        return int(state["slots"] - 1)

    def schedule(self, slot: int, time: float, entry: int) -> None:
        """Replace the event in a slot, and replay the comparisons from there up to the root."""
        nodes, size, node, step = self.nodes, self.state[0]["size"], 2 * slot, 1
        nodes[node]["time"], nodes[node]["entry"] = time, entry
        while step < size:
            sibling = nodes[node ^ 2 * step]
            entry = select(sibling["time"] < time, sibling["entry"], entry)
            time, node, step = min(time, sibling["time"]), (node | step) & ~(2 * step), 2 * step
            nodes[node]["time"], nodes[node]["entry"] = time, entry


def build_event_queue(slots: int) -> EventQueue:
    """Build a queue, which must be cleared before use. It takes memory only as far as it fills."""
    return EventQueue(scratch(2 << max(slots - 1, 0).bit_length(), _NODE), scratch(1, _STATE))
