"""This module finds how many cycles the queues take to fill, where a scenario does not say.

A network that starts empty is run beside one that has been running for four times as long. From then on both get the
same requests, and the warm-up is twice the time after which they hold as many, and as old.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from netsim.core.jit import Floats, copy_for_worker
from netsim.hardware.variates import VariateSource
from netsim.model.failures.fault_model import FaultModel
from netsim.model.model import Model, Requirement, takes_samples
from netsim.scenario.case import Case, case_model
from netsim.study.configurations.evaluation import Configuration, Evaluator, Vertices, cached_by_traffic, down_vertices
from netsim.study.planning.cost_model import seconds_per_cycle
from netsim.traffic.counters import BLOCKED, DELAY, IN_FLIGHT, build_counters
from netsim.traffic.files import TracePattern

_SHORTEST = 8
_SOURCES = 512  # in all trials together
_FAULT_COUNTS = 4  # the trials with faults have 1, 2, 4 and 8 in turn
_TOLERANCE = 0.005
_SECONDS = 10  # nominal; a run warns if the queues are still filling


def warmed_up(case: Case) -> Case:
    """Return the case with a warm-up for all its configurations, if it needs one and the scenario gives none."""
    model, workload = case_model(case), case.workload
    if not finds_warmup(case):
        return case
    warmup = _warmup(model, [down_vertices(model, ())] * count_trials(model))
    if model.faults.populations:  # they can make a bottleneck
        sizes = [1 << trial % _FAULT_COUNTS for trial in range(max(count_trials(model), _FAULT_COUNTS))]
        warmup = max(
            warmup, _warmup(model, [down_vertices(model, each) for each in first_failures(model.faults, sizes)])
        )
    if isinstance(workload.pattern, TracePattern):  # its start follows its end
        warmup = max(warmup, workload.pattern.length)
    elif workload.request_rate < 1 and (
        model.faults.populations or Requirement.FULL_LOAD in case.requirements
    ):  # or overload it
        warmup = max(warmup, _warmup(model.at_full_load(), [down_vertices(model, ())] * count_trials(model)))
    return replace(case, workload=workload.model_copy(update={"warmup": warmup}))


def needs_warmup(case: Case) -> bool:
    """Return whether a case takes samples of request cycles that depend on those before them."""
    return takes_samples(case_model(case).method, case.requirements) and case.workload.has_history


def finds_warmup(case: Case) -> bool:
    """Return whether a case needs a warm-up and its scenario gives none."""
    return needs_warmup(case) and "warmup" not in case.workload.model_fields_set


def first_failures(faults: FaultModel, sizes: Sequence[int]) -> Iterator[Configuration]:
    """Yield a configuration for each size: that of a snapshot, or of so many components that are the first to fail."""
    variates, script = VariateSource(copy_for_worker(faults.sampler)), faults.script[~faults.script["up"]]
    for trial, size in enumerate(sizes):
        times = np.array(variates.first_lifetimes(0, trial))
        np.minimum.at(times, script["component"], script["time"])
        last = np.sort(times)[:size][-1]
        components = np.flatnonzero(np.isfinite(times) & (times <= last) if faults.changes else times == 0).tolist()
        yield tuple(
            (int(faults.sampler.part[each]), variates.draw_failure_cycle(each, 1, 0.0)[1]) for each in components
        )


def queue_statistics(model: Model, counters: Floats) -> Floats:
    """Return the requests that wait and the sum of the latencies, from rows of traffic counters."""
    retried = counters[:, BLOCKED] * (model.workload.blocked == "retry")
    return np.column_stack([counters[:, IN_FLIGHT] + retried, counters[:, DELAY]])


def count_trials(model: Model) -> int:
    """Return how many runs to average, which is more for a smaller network."""
    return min(max(_SOURCES // model.network.count_terminals()[0], 1), 16)


def _warmup(model: Model, trials: Sequence[Vertices]) -> int:
    """Return the warm-up in cycles, over trials that each list the vertices that are down."""
    longest = _SECONDS / (12 * len(trials) * seconds_per_cycle(model, "compiled"))
    return _search(Evaluator("compiled", model, build_counters()), tuple(trials), longest)


@cached_by_traffic
def _search(evaluator: Evaluator, trials: Sequence[Vertices], longest: float) -> int:
    def total(first: int, counted: int, stop: int) -> Floats:
        rows = []
        for trial, down in enumerate(trials):
            evaluator.start(trial, down, first)
            rows.append(evaluator.run(counted - first, [stop - counted])[0])
        sums: Floats = queue_statistics(evaluator.model, np.array(rows)).sum(axis=0)
        return sums

    time = _SHORTEST
    while time < longest:
        older, newer = (total(first, 9 * time // 2, 5 * time) for first in (0, 4 * time))
        if (older <= newer * (1 + _TOLERANCE)).all():
            break
        time *= 2
    return 2 * time
