"""Workload C: request cycles a second on one core, and how their cost grows. Exits 1 if a target is missed.

BookSim 2 takes part if the environment variable BOOKSIM names its program.
"""

import math
import os
import sys
from functools import partial
from pathlib import Path

import bare_loops
import peers
from timing import keep_to_one_core, medians, reaches

import netsim

SIZES = {6: 400_000, 10: 16_000}  # by stages: the cycles to run
REPLICATIONS, WARMUP = 4, 100
FOR_BOOKSIM = {6: 8_000, 10: 400}  # cycles


def simulated(stages: int, cycles: int) -> tuple[float, float]:
    """Bandwidth and latency, from all of a run but the start of Python."""
    settings = {"topology.size": 2**stages, "workload": {"warmup": WARMUP, "cycles": cycles // REPLICATIONS - WARMUP}}
    scenario = netsim.load(Path(__file__).with_name("buffered_omega.yaml"), settings)
    bandwidth, latency = netsim.run(scenario, replications=REPLICATIONS, workers=1).frame["value"]
    return bandwidth, latency


def rates_at(stages: int, cycles: int) -> dict[str, float]:
    jobs = {
        "netsim": partial(simulated, stages, cycles),
        "the limit": partial(bare_loops.buffered_omega, stages, cycles),
    }
    ours, theirs = (job() for job in jobs.values())  # this also compiles
    if not all(math.isclose(one, other, rel_tol=0.005) for one, other in zip(ours, theirs, strict=True)):
        sys.exit(f"the answers differ: {ours} and {theirs}")
    counts = dict.fromkeys(jobs, cycles)
    if program := os.environ.get("BOOKSIM"):
        jobs["BookSim"] = partial(peers.booksim, program, stages, FOR_BOOKSIM[stages])
        bandwidth, counts["BookSim"] = jobs["BookSim"]()
        if not math.isclose(bandwidth, ours[0], rel_tol=0.02):  # its routers are slower, so latencies differ
            sys.exit(f"the bandwidths differ: {ours[0]} and BookSim's {bandwidth}")
    return {name: counts[name] / seconds for name, seconds in medians(jobs, 3).items()}


def main() -> bool:
    met, own = [], []
    for stages, cycles in SIZES.items():
        rates = rates_at(stages, cycles)
        own.append(rates["netsim"])
        print(f"buffered_omega.yaml at {2**stages:,} ports")
        for name, rate in rates.items():
            print(f"  {name:22}{rate:12,.0f} cycles/s {own[-1] / rate:8.3g}x")
        met.append(reaches("netsim over the limit", own[-1] / rates["the limit"], 1 / 3))
    few, many = (stages * 2**stages for stages in SIZES)
    return all([*met, reaches("growth in switches over growth in time", many / few * own[1] / own[0], 1)])


if __name__ == "__main__":
    keep_to_one_core()
    sys.exit(not main())
