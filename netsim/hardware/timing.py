"""A request cycle is made of steps, in each of which packets move by one hop. This module times a step in ticks.

Packets are routed at tick 0. A round of arbitration follows, and a second one where there are auxiliary links. Each
kind of decision has a tick of its own, so that it sees all the requests whichever process SimPy resumes first.
"""

from collections.abc import Generator
from typing import Any

import simpy

ProcessBody = Generator[simpy.Event, Any, None]

ROUTING = 1
# From the start of a round, when the inputs request their outputs:
BUS_GRANT, LINK_GRANT, MEMORY_GRANT, WITHDRAWAL, ROUND = range(1, 6)
STEP = ROUTING + 2 * ROUND + 1  # by which every process waits for the next step


class TickEnvironment(simpy.Environment):
    """This is the clock of a network. Processes that wait for the same tick share one event, which saves time."""

    def __init__(self) -> None:
        super().__init__()
        self._waits: dict[int, tuple[float, simpy.Event]] = {}  # by length: the latest wait's start and its event

    def ticks(self, count: int) -> simpy.Event:
        """Return an event that comes so many ticks from now, which must be at least one."""
        wait = self._waits.get(count)
        if not wait or wait[0] != self.now:
            wait = self._waits[count] = self.now, self.timeout(count)
        return wait[1]
