"""A machine of SimPy processes, run replication by replication."""

import functools
from typing import Any

import numpy as np
import simpy

from netsim.collectors.recording.intervals import IntervalRecorder
from netsim.collectors.recording.recorder import UNWANTED, Recorder
from netsim.collectors.recording.trace_event import Observer, TraceEvent
from netsim.core.jit import compiled, copy_for_worker
from netsim.core.rng import TRAFFIC, replication_key
from netsim.hardware import controls
from netsim.hardware.component import Component, VariateSource, Watcher
from netsim.hardware.elements import Request
from netsim.hardware.maintenance import MaintainedComponent, RepairFacility
from netsim.hardware.network import SimpyNetwork
from netsim.model.failures.sampler import end_of_instant
from netsim.model.model import Model, Requirement
from netsim.traffic.analytic import NO_BANDWIDTH
from netsim.traffic.sampler import build_bandwidth_sampler

_FAILURES = "fail", "stick_straight", "stick_exchanged"  # by mode


def simulate(model: Model, recorder: Recorder, seed: int, first: int, observer: Observer | None = None) -> None:
    """Fill the recorder with the replications from number `first` on, up to one that is cut short."""
    machine = Simulation(model, recorder, observer)
    begin, is_cut_short = compiled(recorder.begin), compiled(recorder.is_cut_short)
    for row in range(len(recorder.first_failures)):
        begin(row)
        machine.install(seed, first + row)
        machine.run()
        if is_cut_short():
            return


class Simulation:
    def __init__(self, model: Model, recorder: Recorder, observer: Observer | None) -> None:
        self.model, self.observer, self.running = model, observer, False
        self.waiting: list[simpy.Event] = []  # of users' processes, for the next change
        self.fabric = SimpyNetwork(model, recorder.counters, self.on_request) if model.draws_requests else None
        system, faults, watchers = model.system(), model.faults, list[Watcher]()
        spans = IntervalRecorder(system, recorder)

        self.dice, kind, notice = (
            VariateSource(copy_for_worker(faults.sampler)),
            MaintainedComponent if faults.needs_facility else Component,
            compiled(system.on_state_change),
        )
        numbers = enumerate(faults.sampler.part.tolist())
        self.parts: list[Any] = [kind(number, component, self.dice, notice, watchers) for component, number in numbers]
        self.facility = (
            RepairFacility(faults, self.parts, self.dice.sampler, recorder.crew_stats)
            if faults.needs_facility
            else None
        )

        if Requirement.CRITICAL_COMPONENT in model.requirements:
            note_change = compiled(recorder.note_change)
            watchers.append(lambda part: note_change(part.component, not part.up))
        if observer or self.fabric or faults.processes:
            watchers.append(self.on_change)
            self.is_up, self.plan_span = compiled(system.is_up), compiled(recorder.plan_span)
            self.close_span, self.advance = compiled(spans.close_span), self.advance_span_by_span
            self.bandwidth = compiled(system.bandwidth)
        else:
            self.advance = compiled(spans.advance)
        if self.fabric:
            self.bandwidth_sampler = build_bandwidth_sampler(
                self.fabric, recorder.counters, *model.cycles, model.is_continuous
            )
            self.bandwidth = self.bandwidth_sampler.bandwidth

    @functools.cached_property
    def named_parts(self) -> dict[str, Any]:
        return {self.model.network.name(part.number): part for part in self.parts}

    def install(self, seed: int, replication: int) -> None:
        self.waiting.clear()
        self.env = env = self.facility.open(seed, replication) if self.facility else simpy.Environment(0.0)
        self.replication, self.now, self.was_up = replication, 0.0, True
        for part, lifetime in zip(self.parts, self.dice.first_lifetimes(seed, replication), strict=True):
            part.install(env, lifetime)
        controls.start(self, seed, replication)
        if self.fabric:
            self.fabric.restart(0)
            self.bandwidth_sampler.reset(replication_key(seed, replication, TRAFFIC))
            self.first_stamp = self.fabric.cycle_id + 1

    def run(self) -> None:
        advance, peek, step, self.running = self.advance, self.env.peek, self.env.step, True
        while advance(peek()):
            step()
        self.running = False
        # A process and its event hold each other, which would burden the garbage collector. A workshop's are left to
        # it, as they include users' processes, whose clean-up would otherwise run here.
        if not self.facility:
            while self.env._queue:
                self.env._queue.pop()[-1].callbacks.clear()

    def advance_span_by_span(self, next_change: float) -> bool:
        """Do as `IntervalRecorder.advance` does, for an observer or with the SimPy network."""
        goes_on = True
        while goes_on and end_of_instant(self.now) < next_change:
            up = self.is_up()
            until, sample_index = self.plan_span(next_change, up)
            goes_on = self.close_span(
                until, up, NO_BANDWIDTH if sample_index == UNWANTED else self.bandwidth(sample_index, up)
            )
            if up != self.was_up and self.observer:
                self.observer(TraceEvent(self.replication, self.now, "system_up" if up else "system_down"))
            self.now, self.was_up = until, up
        return goes_on

    def on_change(self, part: Component) -> None:
        while self.waiting:
            self.waiting.pop(0).succeed()
        if self.observer and self.running:
            event = "repair" if part.up else _FAILURES[part.mode] + ("" if part.covered else "_uncovered")
            self.observer(TraceEvent(self.replication, self.now, event, self.model.network.name(part.number)))
        if self.fabric:
            vertices = self.model.faults.vertices
            for entry in range(*vertices.affected(part.number, part.mode)):
                self.fabric.change(vertices.vertex(entry), part.up)

    def on_request(self, event: str, vertex: int, request: Request) -> None:
        if self.observer and self.fabric and self.running:
            network = self.model.network
            name = network.name(network.owners(np.array([vertex]))[0])
            cycle = self.fabric.cycle if self.model.is_continuous else self.fabric.cycle_id - self.first_stamp
            self.observer(TraceEvent(self.replication, self.now, event, name, cycle, request.source, request.target))
