"""The failures and repairs of one replication, in order of time: `hardware.Part` for all parts at once."""

from typing import NamedTuple

import numpy as np

from netsim.compiled.calendar import Calendar, calendar_for
from netsim.jit import Ints, Records, compilable, fresh, scratch
from netsim.model.ageing import Ageing
from netsim.model.faults import Faults

_MEMBER = np.dtype([("failures", "i8"), ("down", "?"), ("uncovered", "?"), ("mode", "u1")])
_STATE = np.dtype([("touched", "i8")])


@compilable
class History(NamedTuple):
    """The calendar holds the next change of each member that has failed before, as its number, and the next
    first failure of each cohort, as ~member.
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
            self.calendar.schedule(time, ~member)

    def next_change(self) -> float:
        return self.calendar.earliest()

    def step(self, now: float) -> int:
        """Carry out the first event. Returns the member that changed."""
        member: int = self.calendar.entries[1]
        if member >= 0:
            self.calendar.replace_earliest(self.toggle(member, now), member)
            return member
        time, successor = self.ageing.next_to_fail(self.ageing.cohort[~member])
        self.calendar.replace_earliest(time, ~successor)
        self.calendar.schedule(self.toggle(~member, now), ~member)
        return ~member

    def toggle(self, member: int, now: float) -> float:
        """Fail or repair a member. Returns when its next change is due."""
        record = self.members[member]
        record["down"] = not record["down"]
        if record["down"]:
            if record["failures"] == 0:
                self.touched[self.state[0]["touched"]] = member
                self.state[0]["touched"] += 1
            record["failures"] += 1
            covered, record["mode"] = self.ageing.manner(member, record["failures"])
            record["uncovered"] = not covered
            return now + self.ageing.repair_time(member, record["failures"], now)
        return now + self.ageing.lifetime_after(member, record["failures"], now)


def history_of(faults: Faults) -> History:
    members = len(faults.ageing.part)
    calendar = calendar_for(members + len(faults.cohorts))
    return History(
        fresh(faults.ageing),
        calendar,
        scratch(members, _MEMBER),
        scratch(members, np.int64),
        scratch(1, _STATE),
    )
