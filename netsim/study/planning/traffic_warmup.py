"""This module finds how many cycles the queues take to fill, where a scenario does not say.

A network that starts empty is run beside one that has been running for four times as long. From then on both get the
same requests, and the warm-up is twice the time after which they hold as many, and as old.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from netsim.core.jit import Floats, compiled, copy_for_worker
from netsim.hardware.variates import VariateSource
from netsim.model.failures.fault_model import FaultModel
from netsim.model.model import Model, Requirement, takes_samples
from netsim.scenario.case import Case, case_model
from netsim.study.planning.cost_model import seconds_per_cycle
from netsim.traffic.counters import BLOCKED, DELAY, IN_FLIGHT, build_counters
from netsim.traffic.files import TracePattern
from netsim.traffic.kernel.network import build_compiled_network

_SHORTEST = 8
_SOURCES = 512  # in all trials together
_FAULT_COUNTS = 4  # the trials with faults have 1, 2, 4 and 8 in turn
_TOLERANCE = 0.005
_SECONDS = 10  # nominal; a run warns if the queues are still filling


def warmed_up(case: Case) -> Case:
    """Return the case with a traffic warm-up, if it needs one and the scenario gives none."""
    model, workload = case_model(case), case.workload
    if (
        not takes_samples(model.method, case.requirements)
        or not workload.has_history
        or "warmup" in workload.model_fields_set
    ):
        return case
    trials = min(max(_SOURCES // model.network.count_terminals()[0], 1), 16)
    warmup = _warmup(model, [[]] * trials)
    if model.faults.populations:  # they can make a bottleneck
        warmup = max(warmup, _warmup(model, list(_fault_sets(model.faults, max(trials, _FAULT_COUNTS)))))
    if isinstance(workload.pattern, TracePattern):  # its start follows its end
        warmup = max(warmup, workload.pattern.length)
    elif workload.request_rate < 1 and (
        model.faults.populations or Requirement.FULL_LOAD in case.requirements
    ):  # or overload it
        warmup = max(warmup, _warmup(model.at_full_load(), [[]] * trials))
    return replace(case, workload=workload.model_copy(update={"warmup": warmup}))


def _fault_sets(faults: FaultModel, trials: int) -> Iterator[list[int]]:
    """Yield the vertices that are down in each trial: a snapshot's, or those of the first components to fail."""
    variates, script = VariateSource(copy_for_worker(faults.sampler)), faults.script[~faults.script["up"]]
    for trial in range(trials):
        times = np.array(variates.first_lifetimes(0, trial))
        np.minimum.at(times, script["component"], script["time"])
        last = np.sort(times)[: 1 << trial % _FAULT_COUNTS][-1]
        components = (
            np.flatnonzero(np.isfinite(times) & (times <= last)) if faults.changes else np.flatnonzero(times == 0)
        )
        modes = (
            (faults.sampler.part[component], variates.draw_failure_cycle(component, 1, 0.0)[1])
            for component in components.tolist()
        )
        yield [faults.vertices.vertex(entry) for each in modes for entry in range(*faults.vertices.affected(*each))]


def _warmup(model: Model, trials: Sequence[Sequence[int]]) -> int:
    """Return the warm-up in cycles, over trials that each list the vertices that are down."""
    counters, retries = build_counters(), model.workload.blocked == "retry"
    packet_network = build_compiled_network(model.injectors(), counters, model.workload)
    reset = compiled(packet_network.reset)
    restart = compiled(packet_network.restart)
    sample = compiled(packet_network.sample)
    change = compiled(packet_network.change)

    def waiting(first: int, counted: int, stop: int) -> Floats:
        total = np.zeros(2)
        for trial, down in enumerate(trials):
            reset(trial)
            for vertex in down:
                change(vertex, False)
            restart(first)
            sample(0, first, counted - first, stop - counted)
            total += counters.counts[IN_FLIGHT] + counters.counts[BLOCKED] * retries, counters.counts[DELAY]
            for vertex in down:
                change(vertex, True)
        return total

    time = _SHORTEST
    while 12 * time * len(trials) * seconds_per_cycle(model, "compiled") < _SECONDS:
        older, newer = (waiting(first, 9 * time // 2, 5 * time) for first in (0, 4 * time))
        if (older <= newer * (1 + _TOLERANCE)).all():
            break
        time *= 2
    return 2 * time
