"""Processors, switching elements, links and memories as they serve requests.

They run on the clock of `Fabric`, whose unit is one hop.
"""

import random
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import simpy

from netsim.hardware.part import Process


class Request(NamedTuple):
    processor: int
    memory: int


@dataclass
class Traffic:
    """What the elements of one network share. `watch` is told what becomes of each request, and where."""

    env: simpy.Environment
    watch: Callable[[str, int, Request], None]
    dice: random.Random = field(default_factory=random.Random)
    issued: int = 0
    accepted: int = 0

    def pick(self, count: int) -> int:
        # Only `random()` is promised to give the same numbers in every Python release.
        return int(self.dice.random() * count)


class Element:
    """A part that requests pass through."""

    def __init__(self, number: int, traffic: Traffic) -> None:
        self.number = number
        self.traffic = traffic
        self.up = True
        self.outputs: list[Element] = []
        self.inbox: list[Request] = []
        self.arrival = traffic.env.event()
        traffic.env.process(self.serve())

    def receive(self, request: Request) -> None:
        if not self.up:
            self.traffic.watch("lose", self.number, request)
            return
        if not self.inbox:
            self.arrival.succeed()
        self.inbox.append(request)

    def serve(self) -> Process:
        while True:
            yield self.arrival
            yield self.traffic.env.timeout(1)  # meanwhile the other requests of this hop arrive
            requests, self.inbox, self.arrival = self.inbox, [], self.traffic.env.event()
            self.handle(requests)

    def handle(self, requests: list[Request]) -> None:
        self.outputs[0].receive(self.arbitrate(requests))

    def arbitrate(self, rivals: list[Request]) -> Request:
        """One request, chosen at random, goes on. The others are dropped."""
        winner = rivals.pop(self.traffic.pick(len(rivals))) if len(rivals) > 1 else rivals.pop()
        for loser in rivals:
            self.traffic.watch("block", self.number, loser)
        return winner

    def reachable_memories(self) -> list[int]:
        return [memory for output in self.outputs for memory in output.reachable_memories()] if self.up else []


class Link(Element):
    """Carries one request a cycle."""


class Switch(Element):
    """A switch, demultiplexer or multiplexer. The digit of the address at `stride` picks the output."""

    def __init__(self, number: int, traffic: Traffic, stride: int) -> None:
        super().__init__(number, traffic)
        self.stride = stride

    def handle(self, requests: list[Request]) -> None:
        wanting: dict[int, list[Request]] = defaultdict(list)
        for request in requests:
            wanting[request.memory // self.stride % len(self.outputs)].append(request)
        for output, rivals in wanting.items():
            self.outputs[output].receive(self.arbitrate(rivals))


class Memory(Element):
    """Accepts one request a cycle."""

    def __init__(self, number: int, traffic: Traffic, address: int) -> None:
        super().__init__(number, traffic)
        self.address = address

    def handle(self, requests: list[Request]) -> None:
        self.traffic.accepted += 1
        self.traffic.watch("accept", self.number, self.arbitrate(requests))

    def reachable_memories(self) -> list[int]:
        return [self.address] if self.up else []


class Processor(Element):
    """Issues a request to one of its `targets`, with chance `request_rate` in each cycle."""

    def __init__(self, number: int, traffic: Traffic, request_rate: float, cycle: int, memories: int) -> None:
        super().__init__(number, traffic)
        self.request_rate = request_rate
        self.cycle = cycle
        self.targets: range | list[int] = range(memories)

    def serve(self) -> Process:
        traffic = self.traffic
        while True:
            if self.up and self.targets and traffic.dice.random() < self.request_rate:
                request = Request(self.number, self.targets[traffic.pick(len(self.targets))])
                traffic.issued += 1
                traffic.watch("issue", self.number, request)
                self.outputs[0].receive(request)
            yield traffic.env.timeout(self.cycle)
