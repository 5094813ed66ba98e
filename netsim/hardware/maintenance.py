"""A repair facility has crews and spares. Shocks, preventive replacement and scripted events act through it too.

`netsim.compiled.maintenance` has a second copy of these rules, because Numba cannot compile processes or resources.
The tables, draws and order of simultaneous events are shared, and tests hold both to the same history.
"""

import functools
import itertools
import math
from collections.abc import Iterator

import simpy
from simpy.resources.resource import PriorityRequest

from netsim.core.jit import Records, compiled
from netsim.core.rng import MAINTENANCE, replication_key
from netsim.hardware.component import Component, Listener
from netsim.hardware.environment import PriorityEnvironment
from netsim.hardware.spares import SparePool
from netsim.hardware.timing import ProcessBody
from netsim.hardware.variates import VariateSource
from netsim.model.failures import maintenance_tables as phases
from netsim.model.failures.fault_model import FaultModel
from netsim.model.failures.maintenance_tables import NO_STOCK
from netsim.model.failures.sampler import DELAY


class MaintainedComponent(Component):
    """This component fails by age, shock or script, and waits for the repair facility to renew it."""

    def __init__(self, index: int, part: int, facility: "RepairFacility", listener: Listener) -> None:
        super().__init__(index, part, facility.variates, listener)
        self.facility = facility
        self.repair_group = [self]  # the components that one repair renews, from this one on

    def run(self, env: simpy.Environment, lifetime: float) -> ProcessBody:
        """Work for a lifetime and fail. An interrupt brings a new lifetime, which is infinite while it is down."""
        self.lives_ended, self.failed_at = 0, 0.0  # lives end by failure or by replacement
        self.forced_down = False  # until a scripted repair
        self.job: simpy.Process | None = None  # the repair that its failure opened
        while True:
            try:
                yield self.facility.env.after(lifetime, phases.FAILURE, self.part)
                lifetime = math.inf
                self.fail()
            except simpy.Interrupt as interrupt:
                lifetime = interrupt.args[0]

    @property
    def is_in_repair(self) -> bool:
        """Return whether a repair is open for any component of its group."""
        return any(each.job for each in self.repair_group)

    def fail(self) -> None:
        """Go down, and ask for a repair."""
        self.up, self.lives_ended, self.failed_at = False, self.lives_ended + 1, self.facility.env.now
        self.covered, self.mode = self.facility.draw_failure_mode(self.index, self.lives_ended)
        self.listener(self.part, False, self.covered, self.mode)
        self.facility.open_job(self)

    def force_failure(self) -> None:
        """Fail now, unless it is down already."""
        if self.up:
            self.process.interrupt(math.inf)
            self.fail()

    def renew(self) -> None:
        """Become as good as new, whether it is up or down."""
        self.forced_down = False
        if self.up:
            self.lives_ended += 1  # so that the new life has a draw of its own
        else:
            self.up = True
            self.listener(self.part, True, self.covered, self.mode)
        self.process.interrupt(self.facility.draw_duration(self.index, self.lives_ended, False, self.facility.env.now))


