"""Repair crews, spares, periodic replacement, shocks and the script, and the parts that they act on."""

import heapq
import itertools
import math
from collections.abc import Sequence

import simpy
from simpy.events import EventPriority
from simpy.resources.container import ContainerGet
from simpy.resources.resource import PriorityRequest, SortedQueue

from netsim.core.jit import Records, compiled
from netsim.core.rng import MAINTENANCE, replication_key
from netsim.hardware.component import Component, Steps
from netsim.model.failures import maintenance_tables as phases
from netsim.model.failures.fault_model import FaultModel
from netsim.model.failures.maintenance_tables import NO_STOCK, precedence
from netsim.model.failures.sampler import DELAY, FailureSampler


class PriorityEnvironment(simpy.Environment):
    """Events at one time come in a fixed order of phases, and not in that in which they were planned."""

    def after(self, delay: float, phase: int, number: int = 0) -> simpy.Event:
        event = self.event()
        if delay < math.inf:
            event._ok, event._value = True, None  # as in a Timeout, whose priority cannot be chosen
            self.schedule(event, EventPriority(precedence(phase, number)), delay)
        return event

    def peek(self) -> float:
        """The end of a wait that was interrupted is no event."""
        while self._queue and self._queue[0][0] > self.now and not self._queue[0][3].callbacks:
            heapq.heappop(self._queue)
        return super().peek()


class SparePool(simpy.Container):
    """Spares, which go to the waiting jobs by ticket."""

    GetQueue = SortedQueue

    def __init__(self, env: PriorityEnvironment, spares: int) -> None:
        super().__init__(env, init=spares)
        self.orders = 0
        self.surplus = 0  # ordered for jobs that the script has since withdrawn


class SpareRequest(ContainerGet):
    def __init__(self, stock: SparePool, queue_priority: int) -> None:
        self.key = queue_priority
        super().__init__(stock, 1)


class MaintainedComponent(Component):
    """It only wears out. The workshop does the rest."""

    facility: "RepairFacility"
    mates: list["MaintainedComponent"]  # the others of its group

    def age(self, delay: float) -> Steps:
        """An interrupt brings the time to the next failure."""
        self.held, self.failed_at, self.failures = False, 0.0, 0
        self.job: simpy.Process | None = None  # the repair that its failure opened
        while True:
            try:
                yield self.facility.env.after(delay, phases.FAILURE, self.number)
                delay = math.inf
                self.break_down()
            except simpy.Interrupt as interrupt:
                delay = interrupt.args[0]

    @property
    def is_in_repair(self) -> bool:
        return any(part.job for part in (self, *self.mates))

    def break_down(self) -> None:
        self.failures += 1
        self.covered, self.mode = self.facility.draw_failure_mode(self.component, self.failures)
        self.change(up=False)
        self.failed_at = self.env.now
        self.facility.open_job(self)

    def force_failure(self) -> None:
        if self.up:
            self.process.interrupt(math.inf)
            self.break_down()

    def replace(self) -> None:
        self.failures += self.up
        self.held = False
        if not self.up:
            self.change(up=True)
        self.process.interrupt(self.facility.duration(self.component, self.failures, False, self.env.now))


