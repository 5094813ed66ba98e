"""A history with maintenance, shocks or a script: `hardware.workshop` for all parts at once."""

import math
from typing import NamedTuple

import numpy as np

from netsim.compiled.indexed_heap import ANONYMOUS, Agenda, agenda_for
from netsim.core.jit import Ints, Records, compilable, fresh, scratch, signed
from netsim.core.rng import UPKEEP, replication_key
from netsim.model.failures import maintenance_tables as phases
from netsim.model.failures.fault_model import Faults
from netsim.model.failures.maintenance_tables import NO_STOCK, PHASE_BITS, Upkeep, precedence
from netsim.model.failures.sampler import DELAY, Ageing

NO_CHANGE = -1
_CALENDAR, _FOR_CREWS = 0, 1  # heaps; the queue for stock s is the heap `_FOR_CREWS + s`
_DISPATCH = 1  # a slot; after it each member has one for its life and one for its job
_NO_JOB = 0
_NUMBER_BITS = 28  # of an event's precedence: its member, round, stock or line of the script
_MEMBER = np.dtype(
    [
        ("failures", "i8"),  # with the lives that a renewal cut short
        ("job", "i8"),  # the slot of its group's job
        ("ticket", "i8"),
        ("failed_at", "f8"),
        *((name, "?") for name in ("down", "uncovered", "held", "is_touched", "has_crew")),
        ("mode", "u1"),
    ],
    align=True,
)
# `surplus` counts the spares that were ordered for jobs which the script has since withdrawn.
_STOCK = np.dtype([("level", "i8"), ("orders", "i8"), ("surplus", "i8")])
_STATE = np.dtype([("touched", "i8"), ("key", "i8"), ("jobs", "i8")])


