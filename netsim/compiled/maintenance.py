"""This module yields the failures and repairs of a model with maintenance, shocks or scripted events.

`netsim.hardware.maintenance` defines this behaviour as SimPy processes, which Numba cannot compile, so this is a second
copy of it. The tables, draws and order of events are shared, and tests hold both to the same history.
"""

import math
from typing import NamedTuple

import numpy as np

from netsim.compiled.indexed_heap import ANONYMOUS, IndexedHeaps, build_heaps
from netsim.core.jit import Ints, Records, compilable, copy_for_worker, scratch, signed
from netsim.core.rng import MAINTENANCE, replication_key
from netsim.model.failures import maintenance_tables as phases
from netsim.model.failures.fault_model import FaultModel
from netsim.model.failures.maintenance_tables import NO_STOCK, PHASE_BITS, MaintenanceTables, precedence
from netsim.model.failures.sampler import DELAY, FailureSampler

NO_CHANGE = -1
_EVENTS, _FOR_CREWS = 0, 1  # heaps; the queue for stock s is the heap `_FOR_CREWS + s`
_DISPATCH = 1  # a slot; after it each member has one for its life and one for its job
_NO_JOB = 0
_NUMBER_BITS = 28  # of an event's precedence: its member, round, stock or line of the script
_COMPONENT = np.dtype(
    [
        ("failures", "i8"),  # with the lives that a renewal cut short
        ("job", "i8"),  # the slot of its group's job
        ("queue_priority", "i8"),
        ("failed_at", "f8"),
        *((name, "?") for name in ("down", "uncovered", "forced_down", "is_touched", "has_crew")),
        ("mode", "u1"),
    ],
    align=True,
)
# `surplus` counts the spares that were ordered for jobs which the script has since withdrawn.
_STOCK = np.dtype([("level", "i8"), ("orders", "i8"), ("surplus", "i8")])
_STATE = np.dtype([("touched", "i8"), ("key", "i8"), ("jobs", "i8")])


