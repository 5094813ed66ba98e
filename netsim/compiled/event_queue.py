"""The queue of future events, as a tournament. Unlike a heap it has no branch that a processor could guess wrong."""

import math
from typing import NamedTuple

import numpy as np

from netsim.core.jit import Records, compilable, scratch, select

_NODE = np.dtype([("time", "f8"), ("entry", "i8")])
_STATE = np.dtype([("slots", "i8"), ("size", "i8")])  # those in use, and the power of two that has room for them


@compilable
class EventQueue(NamedTuple):
    """Each slot holds one event, at node 2 × slot. The earlier of two subtrees' events stands at the node between."""

    nodes: Records
    state: Records

    def empty(self) -> None:
        self.nodes[0]["time"], self.state[0]["slots"], self.state[0]["size"] = math.inf, 0, 1

    def earliest(self) -> tuple[float, int]:
        root = self.nodes[self.state[0]["size"] - 1]
        return root["time"], root["entry"]

    def add_slot(self) -> int:
        """It must be filled before the calendar is read."""
        state = self.state[0]
        if state["slots"] == state["size"]:
            for node in range(2 * state["size"], 4 * state["size"] - 1):
                self.nodes[node]["time"] = math.inf
            state["size"] *= 2
        state["slots"] += 1
        return int(state["slots"] - 1)

    def fill(self, slot: int, time: float, entry: int) -> None:
        nodes, size, node, step = self.nodes, self.state[0]["size"], 2 * slot, 1
        nodes[node]["time"], nodes[node]["entry"] = time, entry
        while step < size:
            rival = nodes[node ^ 2 * step]
            entry = select(rival["time"] < time, rival["entry"], entry)
            time, node, step = min(time, rival["time"]), (node | step) & ~(2 * step), 2 * step
            nodes[node]["time"], nodes[node]["entry"] = time, entry


def build_event_queue(slots: int) -> EventQueue:
    """It must be emptied before use. Memory is taken only as far as it fills."""
    return EventQueue(scratch(2 << max(slots - 1, 0).bit_length(), _NODE), scratch(1, _STATE))
