"""How many cycles the queues take to fill, where a scenario does not say.

A network that starts empty is run beside one that has been running for four times as long. From then on both get
the same requests, and the warm-up is twice the time after which they hold as many, and as old.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from netsim.core.jit import Floats, compiled, fresh
from netsim.hardware.component import Dice
from netsim.model.failures.fault_model import Faults
from netsim.model.model import Model, Need, takes_samples
from netsim.scenario.case import Case, model_for
from netsim.study.planning.cost_model import seconds_per_cycle
from netsim.traffic.counters import BLOCKED, DELAY, IN_FLIGHT, ledger_for
from netsim.traffic.files import Trace
from netsim.traffic.kernel.network import cycles_for

_SHORTEST = 8
_SOURCES = 512  # in all trials together
_DAMAGES = 4  # the trials with faults have 1, 2, 4 and 8 in turn
_TOLERANCE = 0.005
_SECONDS = 10  # nominal; a run warns if the queues are still filling


def warmed_up(case: Case) -> Case:
    model, workload = model_for(case), case.workload
    if not takes_samples(model.method, case.needs) or not workload.has_history or "warmup" in workload.model_fields_set:
        return case
    trials = min(max(_SOURCES // model.network.count_ends()[0], 1), 16)
    warmup = _warmup(model, [[]] * trials)
    if model.faults.cohorts:  # they can make a bottleneck
        warmup = max(warmup, _warmup(model, list(_damages(model.faults, max(trials, _DAMAGES)))))
    if isinstance(workload.pattern, Trace):  # its start follows its end
        warmup = max(warmup, workload.pattern.length)
    elif workload.request_rate < 1 and (model.faults.cohorts or Need.FLOOD in case.needs):  # or overload it
        warmup = max(warmup, _warmup(model.flooded(), [[]] * trials))
    return replace(case, workload=workload.model_copy(update={"warmup": warmup}))


def _damages(faults: Faults, trials: int) -> Iterator[list[int]]:
    """The vertices that are down in each trial: a snapshot, or those of the first parts to fail."""
    dice, script = Dice(fresh(faults.ageing)), faults.script[~faults.script["up"]]
    for trial in range(trials):
        times = np.array(dice.first_lifetimes(0, trial))
        np.minimum.at(times, script["member"], script["time"])
        last = np.sort(times)[: 1 << trial % _DAMAGES][-1]
        members = np.flatnonzero(np.isfinite(times) & (times <= last)) if faults.changes else np.flatnonzero(times == 0)
        modes = ((faults.ageing.part[member], dice.outage(member, 1, 0.0)[1]) for member in members.tolist())
        yield [faults.vertices.vertex(entry) for each in modes for entry in range(*faults.vertices.affected(*each))]


def _warmup(model: Model, trials: Sequence[Sequence[int]]) -> int:
    ledger, retries = ledger_for(), model.workload.blocked == "retry"
    carrier = cycles_for(model.sources(), ledger, model.workload)
    reset, restart, sample = compiled(carrier.reset), compiled(carrier.restart), compiled(carrier.sample)
    change = compiled(carrier.change)

    def waiting(first: int, counted: int, stop: int) -> Floats:
        total = np.zeros(2)
        for trial, down in enumerate(trials):
            reset(trial)
            for vertex in down:
                change(vertex, False)
            restart(first)
            sample(0, first, counted - first, stop - counted)
            total += ledger.sheet[IN_FLIGHT] + ledger.sheet[BLOCKED] * retries, ledger.sheet[DELAY]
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
