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
        """Work, fail, be repaired and work again."""
        while delay < math.inf:
            yield self.env.timeout(delay)
            if self.up:
                self.fail()
                delay = self.dice.repair_time(self.member, self.failures, self.env.now)
            else:
                delay = self.renew()

    def fail(self) -> None:
        self.up = False
        self.failures += 1
        self.covered = self.dice.is_covered(self.member, self.failures)
        self.mode = self.dice.failure_mode(self.member, self.failures)
        self.tell(self)

    def renew(self) -> float:
        """Returns the new lifetime."""
        if not self.up:
            self.up = True
            self.tell(self)
        return self.dice.lifetime_after(self.member, self.failures, self.env.now)
