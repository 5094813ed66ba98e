"""This benchmark finds what the work loss of workload F costs to ±5%, and times the bundled study of that loss.

A cost is the time of a whole run on one core, with its pilot runs, over the time of a cycle of the same network with no
faults. It exits with 1 if a target is missed.
"""

import multiprocessing
import sys
import time
from pathlib import Path

from commands import netsim as command
from timing import keep_to_one_core

import netsim

HERE = Path(__file__).parent
MOST_CYCLES, FOR_LONGER, FOR_SWEEP, MOST_SECONDS = 1_000_000, 1.5, 3, 150
TIMED_CYCLES = 20_000
REPAIR_TIMES = [4, 6, 8, 12, 16, 24, 36, 48, 72, 96]
NODES = {"components": {"switch": None, "node": {"mttf": "5 y", "mttr": 24}}}
OTHERS = {
    "Omega": {"topology.type": "omega"},
    "ASEN": {"topology.type": "asen"},
    "8x8 mesh": NODES | {"topology": {"type": "mesh", "shape": [8, 8]}, "workload.request_rate": 0.3},
    "6-cube": NODES | {"topology": {"type": "hypercube", "dimension": 6}},
}


def seconds(settings: dict, replications: int | None = None) -> float:
    """Return the processor time of a run of workload F with some settings."""
    start = time.process_time()
    netsim.run(netsim.load(HERE / "work_loss.yaml", settings), replications=replications, workers=1)
    return time.process_time() - start


def seconds_per_cycle(settings: dict) -> float:
    """Return the time of a cycle with no faults."""
    plain = {"components": None, "times": None, "measures": "bandwidth", "run.precision": None}
    return seconds(settings | plain | {"workload.cycles": TIMED_CYCLES, "workload.warmup": 200}, 1) / TIMED_CYCLES


def cost(settings: dict, more: dict) -> float:
    """Return a run's cost in cycles. The process must be new, or it would hold evaluations from another run."""
    keep_to_one_core()
    seconds(settings | {"workload.request_rate": 0.01, "workload.warmup": 8, "run.precision": None}, 2)  # it compiles
    before, whole, after = seconds_per_cycle(settings), seconds(settings | more), seconds_per_cycle(settings)
    return 2 * whole / (before + after)


def within(what: str, value: float, target: float, unit: str) -> bool:
    """Print a value beside its target, and return whether it is within it."""
    text = f"{float(f'{value:.2g}'):,.10g}"
    print(f"  {what}: {text}{unit}; the target is {target:,}{unit}{', which is MISSED' * (value > target)}", flush=True)
    return value <= target


def main() -> bool:
    """Print the costs, and return whether every target is met."""
    print("work_loss.yaml")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        one = pool.apply(cost, ({}, {}))
        sweep = {"sweep": {"components.switch.mttr": REPAIR_TIMES}}
        met = [
            within("SEN+", one, MOST_CYCLES, " cycles"),
            within("ten times the horizon", pool.apply(cost, ({}, {"times": "100 y"})) / one, FOR_LONGER, "x"),
            within("ten repair times", pool.apply(cost, ({}, sweep)) / one, FOR_SWEEP, "x"),
            *(within(name, pool.apply(cost, (each, {})), MOST_CYCLES, " cycles") for name, each in OTHERS.items()),
        ]
    start = time.perf_counter()
    command("run", HERE.parent / "scenarios/work_loss.yaml", "--workers=2")
    return all([*met, within("the bundled study on two cores", time.perf_counter() - start, MOST_SECONDS, " s")])


if __name__ == "__main__":
    sys.exit(not main())
