"""This module yields the failures and repairs of independent components, in order of time.

`netsim.hardware.component` defines this behaviour as SimPy processes, which Numba cannot compile, so this is a second
copy of it. The draws are shared, and tests hold both to the same history.
"""

from typing import NamedTuple

import numpy as np

from netsim.compiled.event_queue import EventQueue, build_event_queue
from netsim.core.jit import Ints, Records, compilable, copy_for_worker, scratch
from netsim.model.failures.fault_model import FaultModel
from netsim.model.failures.sampler import FailureSampler

# `lifetime` is the one that follows the repair under way.
_COMPONENT = np.dtype(
    [("failures", "i8"), ("lifetime", "f8"), ("slot", "u4"), ("down", "?"), ("uncovered", "?"), ("mode", "u1")],
    align=True,
)
_STATE = np.dtype([("touched", "i8")])


@compilable
class IndependentFailures(NamedTuple):
    """This is the history of components that fail and are repaired independently.

    The event queue has a slot for each population, which holds the next of its first failures as ~component. Then it
    has a slot for each component that has failed and can be repaired, which holds its next change.
    """

    sampler: FailureSampler
    events: EventQueue
    components: Records
    touched: Ints  # the components that have failed
    state: Records

    def start(self, seed: int, replication: int) -> None:
        """Start a replication with all components as good as new."""
        self.sampler.reseed(seed, replication)
        for index in range(self.state[0]["touched"]):
            record = self.components[self.touched[index]]
            record["failures"], record["down"] = 0, False
        self.events.clear()
        self.state[0]["touched"] = 0
        for population in range(len(self.sampler.populations)):
            time, component = self.sampler.next_to_fail(population)
            self.events.schedule(self.events.add_slot(), time, ~component)

    def next_change(self) -> float:
        """Return the time of the next event, which is infinite if there is none."""
        return self.events.earliest()[0]

    def step(self, now: float) -> int:
        """Carry out the earliest event, and return the component that changed."""
        component = self.events.earliest()[1]
        if component < 0:
            component = ~component
            self.draw_successor(component)
        record = self.components[component]
        record["down"], delay = not record["down"], record["lifetime"]
        if record["down"]:
            record["failures"] += 1
            covered, record["mode"], delay, record["lifetime"] = self.sampler.draw_failure_cycle(
                component, record["failures"], now
            )
            record["uncovered"] = not covered
        if record["slot"]:
            self.events.schedule(record["slot"], now + delay, component)
        return component

    def draw_successor(self, component: int) -> None:
        """Schedule the next first failure in the population of a component that now fails for the first time.

        That component gets a slot of its own if it can be repaired.
        """
        population, state = self.sampler.population[component], self.state[0]
        time, successor = self.sampler.next_to_fail(population)
        self.events.schedule(population, time, ~successor)
        self.touched[state["touched"]], state["touched"] = component, state["touched"] + 1
        self.components[component]["slot"] = self.events.add_slot() if self.sampler.can_be_repaired(component) else 0


def build_independent_failures(faults: FaultModel) -> IndependentFailures:
    """Build the history of a fault model that needs no repair facility, for one worker."""
    components = len(faults.sampler.part)
    events = build_event_queue(len(faults.populations) + components * faults.has_repairs)
    return IndependentFailures(
        copy_for_worker(faults.sampler),
        events,
        scratch(components, _COMPONENT),
        scratch(components, np.int64),
        scratch(1, _STATE),
    )