@compilable
class CompiledRepairFacility(NamedTuple):
    """Whatever changes several members only plans their changes, so that each step changes one at most."""

    sampler: FailureSampler
    maintenance_tables: MaintenanceTables
    script: Records
    agenda: IndexedHeaps
    components: Records
    touched: Ints
    stocks: Records
    rounds: Ints  # how often each has come
    crew_stats: Records
    state: Records

    def start(self, seed: int, replication: int) -> None:
        state, stats = self.state[0], self.crew_stats[0]
        self.sampler.reseed(seed, replication)
        self.agenda.wipe()
        for place in range(state["touched"]):
            record = self.components[self.touched[place]]
            record["failures"] = record["job"] = 0
            record["down"] = record["forced_down"] = record["is_touched"] = record["has_crew"] = False
        state["touched"], state["jobs"], state["key"] = 0, 0, replication_key(seed, replication, MAINTENANCE)
        stats["busy"] = stats["begun"] = stats["waited"] = 0.0
        for number, stock in enumerate(self.stocks):
            stock["level"], stock["orders"], stock["surplus"] = self.maintenance_tables.spares[number], 0, 0
        for population in range(len(self.sampler.populations)):
            self.plan_draw(population)
        for number in range(len(self.rounds)):
            self.rounds[number] = 0
            self.plan_round(number, 0.0)
        self.plan_scripted_event(0)

    def next_change(self) -> float:
        return self.agenda.top(_EVENTS)[0]

    def step(self, now: float) -> int:
        """Carry out the first event. Returns the member that changed, if any."""
        changed, is_due = NO_CHANGE, True
        while True:
            order = self.agenda.top(_EVENTS)[1]
            phase, number = order >> PHASE_BITS, order & (2**_NUMBER_BITS - 1)
            is_overtaken = phase == phases.DRAW and self.components[number]["failures"] > 0
            if not (is_due or is_overtaken):  # the end of a first life that was cut short is no event
                return changed
            time, is_due = self.next_change(), False
            self.agenda.drop_top(_EVENTS)
            if phase == phases.DRAW:
                self.plan_draw(signed(self.sampler.population[number]))
                if not is_overtaken:
                    self.plan_life(number, time, phases.FAILURE)
            elif phase == phases.FAILURE:
                changed = number
                self.fail(number, now)
            elif phase == phases.RENEWAL:
                changed = number if self.components[number]["down"] else NO_CHANGE
                self.renew(number, now)
            elif phase == phases.SHOCK or phase == phases.REPLACEMENT:
                self.go_round(number, now)
            elif phase == phases.SCRIPTED:
                self.apply_scripted_event(number, now)
            else:
                self.advance_jobs(phase, number, now)

    def plan_life(self, component: int, time: float, phase: int) -> None:
        self.plan_in_order(component, time, phase, signed(self.sampler.part[component]))

    def plan_in_order(self, component: int, time: float, phase: int, place: int) -> None:
        """Plan a failure or a renewal. Of those at one time, the one with the lowest place comes first."""
        self.agenda.put(_EVENTS, time, precedence(phase, place << _NUMBER_BITS | component), 2 * component + 2)

    def plan_draw(self, population: int) -> None:
        time, component = self.sampler.next_to_fail(population)
        self.agenda.put(_EVENTS, time, precedence(phases.DRAW, component), ANONYMOUS)

    def plan_round(self, number: int, now: float) -> None:
        time = now + self.maintenance_tables.time_to_occurrence(self.state[0]["key"], number, self.rounds[number], now)
        phase = phases.SHOCK if number < self.maintenance_tables.shocks else phases.REPLACEMENT
        self.agenda.put(_EVENTS, time, precedence(phase, number), ANONYMOUS)

    def plan_scripted_event(self, number: int) -> None:
        if number < len(self.script):
            self.agenda.put(_EVENTS, self.script[number]["time"], precedence(phases.SCRIPTED, number), ANONYMOUS)

    def touch(self, component: int) -> None:
        if not self.components[component]["is_touched"]:
            self.components[component]["is_touched"], self.touched[self.state[0]["touched"]] = True, component
            self.state[0]["touched"] += 1

    def fail(self, component: int, now: float) -> None:
        record = self.components[component]
        self.touch(component)
        record["down"], record["failures"], record["failed_at"] = True, record["failures"] + 1, now
        covered, record["mode"] = self.sampler.draw_failure_mode(component, record["failures"])
        record["uncovered"] = not covered
        self.open_job(component, now)

    def renew(self, component: int, now: float) -> None:
        record = self.components[component]
        self.touch(component)
        record["failures"] += not record["down"]
        record["down"] = record["forced_down"] = False
        self.plan_life(
            component, now + self.sampler.duration(component, record["failures"], False, now), phases.FAILURE
        )

    def go_round(self, number: int, now: float) -> None:
        is_shock = number < self.maintenance_tables.shocks
        for place, component in enumerate(
            self.maintenance_tables.listed[
                self.maintenance_tables.first[number] : self.maintenance_tables.first[number + 1]
            ]
        ):
            record = self.components[component]
            if not (record["down"] if is_shock else record["forced_down"] or record["job"] != _NO_JOB):
                self.plan_in_order(component, now, phases.FAILURE if is_shock else phases.RENEWAL, place)
        self.rounds[number] += 1
        self.plan_round(number, now)

    def apply_scripted_event(self, number: int, now: float) -> None:
        cue, component = self.script[number], self.script[number]["component"]
        record = self.components[component]
        self.plan_scripted_event(number + 1)
        record["forced_down"] |= cue["forced_down"]
        if record["down"] == cue["up"]:
            self.plan_life(component, now, phases.RENEWAL if cue["up"] else phases.FAILURE)
        if (cue["up"] or cue["forced_down"]) and record["job"] == 2 * component + 3:
            if self.agenda.heap[record["job"]] > _FOR_CREWS:
                self.stocks[self.maintenance_tables.stock[component]]["surplus"] += 1
            self.close_job(component, now)
            mate = self.maintenance_tables.next_in_group(component)
            while mate != component:
                self.open_job(mate, now)
                mate = self.maintenance_tables.next_in_group(mate)

    def open_job(self, component: int, now: float) -> None:
        record, state = self.components[component], self.state[0]
        if (
            record["down"]
            and not record["forced_down"]
            and record["job"] == _NO_JOB
            and self.sampler.can_be_repaired(component)
        ):
            self.assign(component, 2 * component + 3)
            record["queue_priority"], state["jobs"] = (
                self.maintenance_tables.queue_priority(component, state["jobs"]),
                state["jobs"] + 1,
            )
            delay = self.maintenance_tables.delay(self.sampler.uniform(component, record["failures"], DELAY))
            self.agenda.put(_EVENTS, now + delay, precedence(phases.SPARE_REQUEST, component), record["job"])

    def close_job(self, component: int, now: float) -> None:
        record = self.components[component]
        self.agenda.put(_EVENTS, math.inf, 0, record["job"])
        self.assign(component, _NO_JOB)
        if record["has_crew"]:
            record["has_crew"] = False
            self.crew_stats[0]["busy"] -= 1
            if self.agenda.length[_FOR_CREWS]:
                self.agenda.put(_EVENTS, now, precedence(phases.RELEASE, 0), _DISPATCH)

    def assign(self, component: int, job: int) -> None:
        """To all of its group."""
        while self.components[component]["job"] != job:
            self.touch(component)
            self.components[component]["job"], component = job, self.maintenance_tables.next_in_group(component)

    def advance_jobs(self, phase: int, number: int, now: float) -> None:
        if phase == phases.COMPLETION:
            self.close_job(number, now)
            mate = -1
            while mate != number:
                mate = self.maintenance_tables.next_in_group(number if mate < 0 else mate)
                if not self.components[mate]["forced_down"]:
                    self.plan_life(mate, now, phases.RENEWAL)
        elif phase == phases.RELEASE:
            self.dispatch(now)
        else:
            if phase == phases.DELIVERY:
                self.stocks[number]["level"] += 1
            else:
                self.demand_spare(number, now)
            self.agenda.put(_EVENTS, now, precedence(phases.RELEASE, 0), _DISPATCH)

    def demand_spare(self, component: int, now: float) -> None:
        record, number = self.components[component], signed(self.maintenance_tables.stock[component])
        stock = self.stocks[number]
        self.agenda.put(_FOR_CREWS + number, 0.0, record["queue_priority"], record["job"])
        if stock["surplus"]:
            stock["surplus"] -= 1
        elif number != NO_STOCK:
            lead_time = self.maintenance_tables.lead_time(self.state[0]["key"], number, stock["orders"])
            self.agenda.put(_EVENTS, now + lead_time, precedence(phases.DELIVERY, number), ANONYMOUS)
            stock["orders"] += 1

    def dispatch(self, now: float) -> None:
        """Hand out the spares and then the crews, once all else has happened."""
        agenda, stats = self.agenda, self.crew_stats[0]
        for number in range(1, len(self.stocks)):
            while self.stocks[number]["level"] and agenda.length[_FOR_CREWS + number]:
                self.stocks[number]["level"] -= 1
                _, queue_priority, job = agenda.top(_FOR_CREWS + number)
                agenda.put(_FOR_CREWS, 0.0, queue_priority, job)
        while stats["busy"] < self.maintenance_tables.crews and agenda.length[_FOR_CREWS]:
            job = agenda.top(_FOR_CREWS)[2]
            component = job // 2 - 1
            record = self.components[component]
            record["has_crew"] = True
            stats["busy"] += 1
            stats["begun"] += 1
            stats["waited"] += now - record["failed_at"]
            done = now + self.sampler.duration(component, record["failures"], True, now)
            agenda.put(_EVENTS, done, precedence(phases.COMPLETION, component), job)


def build_repair_facility(faults: FaultModel, crew_stats: Records) -> CompiledRepairFacility:
    tables, components = faults.maintenance_tables, len(faults.sampler.part)
    stocked = np.bincount(tables.stock, minlength=len(tables.spares)).tolist()[1:] if len(tables.spares) > 1 else []
    # No more spares are on order than a stock holds, and one for each of its parts.
    events = (
        2 * components + len(faults.populations) + len(tables.periods) + int(tables.spares.sum()) + sum(stocked) + 2
    )
    return CompiledRepairFacility(
        copy_for_worker(faults.sampler),
        tables,
        faults.script,
        build_heaps([events, components, *stocked], 2 * components + 2),
        scratch(components, _COMPONENT),
        scratch(components, np.int64),
        scratch(len(tables.spares), _STOCK),
        scratch(len(tables.periods), np.int64),
        crew_stats,
        scratch(1, _STATE),
    )
