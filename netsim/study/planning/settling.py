"""This module finds how long the queues of a network with faults take to settle, by Welch's (1983) method.

The congestion behind a fault can take far longer to spread than the queues take to fill, and few faults cause one. So
a short run of each trial finds those whose queues still grow, and only those are followed for long.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from netsim.core.jit import Floats
from netsim.model.model import Model
from netsim.study.configurations.evaluation import (
    FAULT_FREE,
    Configuration,
    Evaluator,
    Vertices,
    cached_by_traffic,
    down_vertices,
)
from netsim.study.planning.cost_model import seconds_per_cycle
from netsim.study.planning.traffic_warmup import count_trials, queue_statistics
from netsim.traffic.counters import build_counters

_FIRST_CYCLES = 512
_BLOCKS = 32  # of a run, whatever its length
_RUNS = 8
_REST = 0.1  # of the rise since the first cycles, in which the queues fill with no congestion too
_TOLERANCE = 0.001
_SECONDS = 20  # nominal; a run warns if the queues are still filling
_SHORTFALL = 0.005
_FALSE_ALARMS = 0.01


class Transient(NamedTuple):
    """A transient is how the queues fill in several runs that start empty."""

    queues: Floats  # by run, block and the columns of `queue_statistics`
    block: int  # its cycles

    @property
    def levels(self) -> Floats:
        """Return the mean of each run's second half."""
        return np.asarray(self.queues[:, _BLOCKS // 2 :].mean(axis=1))

    @property
    def time(self) -> int:
        """Return the cycles until the mean of the runs has made most of its rise, to within its own scatter."""
        mean = self.queues.mean(axis=0)
        early, later = mean[: max(_FIRST_CYCLES // self.block, 1)].mean(axis=0), mean[_BLOCKS // 2 :]
        level = later.mean(axis=0)
        has_reached = mean >= level - _REST * np.maximum(level - early, 0) - _TOLERANCE * level - later.std(axis=0)
        return self.block * (int(has_reached.argmax(axis=0).max()) + 1)

    @property
    def is_settled(self) -> bool:
        """Return whether the queues have been level for twice as long as they grew."""
        return 3 * self.time <= self.block * _BLOCKS

    def warmup(self, margin: float) -> int:
        """Return a warm-up that is so many times as long, as a whole number of blocks."""
        return self.block * math.ceil(margin * self.time / self.block)

    def is_short(self, warmup: int, cycles: int) -> bool:
        """Return whether the queues are clearly below their level in so many cycles after a warm-up."""
        if warmup >= self.time:
            return False
        counted = self.queues[:, warmup // self.block : (warmup + cycles - 1) // self.block + 1]
        shortfalls = self.levels - counted.mean(axis=1)
        margin = -scipy.special.stdtrit(len(shortfalls) - 1, _FALSE_ALARMS) * shortfalls.std(axis=0, ddof=1)
        least = np.maximum(margin / math.sqrt(len(shortfalls)), _SHORTFALL * self.levels.mean(axis=0))
        return bool((shortfalls.mean(axis=0) > least).any())


def slowest_transient(model: Model, trials: Sequence[Configuration | None]) -> Transient:
    """Follow the trials whose queues grow for longest, until they have settled or the time is up."""
    runs = _RUNS * min(count_trials(model), 4)
    longest = _SECONDS / (runs * seconds_per_cycle(model, "compiled"))
    down = tuple(down_vertices(model, each) for each in trials)
    return _follow(Evaluator("compiled", model, build_counters()), down, runs, longest)


@cached_by_traffic
def _follow(evaluator: Evaluator, trials: Sequence[Vertices], runs: int, longest: float) -> Transient:
    model, shares = evaluator.model, np.cumsum([_growth(evaluator, down) ** 2 + 1e-9 for down in trials])
    evaluators = [Evaluator("compiled", model, evaluator.counters) for _ in range(runs)]
    for run, each in enumerate(evaluators):
        each.start(1 + run, trials[shares.searchsorted((run + 0.5) / runs * shares[-1])], 0)

    def go_on(block: int, blocks: int) -> Floats:
        return np.array([queue_statistics(model, each.run(0, [block] * blocks)) for each in evaluators])

    transient = Transient(go_on(_FIRST_CYCLES // _BLOCKS, _BLOCKS), _FIRST_CYCLES // _BLOCKS)
    while not transient.is_settled and 2 * transient.block * _BLOCKS <= longest:
        earlier, block = (transient.queues[:, ::2] + transient.queues[:, 1::2]) / 2, 2 * transient.block
        transient = Transient(np.concatenate([earlier, go_on(block, _BLOCKS // 2)], axis=1), block)
    return transient


def _growth(evaluator: Evaluator, down: Vertices) -> float:
    """Return how much the faults lengthen the queues, from the second quarter of a short run to its last."""
    second, last = _late_queues(evaluator, down) - _late_queues(evaluator, FAULT_FREE)
    return max(float(last - second), 0.0)


@cached_by_traffic
def _late_queues(evaluator: Evaluator, down: Vertices) -> Floats:
    evaluator.start(0, down, 0)
    return queue_statistics(evaluator.model, evaluator.run(0, [_FIRST_CYCLES // 4] * 4))[1::2, 0]