@compilable
class Workshop(NamedTuple):
    """Whatever changes several members only plans their changes, so that each step changes one at most."""

    ageing: Ageing
    upkeep: Upkeep
    script: Records
    agenda: Agenda
    members: Records
    touched: Ints
    stocks: Records
    rounds: Ints  # how often each has come
    timesheet: Records
    state: Records

    def start(self, seed: int, replication: int) -> None:
        state, sheet = self.state[0], self.timesheet[0]
        self.ageing.reseed(seed, replication)
        self.agenda.wipe()
        for place in range(state["touched"]):
            record = self.members[self.touched[place]]
            record["failures"] = record["job"] = 0
            record["down"] = record["held"] = record["is_touched"] = record["has_crew"] = False
        state["touched"], state["jobs"], state["key"] = 0, 0, replication_key(seed, replication, UPKEEP)
        sheet["busy"] = sheet["begun"] = sheet["waited"] = 0.0
        for number, stock in enumerate(self.stocks):
            stock["level"], stock["orders"], stock["surplus"] = self.upkeep.spares[number], 0, 0
        for cohort in range(len(self.ageing.cohorts)):
            self.plan_draw(cohort)
        for number in range(len(self.rounds)):
            self.rounds[number] = 0
            self.plan_round(number, 0.0)
        self.plan_cue(0)

    def next_change(self) -> float:
        return self.agenda.top(_CALENDAR)[0]

    def step(self, now: float) -> int:
        """Carry out the first event. Returns the member that changed, if any."""
        changed, is_due = NO_CHANGE, True
        while True:
            order = self.agenda.top(_CALENDAR)[1]
            phase, number = order >> PHASE_BITS, order & (2**_NUMBER_BITS - 1)
            is_overtaken = phase == phases.DRAW and self.members[number]["failures"] > 0
            if not (is_due or is_overtaken):  # the end of a first life that was cut short is no event
                return changed
            time, is_due = self.next_change(), False
            self.agenda.drop_top(_CALENDAR)
            if phase == phases.DRAW:
                self.plan_draw(signed(self.ageing.cohort[number]))
                if not is_overtaken:
                    self.plan_life(number, time, phases.FAILURE)
            elif phase == phases.FAILURE:
                changed = number
                self.fail(number, now)
            elif phase == phases.RENEWAL:
                changed = number if self.members[number]["down"] else NO_CHANGE
                self.renew(number, now)
            elif phase == phases.SHOCK or phase == phases.REPLACEMENT:
                self.go_round(number, now)
            elif phase == phases.CUE:
                self.obey(number, now)
            else:
                self.advance_jobs(phase, number, now)

    def plan_life(self, member: int, time: float, phase: int) -> None:
        self.plan_in_order(member, time, phase, signed(self.ageing.part[member]))

    def plan_in_order(self, member: int, time: float, phase: int, place: int) -> None:
        """Plan a failure or a renewal. Of those at one time, the one with the lowest place comes first."""
        self.agenda.put(_CALENDAR, time, precedence(phase, place << _NUMBER_BITS | member), 2 * member + 2)

    def plan_draw(self, cohort: int) -> None:
        time, member = self.ageing.next_to_fail(cohort)
        self.agenda.put(_CALENDAR, time, precedence(phases.DRAW, member), ANONYMOUS)

    def plan_round(self, number: int, now: float) -> None:
        time = now + self.upkeep.time_to_round(self.state[0]["key"], number, self.rounds[number], now)
        phase = phases.SHOCK if number < self.upkeep.shocks else phases.REPLACEMENT
        self.agenda.put(_CALENDAR, time, precedence(phase, number), ANONYMOUS)

    def plan_cue(self, number: int) -> None:
        if number < len(self.script):
            self.agenda.put(_CALENDAR, self.script[number]["time"], precedence(phases.CUE, number), ANONYMOUS)

    def touch(self, member: int) -> None:
        if not self.members[member]["is_touched"]:
            self.members[member]["is_touched"], self.touched[self.state[0]["touched"]] = True, member
            self.state[0]["touched"] += 1

    def fail(self, member: int, now: float) -> None:
        record = self.members[member]
        self.touch(member)
        record["down"], record["failures"], record["failed_at"] = True, record["failures"] + 1, now
        covered, record["mode"] = self.ageing.manner(member, record["failures"])
        record["uncovered"] = not covered
        self.open_job(member, now)

    def renew(self, member: int, now: float) -> None:
        record = self.members[member]
        self.touch(member)
        record["failures"] += not record["down"]
        record["down"] = record["held"] = False
        self.plan_life(member, now + self.ageing.duration(member, record["failures"], False, now), phases.FAILURE)

    def go_round(self, number: int, now: float) -> None:
        is_shock = number < self.upkeep.shocks
        for place, member in enumerate(self.upkeep.listed[self.upkeep.first[number] : self.upkeep.first[number + 1]]):
            record = self.members[member]
            if not (record["down"] if is_shock else record["held"] or record["job"] != _NO_JOB):
                self.plan_in_order(member, now, phases.FAILURE if is_shock else phases.RENEWAL, place)
        self.rounds[number] += 1
        self.plan_round(number, now)

    def obey(self, number: int, now: float) -> None:
        cue, member = self.script[number], self.script[number]["member"]
        record = self.members[member]
        self.plan_cue(number + 1)
        record["held"] |= cue["held"]
        if record["down"] == cue["up"]:
            self.plan_life(member, now, phases.RENEWAL if cue["up"] else phases.FAILURE)
        if (cue["up"] or cue["held"]) and record["job"] == 2 * member + 3:
            if self.agenda.heap[record["job"]] > _FOR_CREWS:
                self.stocks[self.upkeep.stock[member]]["surplus"] += 1
            self.close_job(member, now)
            mate = self.upkeep.mate(member)
            while mate != member:
                self.open_job(mate, now)
                mate = self.upkeep.mate(mate)

    def open_job(self, member: int, now: float) -> None:
        record, state = self.members[member], self.state[0]
        if record["down"] and not record["held"] and record["job"] == _NO_JOB and self.ageing.can_be_repaired(member):
            self.assign(member, 2 * member + 3)
            record["ticket"], state["jobs"] = self.upkeep.ticket(member, state["jobs"]), state["jobs"] + 1
            delay = self.upkeep.delay(self.ageing.chance(member, record["failures"], DELAY))
            self.agenda.put(_CALENDAR, now + delay, precedence(phases.DEMAND, member), record["job"])

    def close_job(self, member: int, now: float) -> None:
        record = self.members[member]
        self.agenda.put(_CALENDAR, math.inf, 0, record["job"])
        self.assign(member, _NO_JOB)
        if record["has_crew"]:
            record["has_crew"] = False
            self.timesheet[0]["busy"] -= 1
            if self.agenda.length[_FOR_CREWS]:
                self.agenda.put(_CALENDAR, now, precedence(phases.RELEASE, 0), _DISPATCH)

    def assign(self, member: int, job: int) -> None:
        """To all of its group."""
        while self.members[member]["job"] != job:
            self.touch(member)
            self.members[member]["job"], member = job, self.upkeep.mate(member)

    def advance_jobs(self, phase: int, number: int, now: float) -> None:
        if phase == phases.COMPLETION:
            self.close_job(number, now)
            mate = -1
            while mate != number:
                mate = self.upkeep.mate(number if mate < 0 else mate)
                if not self.members[mate]["held"]:
                    self.plan_life(mate, now, phases.RENEWAL)
        elif phase == phases.RELEASE:
            self.dispatch(now)
        else:
            if phase == phases.DELIVERY:
                self.stocks[number]["level"] += 1
            else:
                self.demand_spare(number, now)
            self.agenda.put(_CALENDAR, now, precedence(phases.RELEASE, 0), _DISPATCH)

    def demand_spare(self, member: int, now: float) -> None:
        record, number = self.members[member], signed(self.upkeep.stock[member])
        stock = self.stocks[number]
        self.agenda.put(_FOR_CREWS + number, 0.0, record["ticket"], record["job"])
        if stock["surplus"]:
            stock["surplus"] -= 1
        elif number != NO_STOCK:
            lead_time = self.upkeep.lead_time(self.state[0]["key"], number, stock["orders"])
            self.agenda.put(_CALENDAR, now + lead_time, precedence(phases.DELIVERY, number), ANONYMOUS)
            stock["orders"] += 1

    def dispatch(self, now: float) -> None:
        """Hand out the spares and then the crews, once all else has happened."""
        agenda, sheet = self.agenda, self.timesheet[0]
        for number in range(1, len(self.stocks)):
            while self.stocks[number]["level"] and agenda.length[_FOR_CREWS + number]:
                self.stocks[number]["level"] -= 1
                _, ticket, job = agenda.top(_FOR_CREWS + number)
                agenda.put(_FOR_CREWS, 0.0, ticket, job)
        while sheet["busy"] < self.upkeep.crews and agenda.length[_FOR_CREWS]:
            job = agenda.top(_FOR_CREWS)[2]
            member = job // 2 - 1
            record = self.members[member]
            record["has_crew"] = True
            sheet["busy"] += 1
            sheet["begun"] += 1
            sheet["waited"] += now - record["failed_at"]
            done = now + self.ageing.duration(member, record["failures"], True, now)
            agenda.put(_CALENDAR, done, precedence(phases.COMPLETION, member), job)


def workshop_of(faults: Faults, timesheet: Records) -> Workshop:
    upkeep, members = faults.upkeep, len(faults.ageing.part)
    stocked = np.bincount(upkeep.stock, minlength=len(upkeep.spares)).tolist()[1:] if len(upkeep.spares) > 1 else []
    # No more spares are on order than a stock holds, and one for each of its parts.
    events = 2 * members + len(faults.cohorts) + len(upkeep.periods) + int(upkeep.spares.sum()) + sum(stocked) + 2
    return Workshop(
        fresh(faults.ageing),
        upkeep,
        faults.script,
        agenda_for([events, members, *stocked], 2 * members + 2),
        scratch(members, _MEMBER),
        scratch(members, np.int64),
        scratch(len(upkeep.spares), _STOCK),
        scratch(len(upkeep.periods), np.int64),
        timesheet,
        scratch(1, _STATE),
    )
