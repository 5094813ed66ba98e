"""Replications a second on one core, beside a plain SimPy model. Exits 1 if a target is missed."""

import math
import random
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from plain_simpy import crossbar_life, repairable_uptime

from netsim.scenario.load import load
from netsim.scenario.variations import Setting
from netsim.study.effort import Engine
from netsim.study.run import run

Answer = tuple[float, float]  # a value and its standard error
ROUNDS = 5
# The scenario, its plain model, replications for SimPy and for the compiled engine, and the target ratio
WORKLOADS = [
    ("crossbar_mttf.yaml", crossbar_life, 5_000, 2_000_000, 200),
    ("repairable.yaml", repairable_uptime, 500, 30_000, 25),
]


def plain(model: Callable[[random.Random], float], replications: int) -> Answer:
    dice = random.Random(1)
    values = [model(dice) for _ in range(replications)]
    return statistics.fmean(values), statistics.stdev(values) / math.sqrt(replications)


def netsim(file: str, engine: Engine, replications: int) -> Answer:
    """All of a run but the start of Python: reading, planning, simulating and estimating."""
    scenario = load(Path(__file__).with_name(file), [Setting("", "run.replications", str(replications))])
    (row,) = run(scenario, engine, workers=1).rows
    assert row.value is not None
    assert row.stderr is not None
    return row.value, row.stderr


def rate(job: Callable[[int], Answer], replications: int) -> float:
    start = time.perf_counter()
    job(replications)
    return replications / (time.perf_counter() - start)


def main() -> int:
    missed = False
    for file, model, few, many, target in WORKLOADS:
        jobs = {
            "plain SimPy": (partial(plain, model), few),
            "netsim, SimPy engine": (partial(netsim, file, "simpy"), few),
            "netsim, compiled": (partial(netsim, file, "compiled"), many),
        }
        answers = [job(replications) for job, replications in jobs.values()]  # this also compiles
        for value, stderr in answers:
            if abs(value - answers[0][0]) > 4.5 * math.hypot(stderr, answers[0][1]):
                sys.exit(f"{file}: the answers differ: {answers}")

        # Taking turns spreads the machine's slow spells over all three.
        rounds = [[rate(*job) for job in jobs.values()] for _ in range(ROUNDS)]
        rates = [statistics.median(column) for column in zip(*rounds, strict=True)]
        print(f"{file}: medians of {ROUNDS}; the compiled engine's target is {target}x")
        for name, (value, stderr), each in zip(jobs, answers, rates, strict=True):
            print(f"  {name:22}{each:12,.0f}/s {each / rates[0]:8.2f}x   {value:.6g} (stderr {stderr:.2g})")
        missed |= rates[-1] < target * rates[0]
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