class RepairFacility:
    def __init__(
        self, faults: FaultModel, parts: Sequence[MaintainedComponent], sampler: FailureSampler, crew_stats: Records
    ) -> None:
        self.maintenance_tables, self.script, self.parts, self.sampler = (
            faults.maintenance_tables,
            faults.script,
            parts,
            sampler,
        )
        self.crew_stats, tables = crew_stats, faults.maintenance_tables
        self.delay, self.lead_time = compiled(tables.delay), compiled(tables.lead_time)
        self.time_to_occurrence, self.uniform = compiled(tables.time_to_occurrence), compiled(sampler.uniform)
        self.draw_failure_mode, self.duration = compiled(sampler.draw_failure_mode), compiled(sampler.duration)
        for part in parts:
            part.facility, part.mates, mate = self, [], part.component
            while (mate := tables.next_in_group(mate)) != part.component:
                part.mates.append(parts[mate])

    def open(self, seed: int, replication: int) -> PriorityEnvironment:
        self.env = env = PriorityEnvironment(0.0)
        self.key, self.jobs = replication_key(seed, replication, MAINTENANCE), itertools.count()
        self.crews = simpy.PriorityResource(env, self.maintenance_tables.crews)
        self.stocks = [SparePool(env, spares) for spares in self.maintenance_tables.spares.tolist()]
        self.crew_stats.fill(0)
        for number in range(len(self.maintenance_tables.periods)):
            env.process(self.go_round(number))
        for number, cue in enumerate(self.script[["time", "component", "up", "forced_down"]].tolist()):
            env.process(self.apply_scripted_event(number, *cue))
        return env

    def go_round(self, number: int) -> Steps:
        """A shock fails the parts that work. A replacement renews those that no repair is due for."""
        is_shock, parts = (
            number < self.maintenance_tables.shocks,
            [self.parts[each] for each in self.maintenance_tables.affected_components(number)],
        )
        for done in itertools.count():
            delay = self.time_to_occurrence(self.key, number, done, self.env.now)
            yield self.env.after(delay, phases.SHOCK if is_shock else phases.REPLACEMENT, number)
            for part in parts:
                if is_shock:
                    part.force_failure()
                elif not part.held and not part.is_in_repair:
                    part.replace()

    def apply_scripted_event(self, number: int, time: float, component: int, up: bool, held: bool) -> Steps:
        """Follow one line of the script. A `held` failure waits for the script's own repair."""
        yield self.env.after(time, phases.SCRIPTED, number)
        self.force(self.parts[component], up, held)

    def force(self, part: MaintainedComponent, up: bool, held: bool = False) -> None:
        part.held |= held
        if (up or held) and part.job:
            part.job.interrupt()
            part.job = None
            for mate in part.mates:
                self.open_job(mate)
        if not up:
            part.force_failure()
        elif not part.up:
            part.replace()

    def open_job(self, part: MaintainedComponent) -> None:
        if not (part.up or part.held or part.is_in_repair) and self.sampler.can_be_repaired(part.component):
            part.job = self.env.process(
                self.repair(part, self.maintenance_tables.queue_priority(part.component, next(self.jobs)))
            )

    def repair(self, part: MaintainedComponent, queue_priority: int) -> Steps:
        env, stats, crew = self.env, self.crew_stats[0], None
        try:
            yield env.after(
                self.delay(self.uniform(part.component, part.failures, DELAY)), phases.SPARE_REQUEST, queue_priority
            )
            if (number := int(self.maintenance_tables.stock[part.component])) != NO_STOCK:
                yield from self.fetch_spare(number, queue_priority)
            yield env.after(0, phases.CREW_REQUEST, queue_priority)
            yield (crew := self.crews.request(priority=queue_priority))
            stats["busy"] += 1
            stats["begun"] += 1
            stats["waited"] += env.now - part.failed_at
            yield env.after(
                self.duration(part.component, part.failures, True, env.now), phases.COMPLETION, part.component
            )
            part.job = None
            for each in part, *part.mates:
                if not each.held:
                    each.replace()
        except simpy.Interrupt:
            pass
        if crew:
            yield from self.release_crew(crew)

    def fetch_spare(self, number: int, queue_priority: int) -> Steps:
        stock = self.stocks[number]
        if stock.surplus:
            stock.surplus -= 1
        else:
            self.env.process(self.deliver(stock, self.lead_time(self.key, number, stock.orders)))
            stock.orders += 1
        request = SpareRequest(stock, queue_priority)
        try:
            yield request
        except simpy.Interrupt:
            request.cancel()
            stock.surplus += 1
            raise

    def deliver(self, stock: SparePool, lead_time: float) -> Steps:
        yield self.env.after(lead_time, phases.DELIVERY)
        yield stock.put(1)

    def release_crew(self, crew: PriorityRequest) -> Steps:
        """A crew chooses its next job when all that are ready at this time have called."""
        if not crew.triggered:
            crew.cancel()
            return
        self.crew_stats[0]["busy"] -= 1
        yield self.env.after(0, phases.RELEASE)
        yield self.crews.release(crew)