class RepairFacility:
    """This is the machine repairman model (Trivedi 2002, chapter 8), with priorities, logistic delays and spares."""

    def __init__(self, faults: FaultModel, variates: VariateSource, listener: Listener, crew_stats: Records) -> None:
        self.tables, self.script, self.variates = faults.maintenance_tables, faults.script, variates
        self.crew_stats, tables, sampler = crew_stats, self.tables, variates.sampler
        self.draw_delay, self.draw_lead_time = compiled(tables.delay), compiled(tables.lead_time)
        self.time_to_occurrence, self.uniform = compiled(tables.time_to_occurrence), compiled(sampler.uniform)
        self.draw_failure_mode, self.draw_duration = compiled(sampler.draw_failure_mode), compiled(sampler.duration)

        self.components = [MaintainedComponent(*each, self, listener) for each in enumerate(sampler.part.tolist())]
        for component in self.components:
            while (index := tables.next_in_group(component.repair_group[-1].index)) != component.index:
                component.repair_group.append(self.components[index])

    def start(self, seed: int, replication: int) -> PriorityEnvironment:
        """Start a replication with idle crews and full stocks, and return its environment."""
        self.env = env = PriorityEnvironment(0.0)
        self.key, self.jobs = replication_key(seed, replication, MAINTENANCE), itertools.count()
        self.crews = simpy.PriorityResource(env, self.tables.crews)
        self.pools = [
            SparePool(env, spares, functools.partial(self.draw_lead_time, self.key, stock))
            for stock, spares in enumerate(self.tables.spares.tolist())
        ]
        self.crew_stats.fill(0)
        for number in range(len(self.tables.periods)):
            is_shock = number < self.tables.shocks
            env.process(self.run_shocks(number) if is_shock else self.run_preventive_replacement(number))
        for number, event in enumerate(self.script[["time", "component", "up", "forced_down"]].tolist()):
            env.process(self.apply_scripted_event(number, *event))
        return env

    def open_job(self, component: MaintainedComponent) -> None:
        """Start the repair of a component that is down, unless one is open or it cannot be repaired."""
        is_due = not (component.up or component.forced_down or component.is_in_repair)
        if is_due and self.variates.sampler.can_be_repaired(component.index):
            priority = self.tables.queue_priority(component.index, next(self.jobs))
            component.job = self.env.process(self.repair(component, priority))

    def repair(self, component: MaintainedComponent, priority: int) -> ProcessBody:
        """Wait out the logistic delay, get a spare and then a crew, and renew the component with its group."""
        env, index, stats, crew = self.env, component.index, self.crew_stats[0], None
        try:
            delay = self.draw_delay(self.uniform(index, component.lives_ended, DELAY))
            yield env.after(delay, phases.SPARE_REQUEST, priority)
            if (stock := int(self.tables.stock[index])) != NO_STOCK:
                yield from self.pools[stock].fetch(priority)
            yield env.after(0, phases.CREW_REQUEST, priority)
            yield (crew := self.crews.request(priority=priority))
            stats["busy"] += 1
            stats["begun"] += 1
            stats["waited"] += env.now - component.failed_at
            yield env.after(self.draw_duration(index, component.lives_ended, True, env.now), phases.COMPLETION, index)
            component.job = None
            for each in component.repair_group:
                if not each.forced_down:
                    each.renew()
        except simpy.Interrupt:  # the repair is called off
            pass
        if crew:
            yield from self.release_crew(crew)

    def release_crew(self, crew: PriorityRequest) -> ProcessBody:
        """Free a crew, which chooses its next job when all that are ready at this time have asked for one."""
        if not crew.triggered:
            crew.cancel()
            return
        self.crew_stats[0]["busy"] -= 1
        yield self.env.after(0, phases.RELEASE)
        yield self.crews.release(crew)

    def run_shocks(self, number: int) -> ProcessBody:
        """Fail some components together, at the times of a Poisson process. This is a common-cause failure."""
        for occurrence in self._occurrences(number, phases.SHOCK):
            yield occurrence
            for index in self.tables.affected_components(number):
                self.components[index].force_failure()

    def run_preventive_replacement(self, number: int) -> ProcessBody:
        """Renew some components at fixed intervals, unless they are in repair or forced down (block replacement)."""
        for occurrence in self._occurrences(number, phases.REPLACEMENT):
            yield occurrence
            for index in self.tables.affected_components(number):
                component = self.components[index]
                if not component.forced_down and not component.is_in_repair:
                    component.renew()

    def _occurrences(self, number: int, phase: int) -> Iterator[simpy.Event]:
        for done in itertools.count():
            yield self.env.after(self.time_to_occurrence(self.key, number, done, self.env.now), phase, number)

    def apply_scripted_event(self, number: int, time: float, index: int, up: bool, forced_down: bool) -> ProcessBody:
        """Fail or repair a component at the time that the scenario gives."""
        yield self.env.after(time, phases.SCRIPTED, number)
        self.force(self.components[index], up, forced_down)

    def force(self, component: MaintainedComponent, up: bool, forced_down: bool = False) -> None:
        """Set the state of a component. With `forced_down`, only a later call repairs it."""
        component.forced_down |= forced_down
        if (up or forced_down) and component.job:
            component.job.interrupt()
            component.job = None
            for other in component.repair_group[1:]:
                self.open_job(other)
        if not up:
            component.force_failure()
        elif not component.up:
            component.renew()
