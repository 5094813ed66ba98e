"""An arbiter settles the contention for a link or a memory."""

from collections.abc import Generator
from typing import TYPE_CHECKING, Any

import simpy

from netsim.hardware.input_unit import InputUnit

if TYPE_CHECKING:
    from netsim.hardware.network import SimpyNetwork


class Arbiter:
    """A random arbiter grants its resource once in a cycle, to the request that drew the highest priority."""

    def __init__(self, network: "SimpyNetwork", delay: int) -> None:
        self.network, self.delay = network, delay  # in ticks, for the rival requests to arrive
        self.requests: dict[int, InputUnit] = {}  # by priority
        self.requested = network.env.event()
        self.busy_in = -1  # a cycle

    @property
    def is_free(self) -> bool:
        """Return whether the resource has yet to be used in this cycle."""
        return self.busy_in != self.network.cycle_id

    def mark_busy(self) -> None:
        """Refuse all further requests in this cycle."""
        self.busy_in = self.network.cycle_id

    def request(self, sender: InputUnit, priority: int) -> None:
        """Ask for the resource. A request that is not granted lapses."""
        if self.is_free:
            self.requests[priority] = sender
            if not self.requested.triggered:
                self.requested.succeed()

    def grant(self) -> Generator[simpy.Event, Any, InputUnit]:
        """Wait for requests, and return the sender that wins."""
        while True:
            yield self.requested
            yield self.network.env.ticks(self.delay)
            requests, self.requests, self.requested = self.requests, {}, self.network.env.event()
            if requests:
                return requests[max(requests)]
