"""A piece of hardware that ages, fails and is repaired."""

import math
from collections.abc import Callable, Generator, Sequence
from typing import Any, NamedTuple

import numpy as np
import simpy

from netsim.core.jit import Floats, compilable, compiled
from netsim.model.failures.sampler import Ageing
from netsim.network.indirect import DEAD

Steps = Generator[simpy.Event, Any, None]
Notice = Callable[[int, bool, bool, int], None]
Watcher = Callable[["Part"], None]


class Dice:
    """The draws of `Ageing`, which the compiled engine takes too, ready to be called from Python."""

    def __init__(self, ageing: Ageing) -> None:
        self.ageing, self.lives = ageing, _FirstLives(ageing, np.zeros(len(ageing.part)))
        self.outage, self._draw_all = compiled(ageing.outage), compiled(self.lives.draw)

    def first_lifetimes(self, seed: int, replication: int) -> list[float]:
        """By member."""
        self._draw_all(seed, replication)
        lifetimes: list[float] = self.lives.times.tolist()
        return lifetimes


@compilable
class _FirstLives(NamedTuple):
    ageing: Ageing
    times: Floats

    def draw(self, seed: int, replication: int) -> None:
        self.ageing.reseed(seed, replication)
        for member in range(len(self.times)):
            self.times[member] = math.inf
        for cohort in self.ageing.cohort:
            time, member = self.ageing.next_to_fail(cohort)
            self.times[member] = min(self.times[member], time)


class Part:
    """`notice` is that of the `System`, and the `watchers` are whoever else must know of a change."""

    def __init__(self, number: int, member: int, dice: Dice, notice: Notice, watchers: Sequence[Watcher]) -> None:
        self.number, self.member, self.dice = number, member, dice
        self.notice, self.watchers = notice, watchers
        self.up = self.covered = True
        self.mode = DEAD  # of its last failure

    def install(self, env: simpy.Environment, lifetime: float) -> None:
        """Start a replication as a new part."""
        if not self.up:
            self.change(up=True)
        self.env = env
        self.process = env.process(self.age(lifetime))

    def age(self, lifetime: float) -> Steps:
        """Work, fail, be repaired and work again. This spells out `change`, whose call would slow each event."""
        timeout, outage, notice, watchers = self.env.timeout, self.dice.outage, self.notice, self.watchers
        number, member, now, failures = self.number, self.member, 0.0, 0
        while lifetime < math.inf:
            yield timeout(lifetime)
            now, failures, self.up = now + lifetime, failures + 1, False
            self.covered, self.mode, repair_time, lifetime = outage(member, failures, now)
            notice(number, False, self.covered, self.mode)
            for watch in watchers:
                watch(self)
            if repair_time == math.inf:
                return

            yield timeout(repair_time)
            now, self.up = now + repair_time, True
            notice(number, True, self.covered, self.mode)
            for watch in watchers:
                watch(self)

    def change(self, up: bool) -> None:
        self.up = up
        self.notice(self.number, up, self.covered, self.mode)
        for watch in self.watchers:
            watch(self)
