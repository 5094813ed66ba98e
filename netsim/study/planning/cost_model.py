"""What a replication costs, in nominal seconds of one core.

The costs are constants and not timings, so that batches and refusals are the same on every machine. They need
only be right to within a small factor.
"""

import math
import operator
from dataclasses import astuple, dataclass
from typing import Literal

import numpy as np

from netsim.collectors.recording.recorder import ends_at_failure
from netsim.core.jit import Floats
from netsim.model.failures.distributions import mean_up_to
from netsim.model.failures.fault_model import Faults
from netsim.model.model import Model, Need
from netsim.network.direct import DirectNetwork
from netsim.traffic.channels import layout_of

Engine = Literal["simpy", "compiled"]

_STEP = 2e-9  # one pass of an inner loop in a kernel
_POINT = 4e-8


@dataclass(frozen=True)
class _Prices:
    start: float  # of a replication
    process: float  # for each part that can change, in each replication
    change: float
    hop: float  # of a request
    part: float  # for each part, in each batch


_PRICES: dict[Engine, _Prices] = {
    "compiled": _Prices(start=1e-7, process=0.0, change=6e-8, hop=2e-8, part=3e-8),
    "simpy": _Prices(start=2e-5, process=6e-6, change=8e-6, hop=3e-5, part=5e-6),
}


@dataclass(frozen=True)
class Effort:
    changes: float  # failures and repairs in a replication
    cycles: float  # request cycles in a replication
    seconds: float  # of a replication
    setup: float  # seconds to start a batch

    def __add__(self, other: "Effort") -> "Effort":
        return Effort(*map(operator.add, astuple(self), astuple(other)))


NO_EFFORT = Effort(0.0, 0.0, 0.0, 0.0)


def seconds_per_change(model: Model, engine: Engine) -> float:
    rule = model.rule()
    return _PRICES[engine].change * (1 + 2 * model.faults.needs_workshop) + _STEP * (rule.steps() if rule else 0)


def seconds_per_cycle(model: Model, engine: Engine) -> float:
    network, layout = model.network, layout_of(model.network)
    hops = 1.0 + layout.places["level"].max()
    if isinstance(network, DirectNetwork):  # each hop looks at all the links of a node
        distances = network.distances(0, np.arange(network.nodes))
        hops = (1 + distances[np.isfinite(distances)].mean()) * (1 + network.links / network.nodes / 2)
    rate = 1.0 if Need.FLOOD in model.needs else model.workload.request_rate
    return float(layout.sources * (0.2 + rate * hops) * _PRICES[engine].hop)


def _retracing(model: Model) -> float:
    """The steps to find the routes of a direct network's configuration."""
    network = model.network
    is_needed = isinstance(network, DirectNetwork) and model.draws_requests
    return 2.0 * network.count("node") * network.count("link") if is_needed else 0.0


def changes_by(faults: Faults, horizon: float) -> float:
    """Roughly the failures and repairs up to a time."""
    changes = float(np.count_nonzero(faults.script["time"] <= horizon))
    changes += float((1 + 2 * np.diff(faults.upkeep.first)) @ (horizon / faults.upkeep.periods)) * faults.has_repairs
    for cohort in faults.cohorts:
        if cohort.is_snapshot:
            changes += cohort.faults or -len(cohort.parts) * math.expm1(-cohort.lifetime.a * cohort.gates)
        elif cohort.ages and cohort.is_repaired and horizon:
            # Cut off, since a long tail can make the mean far longer than almost every life.
            changes += (
                2 * len(cohort.parts) * horizon / (cohort.mean_life(horizon) + mean_up_to(cohort.repair, horizon))
            )
        elif cohort.ages:
            changes += len(cohort.parts) * min(1.0, horizon / cohort.mean_life())
    return changes


def effort_of(model: Model, engine: Engine, needs: Need, times: Floats, life: float, to_failure: float) -> Effort:
    """`life` is the mean time to failure and `to_failure` the changes in it; they are infinite if unknown."""
    horizon = float(times.max(initial=0))
    changes, uptime = changes_by(model.faults, horizon), horizon
    if ends_at_failure(model, needs):
        changes, uptime = min(changes, to_failure), min(horizon, life)

    readings = float(min(len(times), changes + 1)) if Need.FLOW in needs else 0.0
    if Need.WORK in needs:
        readings = changes + 1
    if Need.WORK_TO_FAILURE in needs:
        readings = max(readings, to_failure)
    if model.method == "every_cycle":
        throughout = Need.WORK in needs or (Need.FLOW in needs and model.is_continuous)
        busy = max(uptime if throughout else 0, life if Need.WORK_TO_FAILURE in needs else 0)
        readings += busy / model.tick
    if Need.FAILURE in needs:
        changes = max(changes, to_failure)

    prices, cycles = _PRICES[engine], readings * sum(model.cycles) * model.draws_requests
    cycles *= 1 + (Need.FLOOD in needs and model.workload.request_rate < 1)
    seconds = math.fsum(
        [
            prices.start + prices.process * len(model.faults.ageing.part) + _POINT * len(times),
            changes * seconds_per_change(model, engine),
            _STEP * readings * (model.formula.steps() if model.formula else 0),
            _STEP * min(readings, changes) * _retracing(model),
            cycles and cycles * seconds_per_cycle(model, engine),
        ]
    )
    parts = len(model.faults.ageing.part) + model.network.size * (3 if model.draws_requests else 0.1)
    return Effort(changes, cycles, seconds, prices.part * parts + _STEP * _retracing(model))


def effort_of_changes(model: Model, changes: float) -> Effort:
    """Of a replication of a rare-event method."""
    prices, sources = _PRICES["compiled"], len(model.faults.cohorts) + model.faults.upkeep.shocks
    seconds = prices.start + changes * (seconds_per_change(model, "compiled") + _STEP * sources)
    return Effort(changes, 0.0, seconds, prices.part * model.network.size)
