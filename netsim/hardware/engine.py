"""A machine of SimPy processes, run replication by replication."""

import functools
from typing import Any

import simpy

from netsim.collectors.recording.intervals import Spans
from netsim.collectors.recording.recorder import UNWANTED, Recorder
from netsim.collectors.recording.trace_event import Happening, Observer
from netsim.core.jit import compiled, fresh
from netsim.core.rng import TRAFFIC, replication_key
from netsim.hardware import controls
from netsim.hardware.component import Dice, Part, Watcher
from netsim.hardware.elements import Request
from netsim.hardware.maintenance import ServicedPart, Workshop
from netsim.hardware.network import Fabric
from netsim.model.failures.sampler import end_of_instant
from netsim.model.model import Model, Need
from netsim.network.indirect import SwitchedNetwork
from netsim.traffic.analytic import NO_FLOW
from netsim.traffic.sampler import gauge_for

_FAILURES = "fail", "stick_straight", "stick_exchanged"  # by mode


def simulate(model: Model, recorder: Recorder, seed: int, first: int, observer: Observer | None = None) -> None:
    """Fill the recorder with the replications from number `first` on, up to one that is cut short."""
    machine = Machine(model, recorder, observer)
    begin, is_cut_short = compiled(recorder.begin), compiled(recorder.is_cut_short)
    for row in range(len(recorder.lives)):
        begin(row)
        machine.install(seed, first + row)
        machine.run()
        if is_cut_short():
            return


class Machine:
    def __init__(self, model: Model, recorder: Recorder, observer: Observer | None) -> None:
        self.model, self.observer, self.running = model, observer, False
        self.waiting: list[simpy.Event] = []  # of users' processes, for the next change
        self.fabric = Fabric(model, recorder.ledger, self.on_request) if model.draws_requests else None
        system, faults, watchers = model.system(), model.faults, list[Watcher]()
        spans = Spans(system, recorder)

        self.dice, kind, notice = (
            Dice(fresh(faults.ageing)),
            ServicedPart if faults.needs_workshop else Part,
            compiled(system.notice),
        )
        numbers = enumerate(faults.ageing.part.tolist())
        self.parts: list[Any] = [kind(number, member, self.dice, notice, watchers) for member, number in numbers]
        self.workshop = (
            Workshop(faults, self.parts, self.dice.ageing, recorder.timesheet) if faults.needs_workshop else None
        )

        if Need.CULPRIT in model.needs:
            note_change = compiled(recorder.note_change)
            watchers.append(lambda part: note_change(part.member, not part.up))
        if observer or self.fabric or faults.processes:
            watchers.append(self.on_change)
            self.is_up, self.plan_span = compiled(system.is_up), compiled(recorder.plan_span)
            self.close_span, self.advance = compiled(spans.close_span), self.advance_span_by_span
            self.flow = compiled(system.flow)
        else:
            self.advance = compiled(spans.advance)
        if self.fabric:
            self.gauge = gauge_for(self.fabric, recorder.ledger, *model.cycles, model.is_continuous)
            self.flow = self.gauge.flow

    @functools.cached_property
    def named_parts(self) -> dict[str, Any]:
        return {self.model.network.name(part.number): part for part in self.parts}

    def install(self, seed: int, replication: int) -> None:
        self.waiting.clear()
        self.env = env = self.workshop.open(seed, replication) if self.workshop else simpy.Environment(0.0)
        self.replication, self.now, self.was_up = replication, 0.0, True
        for part, lifetime in zip(self.parts, self.dice.first_lifetimes(seed, replication), strict=True):
            part.install(env, lifetime)
        controls.start(self, seed, replication)
        if self.fabric:
            self.fabric.restart(0)
            self.gauge.reset(replication_key(seed, replication, TRAFFIC))
            self.first_stamp = self.fabric.stamp + 1

    def run(self) -> None:
        advance, peek, step, self.running = self.advance, self.env.peek, self.env.step, True
        while advance(peek()):
            step()
        self.running = False
        # A process and its event hold each other, which would burden the garbage collector. A workshop's are left to
        # it, as they include users' processes, whose clean-up would otherwise run here.
        if not self.workshop:
            while self.env._queue:
                self.env._queue.pop()[-1].callbacks.clear()

    def advance_span_by_span(self, next_change: float) -> bool:
        """As `Spans.advance` does, for an observer to follow, or with the fabric's processes as the meter."""
        goes_on = True
        while goes_on and end_of_instant(self.now) < next_change:
            up = self.is_up()
            until, turn = self.plan_span(next_change, up)
            goes_on = self.close_span(until, up, NO_FLOW if turn == UNWANTED else self.flow(turn, up))
            if up != self.was_up and self.observer:
                self.observer(Happening(self.replication, self.now, "system_up" if up else "system_down"))
            self.now, self.was_up = until, up
        return goes_on

    def on_change(self, part: Part) -> None:
        while self.waiting:
            self.waiting.pop(0).succeed()
        if self.observer and self.running:
            event = "repair" if part.up else _FAILURES[part.mode] + ("" if part.covered else "_uncovered")
            self.observer(Happening(self.replication, self.now, event, self.model.network.name(part.number)))
        if self.fabric:
            vertices = self.model.faults.vertices
            for entry in range(*vertices.affected(part.number, part.mode)):
                self.fabric.change(vertices.vertex(entry), part.up)

    def on_request(self, event: str, vertex: int, request: Request) -> None:
        if self.observer and self.fabric and self.running:
            network = self.model.network
            name = network.name(network.owner[vertex] if isinstance(network, SwitchedNetwork) else vertex)
            cycle = self.fabric.cycle if self.model.is_continuous else self.fabric.stamp - self.first_stamp
            self.observer(Happening(self.replication, self.now, event, name, cycle, request.source, request.target))
