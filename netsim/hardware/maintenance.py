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
from netsim.core.rng import UPKEEP, replication_key
from netsim.hardware.component import Part, Steps
from netsim.model.failures import maintenance_tables as phases
from netsim.model.failures.fault_model import Faults
from netsim.model.failures.maintenance_tables import NO_STOCK, precedence
from netsim.model.failures.sampler import DELAY, Ageing


class Clock(simpy.Environment):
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


class Stock(simpy.Container):
    """Spares, which go to the waiting jobs by ticket."""

    GetQueue = SortedQueue

    def __init__(self, env: Clock, spares: int) -> None:
        super().__init__(env, init=spares)
        self.orders = 0
        self.surplus = 0  # ordered for jobs that the script has since withdrawn


class Demand(ContainerGet):
    def __init__(self, stock: Stock, ticket: int) -> None:
        self.key = ticket
        super().__init__(stock, 1)


class ServicedPart(Part):
    """It only wears out. The workshop does the rest."""

    workshop: "Workshop"
    mates: list["ServicedPart"]  # the others of its group

    def age(self, delay: float) -> Steps:
        """An interrupt brings the time to the next failure."""
        self.held, self.failed_at, self.failures = False, 0.0, 0
        self.job: simpy.Process | None = None  # the repair that its failure opened
        while True:
            try:
                yield self.workshop.env.after(delay, phases.FAILURE, self.number)
                delay = math.inf
                self.break_down()
            except simpy.Interrupt as interrupt:
                delay = interrupt.args[0]

    @property
    def is_in_repair(self) -> bool:
        return any(part.job for part in (self, *self.mates))

    def break_down(self) -> None:
        self.failures += 1
        self.covered, self.mode = self.workshop.manner(self.member, self.failures)
        self.change(up=False)
        self.failed_at = self.env.now
        self.workshop.open_job(self)

    def strike(self) -> None:
        if self.up:
            self.process.interrupt(math.inf)
            self.break_down()

    def replace(self) -> None:
        self.failures += self.up
        self.held = False
        if not self.up:
            self.change(up=True)
        self.process.interrupt(self.workshop.duration(self.member, self.failures, False, self.env.now))


class Workshop:
    def __init__(self, faults: Faults, parts: Sequence[ServicedPart], ageing: Ageing, timesheet: Records) -> None:
        self.upkeep, self.script, self.parts, self.ageing = faults.upkeep, faults.script, parts, ageing
        self.timesheet, upkeep = timesheet, faults.upkeep
        self.delay, self.lead_time = compiled(upkeep.delay), compiled(upkeep.lead_time)
        self.time_to_round, self.chance = compiled(upkeep.time_to_round), compiled(ageing.chance)
        self.manner, self.duration = compiled(ageing.manner), compiled(ageing.duration)
        for part in parts:
            part.workshop, part.mates, mate = self, [], part.member
            while (mate := upkeep.mate(mate)) != part.member:
                part.mates.append(parts[mate])

    def open(self, seed: int, replication: int) -> Clock:
        self.env = env = Clock(0.0)
        self.key, self.jobs = replication_key(seed, replication, UPKEEP), itertools.count()
        self.crews = simpy.PriorityResource(env, self.upkeep.crews)
        self.stocks = [Stock(env, spares) for spares in self.upkeep.spares.tolist()]
        self.timesheet.fill(0)
        for number in range(len(self.upkeep.periods)):
            env.process(self.go_round(number))
        for number, cue in enumerate(self.script[["time", "member", "up", "held"]].tolist()):
            env.process(self.obey(number, *cue))
        return env

    def go_round(self, number: int) -> Steps:
        """A shock fails the parts that work. A replacement renews those that no repair is due for."""
        is_shock, parts = number < self.upkeep.shocks, [self.parts[each] for each in self.upkeep.members_in(number)]
        for done in itertools.count():
            delay = self.time_to_round(self.key, number, done, self.env.now)
            yield self.env.after(delay, phases.SHOCK if is_shock else phases.REPLACEMENT, number)
            for part in parts:
                if is_shock:
                    part.strike()
                elif not part.held and not part.is_in_repair:
                    part.replace()

    def obey(self, number: int, time: float, member: int, up: bool, held: bool) -> Steps:
        """Follow one line of the script. A `held` failure waits for the script's own repair."""
        yield self.env.after(time, phases.CUE, number)
        self.force(self.parts[member], up, held)

    def force(self, part: ServicedPart, up: bool, held: bool = False) -> None:
        part.held |= held
        if (up or held) and part.job:
            part.job.interrupt()
            part.job = None
            for mate in part.mates:
                self.open_job(mate)
        if not up:
            part.strike()
        elif not part.up:
            part.replace()

    def open_job(self, part: ServicedPart) -> None:
        if not (part.up or part.held or part.is_in_repair) and self.ageing.can_be_repaired(part.member):
            part.job = self.env.process(self.repair(part, self.upkeep.ticket(part.member, next(self.jobs))))

    def repair(self, part: ServicedPart, ticket: int) -> Steps:
        env, sheet, crew = self.env, self.timesheet[0], None
        try:
            yield env.after(self.delay(self.chance(part.member, part.failures, DELAY)), phases.DEMAND, ticket)
            if (number := int(self.upkeep.stock[part.member])) != NO_STOCK:
                yield from self.fetch_spare(number, ticket)
            yield env.after(0, phases.CALL, ticket)
            yield (crew := self.crews.request(priority=ticket))
            sheet["busy"] += 1
            sheet["begun"] += 1
            sheet["waited"] += env.now - part.failed_at
            yield env.after(self.duration(part.member, part.failures, True, env.now), phases.COMPLETION, part.member)
            part.job = None
            for each in part, *part.mates:
                if not each.held:
                    each.replace()
        except simpy.Interrupt:
            pass
        if crew:
            yield from self.dismiss(crew)

    def fetch_spare(self, number: int, ticket: int) -> Steps:
        stock = self.stocks[number]
        if stock.surplus:
            stock.surplus -= 1
        else:
            self.env.process(self.deliver(stock, self.lead_time(self.key, number, stock.orders)))
            stock.orders += 1
        demand = Demand(stock, ticket)
        try:
            yield demand
        except simpy.Interrupt:
            demand.cancel()
            stock.surplus += 1
            raise

    def deliver(self, stock: Stock, lead_time: float) -> Steps:
        yield self.env.after(lead_time, phases.DELIVERY)
        yield stock.put(1)

    def dismiss(self, crew: PriorityRequest) -> Steps:
        """A crew chooses its next job when all that are ready at this time have called."""
        if not crew.triggered:
            crew.cancel()
            return
        self.timesheet[0]["busy"] -= 1
        yield self.env.after(0, phases.RELEASE)
        yield self.crews.release(crew)
