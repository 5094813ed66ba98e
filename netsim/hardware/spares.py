"""Spare parts are kept under a one-for-one (base-stock) policy: each that is requested is ordered again."""

from collections.abc import Callable

import simpy
from simpy.resources.container import ContainerGet
from simpy.resources.resource import SortedQueue

from netsim.hardware.environment import PriorityEnvironment
from netsim.hardware.timing import ProcessBody
from netsim.model.failures.maintenance_tables import DELIVERY


class SparePool(simpy.Container):
    """A pool holds the spares of one stock, and gives them to the waiting repairs by priority."""

    GetQueue = SortedQueue

    def __init__(self, env: PriorityEnvironment, spares: int, lead_time: Callable[[int], float]) -> None:
        super().__init__(env, init=spares)
        self.env, self.lead_time = env, lead_time  # of an order with so many before it
        self.orders = 0
        self.surplus = 0  # ordered for repairs that were called off

    def fetch(self, priority: int) -> ProcessBody:
        """Order a spare to restock the pool, and wait until one is on hand."""
        if self.surplus:
            self.surplus -= 1
        else:
            self.env.process(self.deliver(self.lead_time(self.orders)))
            self.orders += 1
        request = SpareRequest(self, priority)
        try:
            yield request
        except simpy.Interrupt:
            request.cancel()
            self.surplus += 1
            raise

    def deliver(self, lead_time: float) -> ProcessBody:
        """Add a spare to the pool after its lead time."""
        yield self.env.after(lead_time, DELIVERY)
        yield self.put(1)


class SpareRequest(ContainerGet):
    """This is a request for one spare. The lowest priority is served first."""

    def __init__(self, pool: SparePool, priority: int) -> None:
        self.key = priority
        super().__init__(pool, 1)
