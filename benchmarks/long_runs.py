"""This benchmark tries a billion events, two cores, and a sweep of a thousand cases.

It exits with 1 if a target is missed.
"""

import os
import statistics
import sys
import tempfile
from pathlib import Path

from cost import measure

SCENARIO = Path(__file__).with_name("repairable.yaml")
EVENTS = 2 * 32 * 10_000 / 1_050  # failures and repairs in one replication


def memory_is_flat() -> bool:
    """Return whether 1e9 events take at most a tenth more memory than 1e7, in short replications and in long ones."""
    first = measure(SCENARIO, f"--replications={round(1e7 / EVENTS)}").memory
    many = measure(SCENARIO, f"--replications={round(1e9 / EVENTS)}")
    long = measure(SCENARIO, "--replications=2", f"--set=times=[{5e8 / EVENTS * 10_000}]")
    for label, cost in ("short", many), ("long", long):
        print(f"1e9 events in {label} replications: {cost.seconds:.0f} s, {cost.memory / first:.2f}x the memory of 1e7")
    return max(many.memory, long.memory) <= 1.1 * first


def two_cores_pay() -> bool:
    """Return whether two cores are at least 1.7 times as fast as one."""

    def seconds(workers: int) -> float:
        return measure(SCENARIO, "--replications=600000", f"--workers={workers}").seconds

    gain = statistics.median(seconds(1) / seconds(2) for _ in range(3))
    print(f"two cores: {gain:.2f}x one")
    return gain >= 1.7


def a_sweep_compiles_once() -> bool:
    """Return whether a thousand cases compile as many kernels as one case does."""

    def compiled(cases: int) -> int:
        sweep = f"--set=sweep={{components.memory.repair.mean: {list(range(1, cases + 1))}}}"
        with tempfile.TemporaryDirectory() as cache:
            os.environ["NUMBA_CACHE_DIR"] = cache
            seconds = measure(SCENARIO, "--replications=100", sweep).seconds
            kernels = len(list(Path(cache).rglob("*.nbc")))
        print(f"{cases:,} cases from an empty cache: {seconds:.1f} s, {kernels} kernels compiled")
        return kernels

    return compiled(1) == compiled(1_000)


if __name__ == "__main__":
    measure(SCENARIO, "--replications=100")  # this compiles
    sys.exit(not all([memory_is_flat(), two_cores_pay(), a_sweep_compiles_once()]))
