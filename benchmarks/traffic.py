"""This benchmark counts the request cycles a second of workload C on one core, and how their cost grows.

It exits with 1 if a target is missed. BookSim 2 takes part if the environment variable BOOKSIM names its program.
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
    """Return netsim's bandwidth and latency, from a whole run that includes reading the scenario."""
    settings = {"topology.size": 2**stages, "workload": {"warmup": WARMUP, "cycles": cycles // REPLICATIONS - WARMUP}}
    scenario = netsim.load(Path(__file__).with_name("buffered_omega.yaml"), settings)
    bandwidth, latency = netsim.run(scenario, replications=REPLICATIONS, workers=1).frame["value"]
    return bandwidth, latency


def rates_at(stages: int, cycles: int) -> dict[str, float]:
    """Check that the tools agree on a network of so many stages, and return the cycles a second of each."""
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
    """Print the rates at both sizes, and return whether every target is met."""
    met, our_rates = [], []
    for stages, cycles in SIZES.items():
        rates = rates_at(stages, cycles)
        our_rates.append(rates["netsim"])
        print(f"buffered_omega.yaml at {2**stages:,} ports")
        for name, rate in rates.items():
            print(f"  {name:22}{rate:12,.0f} cycles/s {our_rates[-1] / rate:8.3g}x")
        met.append(reaches("netsim over the limit", our_rates[-1] / rates["the limit"], 1 / 3))
    few, many = (stages * 2**stages for stages in SIZES)
    return all([*met, reaches("growth in switches over growth in time", many / few * our_rates[1] / our_rates[0], 1)])


if __name__ == "__main__":
    keep_to_one_core()
    sys.exit(not main())
