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
    """The calendar has a slot for each cohort, with its next first failure as ~member, and then one for each member
    that has failed and can be repaired, with its next change.
    """

    sampler: FailureSampler
    calendar: EventQueue
    components: Records
    touched: Ints  # the members that have failed
    state: Records

    def start(self, seed: int, replication: int) -> None:
        self.sampler.reseed(seed, replication)
        for place in range(self.state[0]["touched"]):
            record = self.components[self.touched[place]]
            record["failures"], record["down"] = 0, False
        self.calendar.empty()
        self.state[0]["touched"] = 0
        for population in range(len(self.sampler.populations)):
            time, component = self.sampler.next_to_fail(population)
            self.calendar.fill(self.calendar.add_slot(), time, ~component)

    def next_change(self) -> float:
        return self.calendar.earliest()[0]

    def step(self, now: float) -> int:
        """Carry out the first event. Returns the member that changed."""
        component = self.calendar.earliest()[1]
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
            self.calendar.fill(record["slot"], now + delay, component)
        return component

    def draw_successor(self, component: int) -> None:
        """Of one that fails for the first time."""
        population, state = self.sampler.population[component], self.state[0]
        time, successor = self.sampler.next_to_fail(population)
        self.calendar.fill(population, time, ~successor)
        self.touched[state["touched"]], state["touched"] = component, state["touched"] + 1
        self.components[component]["slot"] = self.calendar.add_slot() if self.sampler.can_be_repaired(component) else 0


def build_independent_failures(faults: FaultModel) -> IndependentFailures:
    components = len(faults.sampler.part)
    calendar = build_event_queue(len(faults.populations) + components * faults.has_repairs)
    return IndependentFailures(
        copy_for_worker(faults.sampler),
        calendar,
        scratch(components, _COMPONENT),
        scratch(components, np.int64),
        scratch(1, _STATE),
    )
