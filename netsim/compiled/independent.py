"""The failures and repairs of one replication, in order of time: `hardware.part` for all parts at once."""

from typing import NamedTuple

import numpy as np

from netsim.compiled.event_queue import Calendar, calendar_for
from netsim.core.jit import Ints, Records, compilable, fresh, scratch
from netsim.model.failures.fault_model import Faults
from netsim.model.failures.sampler import Ageing

# `lifetime` is the one that follows the repair under way.
_MEMBER = np.dtype(
    [("failures", "i8"), ("lifetime", "f8"), ("slot", "u4"), ("down", "?"), ("uncovered", "?"), ("mode", "u1")],
    align=True,
)
_STATE = np.dtype([("touched", "i8")])


@compilable
class History(NamedTuple):
    """The calendar has a slot for each cohort, with its next first failure as ~member, and then one for each member
    that has failed and can be repaired, with its next change.
    """

    ageing: Ageing
    calendar: Calendar
    members: Records
    touched: Ints  # the members that have failed
    state: Records

    def start(self, seed: int, replication: int) -> None:
        self.ageing.reseed(seed, replication)
        for place in range(self.state[0]["touched"]):
            record = self.members[self.touched[place]]
            record["failures"], record["down"] = 0, False
        self.calendar.empty()
        self.state[0]["touched"] = 0
        for cohort in range(len(self.ageing.cohorts)):
            time, member = self.ageing.next_to_fail(cohort)
            self.calendar.fill(self.calendar.add_slot(), time, ~member)

    def next_change(self) -> float:
        return self.calendar.earliest()[0]

    def step(self, now: float) -> int:
        """Carry out the first event. Returns the member that changed."""
        member = self.calendar.earliest()[1]
        if member < 0:
            member = ~member
            self.draw_successor(member)
        record = self.members[member]
        record["down"], delay = not record["down"], record["lifetime"]
        if record["down"]:
            record["failures"] += 1
            covered, record["mode"], delay, record["lifetime"] = self.ageing.outage(member, record["failures"], now)
            record["uncovered"] = not covered
        if record["slot"]:
            self.calendar.fill(record["slot"], now + delay, member)
        return member

    def draw_successor(self, member: int) -> None:
        """Of one that fails for the first time."""
        cohort, state = self.ageing.cohort[member], self.state[0]
        time, successor = self.ageing.next_to_fail(cohort)
        self.calendar.fill(cohort, time, ~successor)
        self.touched[state["touched"]], state["touched"] = member, state["touched"] + 1
        self.members[member]["slot"] = self.calendar.add_slot() if self.ageing.can_be_repaired(member) else 0


def history_of(faults: Faults) -> History:
    members = len(faults.ageing.part)
    calendar = calendar_for(len(faults.cohorts) + members * faults.has_repairs)
    return History(
        fresh(faults.ageing), calendar, scratch(members, _MEMBER), scratch(members, np.int64), scratch(1, _STATE)
    )
