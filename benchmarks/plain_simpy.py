"""This module has workloads A and B as one would write them in SimPy alone: a process for each part, and counters."""

import random
from collections.abc import Generator

import simpy

Process = Generator[simpy.Event, None, None]


def crossbar_life(rng: random.Random) -> float:
    """Return the time to failure of one replication of workload A."""
    env = simpy.Environment()
    failure = env.event()
    spare = {"processor": 4, "memory": 4, "switch": 0}

    def part(kind: str, rate: float) -> Process:
        yield env.timeout(rng.expovariate(rate))
        spare[kind] -= 1
        if spare[kind] < 0 and not failure.triggered:
            failure.succeed()

    for kind, count, rate in ("processor", 16, 6.89e-5), ("memory", 16, 2.241e-4), ("switch", 1, 2.024e-4):
        for _ in range(count):
            env.process(part(kind, rate))
    env.run(until=failure)
    return env.now


def repairable_uptime(rng: random.Random) -> float:
    """Return the interval availability of one replication of workload B."""
    env, horizon = simpy.Environment(), 10_000
    working, downtime, since = 32, 0.0, 0.0

    def part() -> Process:
        nonlocal working, downtime, since
        while True:
            yield env.timeout(rng.expovariate(1 / 1000))
            working -= 1
            if working == 27:
                since = env.now
            yield env.timeout(rng.expovariate(1 / 50))
            working += 1
            if working == 28:
                downtime += env.now - since

    for _ in range(32):
        env.process(part())
    env.run(until=horizon)
    if working < 28:
        downtime += horizon - since
    return 1 - downtime / horizon
