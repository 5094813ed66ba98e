"""This module has a Numba loop for each of workloads A to C alone.

The loops know that all rates are constant, and so show what generality costs.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit
from numpy.random import Generator
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def _seeded(loop: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a loop, and pass it NumPy's fastest generator as its first argument."""
    compiled = njit(loop, error_model="numpy")
    return lambda *arguments: compiled(Generator(np.random.SFC64(1)), *arguments)


@_seeded
def crossbar_lives(rng: Generator, replications: int) -> Floats:
    """Return the time to failure of each replication of workload A."""
    lives = np.zeros(replications)
    for row in range(replications):
        processors = memories = 16
        while processors >= 12 and memories >= 12:
            of_processors, of_memories = processors * 6.89e-5, memories * 2.241e-4
            total = of_processors + of_memories + 2.024e-4
            lives[row] += rng.standard_exponential() / total
            cause = rng.random() * total
            if cause >= of_processors + of_memories:
                break
            processors -= cause < of_processors
            memories -= cause >= of_processors
    return lives


@_seeded
def repairable_uptimes(rng: Generator, replications: int) -> Floats:
    """Return the interval availability of each replication of workload B."""
    uptimes, horizon = np.zeros(replications), 10_000
    for row in range(replications):
        working, now = 32, 0.0
        while now < horizon:
            failures = working / 1000
            total = failures + (32 - working) / 50
            interval = rng.standard_exponential() / total
            uptimes[row] += min(interval, horizon - now) * (working >= 28) / horizon
            now += interval
            working += 1 - 2 * (rng.random() * total < failures)
    return uptimes


@_seeded
def buffered_omega(rng: Generator, stages: int, cycles: int) -> tuple[float, float]:
    """Return the bandwidth and latency of workload C. The last stage moves first, to make room for the one before."""
    ports, delivered, waited = 1 << stages, 0, 0
    packets = np.zeros((stages, ports, 4), np.int64)  # the cycle of issue, and then the bits of the target
    heads, lengths = np.zeros((stages, ports), np.int64), np.zeros((stages, ports), np.int64)
    for cycle in range(cycles):
        for stage in range(stages - 1, -1, -1):
            for switch in range(ports // 2):
                one, other = switch, switch + ports // 2  # the shuffle brings these together
                if lengths[stage, one] and lengths[stage, other] and rng.random() < 0.5:
                    one, other = other, one
                taken = -1
                for queue in one, other:
                    if not lengths[stage, queue]:
                        continue
                    packet = packets[stage, queue, heads[stage, queue]]
                    output = 2 * switch + (packet >> (stages - 1 - stage) & 1)
                    if output == taken or (stage < stages - 1 and lengths[stage + 1, output] == 4):
                        continue
                    taken, heads[stage, queue] = output, (heads[stage, queue] + 1) & 3
                    lengths[stage, queue] -= 1
                    if stage == stages - 1:
                        delivered, waited = delivered + 1, waited + cycle - (packet >> stages)
                    else:
                        packets[stage + 1, output, (heads[stage + 1, output] + lengths[stage + 1, output]) & 3] = packet
                        lengths[stage + 1, output] += 1
        for port in range(ports):
            draw = rng.random() / 0.2
            if draw < 1 and lengths[0, port] < 4:
                packets[0, port, (heads[0, port] + lengths[0, port]) & 3] = cycle << stages | int(draw * ports)
                lengths[0, port] += 1
    return delivered / cycles, waited / delivered
