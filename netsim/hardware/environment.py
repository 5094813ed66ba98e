"""With maintenance, the order of simultaneous events matters, so the SimPy environment here fixes it."""

import heapq
import math

import simpy
from simpy.events import EventPriority

from netsim.model.failures.maintenance_tables import precedence


class PriorityEnvironment(simpy.Environment):
    """Events at one time come in a fixed order of phases, and not in the order in which they were scheduled."""

    def after(self, delay: float, phase: int, number: int = 0) -> simpy.Event:
        """Return a timeout that is ordered by its phase, and then by its number. An infinite one never comes."""
        event = self.event()
        if delay < math.inf:
            event._ok, event._value = True, None  # as in a Timeout, whose priority cannot be chosen
            self.schedule(event, EventPriority(precedence(phase, number)), delay)
        return event

    def peek(self) -> float:
        """Return the time of the next event. Timeouts of interrupted waits are skipped."""
        while self._queue and self._queue[0][0] > self.now and not self._queue[0][3].callbacks:
            heapq.heappop(self._queue)
        return super().peek()
