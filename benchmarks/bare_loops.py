"""A Numba loop for each workload alone. They know that all rates are constant, and show what generality costs."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Dice = np.random.Generator


def _seeded(loop: Callable[..., Any]) -> Callable[..., Any]:
    """Compiled, and given NumPy's fastest generator."""
    compiled = njit(loop, error_model="numpy")
    return lambda *arguments: compiled(Dice(np.random.SFC64(1)), *arguments)


@_seeded
def crossbar_lives(dice: Dice, replications: int) -> Floats:
    lives = np.zeros(replications)
    for row in range(replications):
        processors = memories = 16
        while processors >= 12 and memories >= 12:
            of_processors, of_memories = processors * 6.89e-5, memories * 2.241e-4
            total = of_processors + of_memories + 2.024e-4
            lives[row] += dice.standard_exponential() / total
            cause = dice.random() * total
            if cause >= of_processors + of_memories:
                break
            processors -= cause < of_processors
            memories -= cause >= of_processors
    return lives


@_seeded
def repairable_uptimes(dice: Dice, replications: int) -> Floats:
    uptimes, horizon = np.zeros(replications), 10_000
    for row in range(replications):
        working, now = 32, 0.0
        while now < horizon:
            failures = working / 1000
            total = failures + (32 - working) / 50
            span = dice.standard_exponential() / total
            uptimes[row] += min(span, horizon - now) * (working >= 28) / horizon
            now += span
            working += 1 - 2 * (dice.random() * total < failures)
    return uptimes


@_seeded
def buffered_omega(dice: Dice, stages: int, cycles: int) -> tuple[float, float]:
    """Bandwidth and latency. The last stage moves first, which makes room for the one before it."""
    ports, delivered, waited = 1 << stages, 0, 0
    packets = np.zeros((stages, ports, 4), np.int64)  # the cycle of birth, and then the bits of the target
    heads, lengths = np.zeros((stages, ports), np.int64), np.zeros((stages, ports), np.int64)
    for cycle in range(cycles):
        for stage in range(stages - 1, -1, -1):
            for switch in range(ports // 2):
                one, other = switch, switch + ports // 2  # the shuffle brings these together
                if lengths[stage, one] and lengths[stage, other] and dice.random() < 0.5:
                    one, other = other, one
                taken = -1
                for queue in one, other:
                    if not lengths[stage, queue]:
                        continue
                    packet = packets[stage, queue, heads[stage, queue]]
                    way = 2 * switch + (packet >> (stages - 1 - stage) & 1)
                    if way == taken or (stage < stages - 1 and lengths[stage + 1, way] == 4):
                        continue
                    taken, heads[stage, queue] = way, (heads[stage, queue] + 1) & 3
                    lengths[stage, queue] -= 1
                    if stage == stages - 1:
                        delivered, waited = delivered + 1, waited + cycle - (packet >> stages)
                    else:
                        packets[stage + 1, way, (heads[stage + 1, way] + lengths[stage + 1, way]) & 3] = packet
                        lengths[stage + 1, way] += 1
        for port in range(ports):
            draw = dice.random() / 0.2
            if draw < 1 and lengths[0, port] < 4:
                packets[0, port, (heads[0, port] + lengths[0, port]) & 3] = cycle << stages | int(draw * ports)
                lengths[0, port] += 1
    return delivered / cycles, waited / delivered
