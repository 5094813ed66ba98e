"""A piece of hardware that ages, fails and is repaired."""

import math
from collections.abc import Callable, Generator
from typing import Any

import simpy

from netsim.jit import compiled
from netsim.model.ageing import Ageing
from netsim.model.switched import DEAD

Process = Generator[simpy.Event, Any, None]


class Dice:
    """The draws of `Ageing`, which the compiled engine takes too, ready to be called from Python."""

    def __init__(self, ageing: Ageing) -> None:
        self.ageing = ageing
        self.reseed = compiled(ageing.reseed)
        self.next_to_fail = compiled(ageing.next_to_fail)
        self.is_covered = compiled(ageing.is_covered)
        self.failure_mode = compiled(ageing.failure_mode)
        self.repair_time = compiled(ageing.repair_time)
        self.lifetime_after = compiled(ageing.lifetime_after)

    def first_lifetimes(self, seed: int, replication: int) -> list[float]:
        """By member."""
        self.reseed(seed, replication)
        lifetimes = [math.inf] * len(self.ageing.part)
        for cohort in self.ageing.cohort.tolist():
            time, member = self.next_to_fail(cohort)
            lifetimes[member] = min(lifetimes[member], time)
        return lifetimes


class Part:
    def __init__(self, number: int, member: int, dice: Dice, tell: Callable[["Part"], None]) -> None:
        self.number = number
        self.member = member
        self.dice = dice
        self.tell = tell
        self.up = self.covered = True
        self.mode = DEAD  # of its last failure

    def install(self, env: simpy.Environment, lifetime: float) -> None:
        """Start a replication as a new part."""
        if not self.up:
            self.up = True
            self.tell(self)
        self.env = env
        self.failures = 0
        self.process = env.process(self.age(lifetime))

    def age(self, delay: float) -> Process:
        """Work, fail, be repaired and work again. A script interrupts with the delay after its change."""
        while True:
            try:
                yield self.env.timeout(delay) if delay < math.inf else self.env.event()
                delay = self.fail() if self.up else self.renew()
            except simpy.Interrupt as interrupt:
                delay = interrupt.args[0]

    def fail(self) -> float:
        """Returns the time until the repair is done."""
        self.up = False
        self.failures += 1
        self.covered = self.dice.is_covered(self.member, self.failures)
        self.mode = self.dice.failure_mode(self.member, self.failures)
        self.tell(self)
        return self.dice.repair_time(self.member, self.failures, self.env.now)

    def renew(self) -> float:
        """Returns the new lifetime."""
        self.up = True
        self.tell(self)
        return self.dice.lifetime_after(self.member, self.failures, self.env.now)

    def obey(self, time: float, up: bool, held: bool) -> Process:
        """Follow one line of the script. A `held` failure waits for the script's own repair."""
        yield self.env.timeout(time)
        yield self.env.timeout(0)  # the part's own change at this instant comes first
        if up != self.up:
            delay = self.renew() if up else self.fail()
            self.process.interrupt(math.inf if held else delay)
        elif held:
            self.process.interrupt(math.inf)
