"""A machine of SimPy processes, run replication by replication."""

from collections.abc import Callable
from typing import Any, NamedTuple

import simpy

from netsim.collectors.recorder import UNWANTED, Recorder
from netsim.hardware.elements import Request
from netsim.hardware.fabric import Fabric
from netsim.hardware.part import Dice, Part
from netsim.hardware.workshop import ServicedPart, Workshop
from netsim.jit import compiled, fresh
from netsim.model.ageing import end_of_instant
from netsim.model.bandwidth import NO_FLOW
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

        system = model.system()
        self.notice, self.is_up = compiled(system.notice), compiled(system.is_up)
        self.flow, self.census = compiled(system.flow), compiled(system.census)
        self.fabric = Fabric(model, recorder.ledger, self.on_request) if model.draws_requests else None
        if self.fabric:
            self.gauge = gauge_for(self.fabric, recorder.ledger, *model.cycles, model.is_continuous)
            self.flow = self.gauge.flow
        self.blame = compiled(recorder.blame) if Need.CULPRIT in model.needs else None
        self.plan_span, self.record_span = compiled(recorder.plan_span), compiled(recorder.record_span)

    def install(self, seed: int, replication: int) -> None:
        self.env = env = self.workshop.open(seed, replication) if self.workshop else simpy.Environment(0.0)
        self.replication = replication
        for part, lifetime in zip(self.parts, self.dice.first_lifetimes(seed, replication), strict=True):
            part.install(env, lifetime)
        if self.fabric:
            self.fabric.restart(0)
            self.gauge.reset(replication_key(seed, replication, TRAFFIC))
            self.first_stamp = self.fabric.stamp + 1

    def run(self) -> None:
        env, self.now, was_up = self.env, 0.0, True
        self.running = True
        while self.running:
            while (next_change := env.peek()) <= end_of_instant(self.now):
                env.step()
            up = self.is_up()
            if up != was_up and self.observer:
                self.observer(Happening(self.replication, self.now, "system_up" if up else "system_down"))
            until, turn = self.plan_span(next_change, up)
            flow = NO_FLOW if turn == UNWANTED else self.flow(turn, up)
            self.running = not self.record_span(until, up, flow, self.census())
            self.now, was_up = until, up

    def on_change(self, part: Part) -> None:
        self.notice(part.number, part.up, part.covered, part.mode)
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
