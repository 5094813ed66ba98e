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
        self.manner = compiled(ageing.manner)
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
        """Work, fail, be repaired and work again."""
        timeout, now = self.env.timeout, 0.0
        while delay < math.inf:
            yield timeout(delay)
            now += delay
            if self.up:
                self.fail()
                delay = self.dice.repair_time(self.member, self.failures, now)
            else:
                delay = self.renew(now)

    def fail(self) -> None:
        self.up = False
        self.failures += 1
        self.covered, self.mode = self.dice.manner(self.member, self.failures)
        self.tell(self)

    def renew(self, now: float) -> float:
        """Returns the new lifetime."""
        if not self.up:
            self.up = True
            self.tell(self)
        return self.dice.lifetime_after(self.member, self.failures, now)
