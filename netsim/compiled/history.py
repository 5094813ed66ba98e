"""The failures and repairs of one replication, in order of time: `hardware.Part` for all parts at once."""

import math
from typing import NamedTuple

import numpy as np

from netsim.compiled.calendar import Calendar, calendar_for
from netsim.jit import Ints, Records, compilable, fresh
from netsim.model.ageing import Ageing
from netsim.model.faults import Faults

NO_CHANGE = -1
_MEMBER = np.dtype([("due", "f8"), ("failures", "i8"), ("down", "?"), ("uncovered", "?"), ("mode", "u1")])
_STATE = np.dtype([("cue", "i8"), ("touched", "i8")])


@compilable
class History(NamedTuple):
    """The calendar holds the next change of each member that has failed before, as its number, and the next
    first failure of each cohort, as ~member. An entry that the script has overtaken stays, and is ignored.
    """

    ageing: Ageing
    script: Records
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
        self.state[0]["cue"] = self.state[0]["touched"] = 0
        for cohort in range(len(self.ageing.cohorts)):
            time, member = self.ageing.next_to_fail(cohort)
            self.calendar.schedule(time, ~member)

    def next_change(self) -> float:
        cue = self.state[0]["cue"]
        scripted: float = self.script[cue]["time"] if cue < len(self.script) else math.inf
        return min(self.calendar.earliest(), scripted)

    def step(self, now: float) -> int:
        """Carry out one event that is due, the script's last. Returns the member that changed, if any."""
        held, calendar = False, self.calendar
        member: int = calendar.entries[1]
        if calendar.earliest() > now:
            cue = self.script[self.state[0]["cue"]]
            self.state[0]["cue"] += 1
            member, held = cue["member"], cue["held"]
            if self.members[member]["down"] != cue["up"]:  # it is as the script wants it already
                if held:
                    self.members[member]["due"] = math.inf
                return NO_CHANGE
        elif member < 0:
            member = ~member
            time, successor = self.ageing.next_to_fail(self.ageing.cohort[member])
            calendar.replace_earliest(time, ~successor)
            if self.members[member]["failures"]:
                return NO_CHANGE
        else:
            current = self.members[member]["due"] == now
            calendar.replace_earliest(self.toggle(member, now, False) if current else math.inf, member)
            return member if current else NO_CHANGE
        calendar.schedule(self.toggle(member, now, held), member)
        return member

    def toggle(self, member: int, now: float, held: bool) -> float:
        """Fail or repair a member. Returns when its next change is due."""
        record = self.members[member]
        record["down"] = not record["down"]
        if record["down"]:
            if record["failures"] == 0:
                self.touched[self.state[0]["touched"]] = member
                self.state[0]["touched"] += 1
            record["failures"] += 1
            record["uncovered"] = not self.ageing.is_covered(member, record["failures"])
            record["mode"] = self.ageing.failure_mode(member, record["failures"])
            delay = math.inf if held else self.ageing.repair_time(member, record["failures"], now)
        else:
            delay = self.ageing.lifetime_after(member, record["failures"], now)
        record["due"] = now + delay
        return now + delay


def history_of(faults: Faults) -> History:
    members = len(faults.ageing.part)
    calendar = calendar_for(members + len(faults.cohorts) + len(faults.script))
    return History(
        fresh(faults.ageing),
        faults.script,
        calendar,
        np.zeros(members, _MEMBER),
        np.empty(members, np.int64),
        np.zeros(1, _STATE),
    )
