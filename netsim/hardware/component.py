"""A piece of hardware that ages, fails and is repaired."""

import math
from collections.abc import Callable, Generator, Sequence
from typing import Any, NamedTuple

import numpy as np
import simpy

from netsim.core.jit import Floats, compilable, compiled
from netsim.model.failures.sampler import FailureSampler
from netsim.network.failure_modes import DEAD

Steps = Generator[simpy.Event, Any, None]
Notice = Callable[[int, bool, bool, int], None]
Watcher = Callable[["Component"], None]


class VariateSource:
    """The draws of `FailureSampler`, which the compiled engine takes too, ready to be called from Python."""

    def __init__(self, sampler: FailureSampler) -> None:
        self.sampler, self.first_failures = sampler, _FirstLives(sampler, np.zeros(len(sampler.part)))
        self.draw_failure_cycle, self._draw_all = (
            compiled(sampler.draw_failure_cycle),
            compiled(self.first_failures.draw),
        )

    def first_lifetimes(self, seed: int, replication: int) -> list[float]:
        """By member."""
        self._draw_all(seed, replication)
        lifetimes: list[float] = self.first_failures.times.tolist()
        return lifetimes


@compilable
class _FirstLives(NamedTuple):
    sampler: FailureSampler
    times: Floats

    def draw(self, seed: int, replication: int) -> None:
        self.sampler.reseed(seed, replication)
        for component in range(len(self.times)):
            self.times[component] = math.inf
        for population in self.sampler.population:
            time, component = self.sampler.next_to_fail(population)
            self.times[component] = min(self.times[component], time)


class Component:
    """`on_state_change` is that of the `System`, and the `watchers` are whoever else must know of a change."""

    def __init__(
        self, number: int, component: int, dice: VariateSource, notice: Notice, watchers: Sequence[Watcher]
    ) -> None:
        self.number, self.component, self.dice = number, component, dice
        self.on_state_change, self.watchers = notice, watchers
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
        timeout, outage, notice, watchers = (
            self.env.timeout,
            self.dice.draw_failure_cycle,
            self.on_state_change,
            self.watchers,
        )
        number, component, now, failures = self.number, self.component, 0.0, 0
        while lifetime < math.inf:
            yield timeout(lifetime)
            now, failures, self.up = now + lifetime, failures + 1, False
            self.covered, self.mode, repair_time, lifetime = outage(component, failures, now)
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
        self.on_state_change(self.number, up, self.covered, self.mode)
        for watch in self.watchers:
            watch(self)
