"""Request cycles a second on one core, and how their cost grows. Exits 1 if a target is missed."""

import math
import statistics
import sys
import time
from pathlib import Path

from netsim.scenario.load import load
from netsim.scenario.variations import settings_of
from netsim.study.run import run

ROUNDS = 5
SIZES = {64: (100_000, 170_000), 1024: (4_000, 7_500)}  # by ports: the cycles of a replication, and the target rate


def rate(ports: int, cycles: int) -> float:
    """Over all of a run but the start of Python."""
    start = time.perf_counter()
    settings = settings_of([f"topology.size={ports}", f"workload.cycles={cycles}"])
    scenario = load(Path(__file__).with_name("buffered_omega.yaml"), settings)
    bandwidth, _ = run(scenario, "compiled", workers=1).rows
    (case,) = scenario.cases
    if not math.isclose(bandwidth.value or 0, case.workload.request_rate * ports, rel_tol=0.005):
        sys.exit(f"{ports} ports do not carry their load: {bandwidth}")
    return case.run.replications * (case.workload.warmup + cycles) / (time.perf_counter() - start)


def main() -> int:
    rate(64, 10_000)  # this compiles
    rounds = [[rate(ports, cycles) for ports, (cycles, _) in SIZES.items()] for _ in range(ROUNDS)]
    rates, missed = [statistics.median(column) for column in zip(*rounds, strict=True)], False
    for (ports, (_, target)), each in zip(SIZES.items(), rates, strict=True):
        print(f"{ports:5} ports{each:10,.0f} cycles/s; the target is {target:,}")
        missed |= each < target
    few, many = (ports * math.log2(ports) / 2 for ports in SIZES)
    print(f"A cycle takes {rates[0] / rates[1]:.1f}x as long with {many / few:.1f}x the switches")
    return int(missed or rates[0] / rates[1] > many / few)


if __name__ == "__main__":
    sys.exit(main())
