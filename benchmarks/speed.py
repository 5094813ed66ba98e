"""This benchmark counts the replications a second of workloads A and B on one core, beside the peers.

It exits with 1 if a target is missed.
"""

import math
import random
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import bare_loops
import numpy as np
import peers
import plain_simpy
from timing import keep_to_one_core, medians, reaches

import netsim

Answer = tuple[float, float]  # a value and its standard error
Sampler = Callable[[int], bare_loops.Floats]


class Workload(NamedTuple):
    """A workload is a scenario file, the same model in each other tool, and the speed-ups to reach over them."""

    file: str
    plain: Callable[[random.Random], float]
    peer: Sampler
    loop: Sampler
    few: int  # replications, for SimPy
    many: int
    over_peer: float  # the targets
    over_plain: float


WORKLOADS = [
    Workload(
        "crossbar_mttf.yaml",
        *(plain_simpy.crossbar_life, peers.repyability_lives, bare_loops.crossbar_lives),
        *(3_000, 2_000_000, 1.5, 200),
    ),
    Workload(
        "repairable.yaml",
        *(plain_simpy.repairable_uptime, peers.repyability_uptimes, bare_loops.repairable_uptimes),
        *(300, 15_000, 3, 25),
    ),
]


def mean_of(sampler: Sampler, replications: int) -> Answer:
    """Return the mean of a sampler's replications, and its standard error."""
    values = sampler(replications)
    return values.mean(), values.std(ddof=1) / math.sqrt(replications)


def repeated(model: Callable[[random.Random], float], replications: int) -> bare_loops.Floats:
    """Return the values of so many replications of a plain SimPy model."""
    rng = random.Random(1)
    return np.array([model(rng) for _ in range(replications)])


def simulated(file: str, engine: str, replications: int) -> Answer:
    """Return netsim's estimate and its standard error. This includes reading, planning, simulating and estimating."""
    results = netsim.run(Path(__file__).with_name(file), replications=replications, engine=engine, workers=1)
    return results.frame["value"].item(), results.frame["stderr"].item()


def compare(workload: Workload) -> bool:
    """Check that all the tools agree on a workload, time them, and return whether every target is met."""
    file, plain, peer, loop, few, many, over_peer, over_plain = workload
    jobs = {
        "plain SimPy": partial(mean_of, partial(repeated, plain), few),
        "netsim, SimPy engine": partial(simulated, file, "simpy", few),
        "RePyability": partial(mean_of, peer, many),
        "netsim": partial(simulated, file, "compiled", many),
        "the limit": partial(mean_of, loop, many),
    }
    answers = {name: job() for name, job in jobs.items()}  # this also compiles
    for value, stderr in answers.values():
        if abs(value - answers["netsim"][0]) > 4.5 * math.hypot(stderr, answers["netsim"][1]):
            sys.exit(f"{file}: the answers differ: {answers}")

    rates = {name: jobs[name].args[-1] / seconds for name, seconds in medians(jobs, 11).items()}
    print(file)
    for name, (value, stderr) in answers.items():
        print(f"  {name:22}{rates[name]:12,.0f}/s   {value:.6g} (stderr {stderr:.2g})")
    print(f"  netsim over the limit: {rates['netsim'] / rates['the limit']:.2f}x")
    met = (
        reaches("netsim over RePyability", rates["netsim"] / rates["RePyability"], over_peer),
        reaches("netsim over plain SimPy", rates["netsim"] / rates["plain SimPy"], over_plain),
        reaches("the SimPy engine over plain SimPy", rates["netsim, SimPy engine"] / rates["plain SimPy"], 0.7),
    )
    return all(met)


if __name__ == "__main__":
    keep_to_one_core()
    sys.exit(not all(list(map(compare, WORKLOADS))))
