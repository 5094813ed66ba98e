"""A machine of SimPy processes, run replication by replication."""

import functools
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple

import simpy

from netsim.collectors.recorder import Recorder
from netsim.collectors.spans import Spans
from netsim.hardware import controls
from netsim.hardware.elements import Request
from netsim.hardware.fabric import Fabric
from netsim.hardware.part import Dice, Part
from netsim.hardware.workshop import ServicedPart, Workshop
from netsim.jit import compiled, fresh
from netsim.model.ageing import end_of_instant
from netsim.model.model import Model, Need
from netsim.model.streams import TRAFFIC, replication_key
from netsim.model.switched import SwitchedNetwork
from netsim.traffic.gauge import gauge_for


class Happening(NamedTuple):
    """One event, for a trace. Only events of a request have the last three fields."""

    replication: int
    time: float
    event: str
    part: str | None = None
    cycle: int | None = None
    processor: int | None = None
    memory: int | None = None


_FAILURES = "fail", "stick_straight", "stick_exchanged"  # by mode
Observer = Callable[[Happening], None]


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
        self.model = model
        self.observer = observer
        self.dice = Dice(fresh(model.faults.ageing))
        numbers, faults = model.faults.ageing.part.tolist(), model.faults
        kind = ServicedPart if faults.needs_workshop else Part
        self.parts: list[Any] = [
            kind(number, member, self.dice, self.on_change) for member, number in enumerate(numbers)
        ]
        self.workshop = Workshop(faults, self.parts, self.dice, recorder.timesheet) if faults.needs_workshop else None
        self.running = False
        self.waiting: list[simpy.Event] = []  # of users' processes, for the next change

        system = model.system()
        self.notice = compiled(system.notice)
        self.blame = compiled(recorder.blame) if Need.CULPRIT in model.needs else None
        self.fabric = Fabric(model, recorder.ledger, self.on_request) if model.draws_requests else None
        if self.fabric:  # its processes are the meter, so Python has to call each step
            self.gauge = gauge_for(self.fabric, recorder.ledger, *model.cycles, model.is_continuous)
            methods = system.is_up, system.census, recorder.plan_span, recorder.record_span
            steps: Any = SimpleNamespace(flow=self.gauge.flow, **{each.__name__: compiled(each) for each in methods})
            self.close_span = Spans(steps, steps).close_span
        else:
            self.close_span = compiled(Spans(system, recorder).close_span)

    @functools.cached_property
    def named_parts(self) -> dict[str, Any]:
        return {self.model.network.name(part.number): part for part in self.parts}

    def install(self, seed: int, replication: int) -> None:
        self.waiting.clear()
        self.env = env = self.workshop.open(seed, replication) if self.workshop else simpy.Environment(0.0)
        self.replication = replication
        for part, lifetime in zip(self.parts, self.dice.first_lifetimes(seed, replication), strict=True):
            part.install(env, lifetime)
        controls.start(self, seed, replication)
        if self.fabric:
            self.fabric.restart(0)
            self.gauge.reset(replication_key(seed, replication, TRAFFIC))
            self.first_stamp = self.fabric.stamp + 1

    def run(self) -> None:
        peek, step, self.now, was_up = self.env.peek, self.env.step, 0.0, True
        self.running, next_change = True, peek()
        while self.running:
            instant = end_of_instant(self.now)
            while next_change <= instant:
                step()
                next_change = peek()
            up, until, goes_on = self.close_span(next_change)
            if up != was_up and self.observer:
                self.observer(Happening(self.replication, self.now, "system_up" if up else "system_down"))
            self.now, was_up, self.running = until, up, goes_on

    def on_change(self, part: Part) -> None:
        self.notice(part.number, part.up, part.covered, part.mode)
        while self.waiting:
            self.waiting.pop(0).succeed()
        if self.blame and not part.up:
            self.blame(part.member)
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
