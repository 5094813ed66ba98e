"""How many cycles the queues take to fill, where a scenario does not say.

A network that starts empty is run beside one that has been running for four times as long. From then on both get
the same requests, and the warm-up is twice the time after which they hold as many.
"""

from dataclasses import replace

from netsim.compiled.carrier import carrier_for
from netsim.jit import compiled
from netsim.model.model import Model, Need
from netsim.model.workload import BY_CYCLES
from netsim.scenario.schema import Case, model_for
from netsim.study.effort import seconds_per_cycle
from netsim.traffic.ends import count_ends
from netsim.traffic.files import Trace
from netsim.traffic.ledger import BLOCKED, IN_FLIGHT, ledger_for

_SHORTEST = 8
_SOURCES = 512  # in all trials together
_TOLERANCE = 0.005
_SECONDS = 10  # nominal; a run warns if the queues are still filling


def warmed_up(case: Case) -> Case:
    model, workload = model_for(case), case.workload
    samples = model.method == "sampled" or (model.method in BY_CYCLES and Need.FLOW_FOR_CRITERION in case.needs)
    if not samples or not workload.has_history or "warmup" in workload.model_fields_set:
        return case
    warmup = _warmup(model)
    if isinstance(workload.pattern, Trace):  # its start follows its end
        warmup = max(warmup, workload.pattern.length)
    elif workload.request_rate < 1 and (model.faults.cohorts or Need.FLOOD in case.needs):  # faults may overload it
        warmup = max(warmup, _warmup(model.flooded()))
    return replace(case, workload=workload.model_copy(update={"warmup": warmup}))


def _warmup(model: Model) -> int:
    ledger = ledger_for()
    carrier = carrier_for(model.sources(), ledger, model.workload)
    reset, restart, sample = compiled(carrier.reset), compiled(carrier.restart), compiled(carrier.sample)
    trials = min(max(_SOURCES // count_ends(model.network)[0], 1), 16)

    def waiting(first: int, counted: int, stop: int) -> float:
        total = 0.0
        for trial in range(trials):
            reset(trial)
            restart(first)
            sample(0, first, counted - first, stop - counted)
            total += ledger.sheet[IN_FLIGHT] + ledger.sheet[BLOCKED] * (model.workload.blocked == "retry")
        return total

    time = _SHORTEST
    while 12 * time * trials * seconds_per_cycle(model, "compiled") < _SECONDS:
        older, newer = (waiting(first, 9 * time // 2, 5 * time) for first in (0, 4 * time))
        if older <= newer * (1 + _TOLERANCE):
            break
        time *= 2
    return 2 * time
