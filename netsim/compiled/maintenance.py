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
_EVENTS, _CREW_QUEUE = 0, 1  # heaps; the queue for stock s is the heap `_FOR_CREWS + s`
_DISPATCH = 1  # a slot; after it each component has one for its next change and one for its job
_NO_JOB = 0
_NUMBER_BITS = 28  # of an event's precedence: its component, shock, replacement, stock or scripted event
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
    """This is the machine repairman model, with spares, shocks, preventive replacement and scripted events.

    An event that affects several components only schedules their changes, so that each step changes one at most.
    """

    sampler: FailureSampler
    tables: MaintenanceTables
    script: Records
    heaps: IndexedHeaps
    components: Records
    touched: Ints
    stocks: Records
    occurrences: Ints  # by shock or preventive replacement: how often it has occurred
    crew_stats: Records
    state: Records

    def start(self, seed: int, replication: int) -> None:
        """Start a replication with new components, idle crews and full stocks."""
        state, stats = self.state[0], self.crew_stats[0]
        self.sampler.reseed(seed, replication)
        self.heaps.clear()
        for index in range(state["touched"]):
            record = self.components[self.touched[index]]
            record["failures"] = record["job"] = 0
            record["down"] = record["forced_down"] = record["is_touched"] = record["has_crew"] = False
        state["touched"], state["jobs"], state["key"] = 0, 0, replication_key(seed, replication, MAINTENANCE)
        stats["busy"] = stats["begun"] = stats["waited"] = 0.0
        for number, stock in enumerate(self.stocks):
            stock["level"], stock["orders"], stock["surplus"] = self.tables.spares[number], 0, 0
        for population in range(len(self.sampler.populations)):
            self.schedule_first_failure(population)
        for number in range(len(self.occurrences)):
            self.occurrences[number] = 0
            self.schedule_shock_or_replacement(number, 0.0)
        self.schedule_scripted_event(0)

    def next_change(self) -> float:
        """Return the time of the next event, which is infinite if there is none."""
        return self.heaps.top(_EVENTS)[0]

    def step(self, now: float) -> int:
        """Carry out the earliest event, and return the component that changed, or `NO_CHANGE`."""
        changed, is_due = NO_CHANGE, True
        while True:
            order = self.heaps.top(_EVENTS)[1]
            phase, number = order >> PHASE_BITS, order & (2**_NUMBER_BITS - 1)
            is_obsolete = phase == phases.DRAW and self.components[number]["failures"] > 0
            if not (is_due or is_obsolete):  # the end of a first life that was cut short is no event
                return changed
            time, is_due = self.next_change(), False
            self.heaps.remove_top(_EVENTS)
            if phase == phases.DRAW:
                self.schedule_first_failure(signed(self.sampler.population[number]))
                if not is_obsolete:
                    self.schedule_change(number, time, phases.FAILURE)
            elif phase == phases.FAILURE:
                changed = number
                self.fail(number, now)
            elif phase == phases.RENEWAL:
                changed = number if self.components[number]["down"] else NO_CHANGE
                self.renew(number, now)
            elif phase == phases.SHOCK or phase == phases.REPLACEMENT:
                self.apply_shock_or_replacement(number, now)
            elif phase == phases.SCRIPTED:
                self.apply_scripted_event(number, now)
            else:
                self.advance_jobs(phase, number, now)

    def schedule_change(self, component: int, time: float, phase: int) -> None:
        """Schedule a component's failure or renewal. Simultaneous ones happen in the order of their parts."""
        self.schedule_in_order(component, time, phase, signed(self.sampler.part[component]))

    def schedule_in_order(self, component: int, time: float, phase: int, position: int) -> None:
        """Schedule a failure or a renewal in place of the component's pending one.

        Of simultaneous ones, that with the lowest position comes first.
        """
        self.heaps.put(_EVENTS, time, precedence(phase, position << _NUMBER_BITS | component), 2 * component + 2)

    def schedule_first_failure(self, population: int) -> None:
        """Schedule the end of the next first lifetime in a population."""
        time, component = self.sampler.next_to_fail(population)
        self.heaps.put(_EVENTS, time, precedence(phases.DRAW, component), ANONYMOUS)

    def schedule_shock_or_replacement(self, number: int, now: float) -> None:
        """Schedule the next occurrence of a shock or a preventive replacement. The shocks are numbered first."""
        time = now + self.tables.time_to_occurrence(self.state[0]["key"], number, self.occurrences[number], now)
        phase = phases.SHOCK if number < self.tables.shocks else phases.REPLACEMENT
        self.heaps.put(_EVENTS, time, precedence(phase, number), ANONYMOUS)

    def schedule_scripted_event(self, number: int) -> None:
        """Schedule the scripted event with this number, unless the script has ended."""
        if number < len(self.script):
            self.heaps.put(_EVENTS, self.script[number]["time"], precedence(phases.SCRIPTED, number), ANONYMOUS)

    def touch(self, component: int) -> None:
        """List a component among those that the next replication must reset."""
        if not self.components[component]["is_touched"]:
            self.components[component]["is_touched"], self.touched[self.state[0]["touched"]] = True, component
            self.state[0]["touched"] += 1

    def fail(self, component: int, now: float) -> None:
        """Take a component down, draw its coverage and failure mode, and ask for a repair."""
        record = self.components[component]
        self.touch(component)
        record["down"], record["failures"], record["failed_at"] = True, record["failures"] + 1, now
        covered, record["mode"] = self.sampler.draw_failure_mode(component, record["failures"])
        record["uncovered"] = not covered
        self.open_job(component, now)

    def renew(self, component: int, now: float) -> None:
        """Make a component as good as new, whether it is up or down, and schedule its next failure."""
        record = self.components[component]
        self.touch(component)
        record["failures"] += not record["down"]
        record["down"] = record["forced_down"] = False
        self.schedule_change(
            component, now + self.sampler.duration(component, record["failures"], False, now), phases.FAILURE
        )

    def apply_shock_or_replacement(self, number: int, now: float) -> None:
        """Carry out a shock or a preventive replacement, and schedule its next occurrence.

        A shock fails those of its components that are up. A replacement renews those that are neither forced down nor
        in repair.
        """
        is_shock = number < self.tables.shocks
        for position, component in enumerate(
            self.tables.listed[self.tables.first[number] : self.tables.first[number + 1]]
        ):
            record = self.components[component]
            if not (record["down"] if is_shock else record["forced_down"] or record["job"] != _NO_JOB):
                self.schedule_in_order(component, now, phases.FAILURE if is_shock else phases.RENEWAL, position)
        self.occurrences[number] += 1
        self.schedule_shock_or_replacement(number, now)

    def apply_scripted_event(self, number: int, now: float) -> None:
        """Fail or repair a component as the script says. A repair or a forced failure calls off its job."""
        event, component = self.script[number], self.script[number]["component"]
        record = self.components[component]
        self.schedule_scripted_event(number + 1)
        record["forced_down"] |= event["forced_down"]
        if record["down"] == event["up"]:
            self.schedule_change(component, now, phases.RENEWAL if event["up"] else phases.FAILURE)
        if (event["up"] or event["forced_down"]) and record["job"] == 2 * component + 3:
            if self.heaps.heap[record["job"]] > _CREW_QUEUE:
                self.stocks[self.tables.stock[component]]["surplus"] += 1
            self.close_job(component, now)
            other = self.tables.next_in_group(component)
            while other != component:
                self.open_job(other, now)
                other = self.tables.next_in_group(other)

    def open_job(self, component: int, now: float) -> None:
        """Start the repair of a component that is down, unless one is open or it may not be repaired."""
        record, state = self.components[component], self.state[0]
        if (
            record["down"]
            and not record["forced_down"]
            and record["job"] == _NO_JOB
            and self.sampler.can_be_repaired(component)
        ):
            self.assign_job(component, 2 * component + 3)
            record["queue_priority"], state["jobs"] = (
                self.tables.queue_priority(component, state["jobs"]),
                state["jobs"] + 1,
            )
            delay = self.tables.delay(self.sampler.uniform(component, record["failures"], DELAY))
            self.heaps.put(_EVENTS, now + delay, precedence(phases.SPARE_REQUEST, component), record["job"])

    def close_job(self, component: int, now: float) -> None:
        """End or call off the job that a component opened, and free its crew."""
        record = self.components[component]
        self.heaps.put(_EVENTS, math.inf, 0, record["job"])
        self.assign_job(component, _NO_JOB)
        if record["has_crew"]:
            record["has_crew"] = False
            self.crew_stats[0]["busy"] -= 1
            if self.heaps.length[_CREW_QUEUE]:
                self.heaps.put(_EVENTS, now, precedence(phases.RELEASE, 0), _DISPATCH)

    def assign_job(self, component: int, job: int) -> None:
        """Set the job of every component in this one's repair group."""
        while self.components[component]["job"] != job:
            self.touch(component)
            self.components[component]["job"], component = job, self.tables.next_in_group(component)

    def advance_jobs(self, phase: int, number: int, now: float) -> None:
        """Carry out the completion of a repair, a dispatch, or the delivery of or request for a spare."""
        if phase == phases.COMPLETION:
            self.close_job(number, now)
            other = -1
            while other != number:
                other = self.tables.next_in_group(number if other < 0 else other)
                if not self.components[other]["forced_down"]:
                    self.schedule_change(other, now, phases.RENEWAL)
        elif phase == phases.RELEASE:
            self.dispatch(now)
        else:
            if phase == phases.DELIVERY:
                self.stocks[number]["level"] += 1
            else:
                self.request_spare(number, now)
            self.heaps.put(_EVENTS, now, precedence(phases.RELEASE, 0), _DISPATCH)

    def request_spare(self, component: int, now: float) -> None:
        """Queue a job for a spare and order another, or queue it for a crew if it needs no spare."""
        record, number = self.components[component], signed(self.tables.stock[component])
        stock = self.stocks[number]
        self.heaps.put(_CREW_QUEUE + number, 0.0, record["queue_priority"], record["job"])
        if stock["surplus"]:
            stock["surplus"] -= 1
        elif number != NO_STOCK:
            lead_time = self.tables.lead_time(self.state[0]["key"], number, stock["orders"])
            self.heaps.put(_EVENTS, now + lead_time, precedence(phases.DELIVERY, number), ANONYMOUS)
            stock["orders"] += 1

    def dispatch(self, now: float) -> None:
        """Give out the spares and then the crews, once all else at this time has happened."""
        heaps, stats = self.heaps, self.crew_stats[0]
        for number in range(1, len(self.stocks)):
            while self.stocks[number]["level"] and heaps.length[_CREW_QUEUE + number]:
                self.stocks[number]["level"] -= 1
                _, queue_priority, job = heaps.top(_CREW_QUEUE + number)
                heaps.put(_CREW_QUEUE, 0.0, queue_priority, job)
        while stats["busy"] < self.tables.crews and heaps.length[_CREW_QUEUE]:
            job = heaps.top(_CREW_QUEUE)[2]
            component = job // 2 - 1
            record = self.components[component]
            record["has_crew"] = True
            stats["busy"] += 1
            stats["begun"] += 1
            stats["waited"] += now - record["failed_at"]
            done = now + self.sampler.duration(component, record["failures"], True, now)
            heaps.put(_EVENTS, done, precedence(phases.COMPLETION, component), job)


def build_repair_facility(faults: FaultModel, crew_stats: Records) -> CompiledRepairFacility:
    """Build the repair facility of a fault model, for one worker. It keeps its statistics in `crew_stats`."""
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
