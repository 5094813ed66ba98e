"""The SimPy processes take their lifetimes and repair times from the code that the compiled engine uses."""

import math
from typing import NamedTuple

import numpy as np

from netsim.core.jit import Floats, compilable, compiled
from netsim.model.failures.sampler import FailureSampler


class VariateSource:
    """This class binds the draws of a `FailureSampler` once, so that they are cheap to call from Python."""

    def __init__(self, sampler: FailureSampler) -> None:
        self.sampler, self._first = sampler, _FirstLifetimes(sampler, np.zeros(len(sampler.part)))
        self.draw_failure_cycle, self._draw_first = compiled(sampler.draw_failure_cycle), compiled(self._first.draw)

    def first_lifetimes(self, seed: int, replication: int) -> list[float]:
        """Start a replication, and return the time of each component's first failure."""
        self._draw_first(seed, replication)
        lifetimes: list[float] = self._first.times.tolist()
        return lifetimes


@compilable
class _FirstLifetimes(NamedTuple):
    """This draws all first failures in one call. The compiled engine draws each only when it is next."""

    sampler: FailureSampler
    times: Floats

    def draw(self, seed: int, replication: int) -> None:
        """Fill `times`."""
        self.sampler.reseed(seed, replication)
        for component in range(len(self.times)):
            self.times[component] = math.inf
        for population in self.sampler.population:
            time, component = self.sampler.next_to_fail(population)
            self.times[component] = min(self.times[component], time)
