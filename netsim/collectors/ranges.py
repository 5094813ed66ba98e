"""How far each quantity can range in a model, so that an interval can allow for what was not seen."""

import math
from dataclasses import dataclass

import numpy as np

from netsim.collectors.means import Range
from netsim.jit import Floats, compiled, fresh
from netsim.model.distributions import EMPIRICAL, Law
from netsim.model.faults import Faults
from netsim.model.model import Model
from netsim.model.switched import SwitchedNetwork


@dataclass(frozen=True)
class Ranges:
    """By time point, except for `life`."""

    life: Range  # the time or the work to failure
    outages: Range
    downtime: Range
    uptime: Range  # as a fraction
    bandwidth: Range
    acceptance: Range
    work: Range
    nodes: Range
    pairs: Range
    lumpy: bool  # failures can fall on the same instants in many replications


def ranges_of(model: Model, times: Floats, can_go_down: bool) -> Ranges:
    network, faults = model.network, model.faults
    # The history can differ between replications, though not at time 0 unless something acts then.
    varies = faults.is_random & ((times > 0) | faults.is_snapshot | (faults.script["time"] == 0).any())
    fault = np.minimum(times, _longest_fault(faults)) * varies

    peak = loss = one_request = share_of_one = 0.0
    if isinstance(network, SwitchedNetwork) and model.method:
        peak = float(min(network.processors, network.memories))
        if not model.draws_requests:
            peak = compiled(fresh(model.system.meter).flow)(0)[0]
        elif rate := model.workload.request_rate:
            one_request = 1 / model.cycles[1]
            share_of_one = min(1.0, one_request / (rate * network.processors))
        # Any part but a switch carries one request at most.
        switches = faults.is_snapshot or any(cohort.name.startswith("switch") for cohort in faults.cohorts)
        loss = peak if can_go_down or switches else min(peak, 1.0)
    nodes = network.count("node")
    pairs = math.comb(nodes, 2)

    return Ranges(
        life=Range(math.inf, math.inf if faults.is_random or one_request else 0.0),
        # While one long fault lasts, each failure of another part can be an outage.
        outages=Range(math.inf, 1.0 * varies + _recurring_failures(faults, fault)),
        downtime=Range(times, fault),
        uptime=Range(1.0, np.divide(fault, times, out=1.0 * varies, where=times > 0)),
        bandwidth=Range(peak, np.maximum(loss * varies, one_request)),
        acceptance=Range(1.0, np.maximum((loss / peak if peak else 0.0) * varies, share_of_one)),
        work=Range(peak * times, np.maximum(loss * fault, one_request * np.minimum(times, model.tick))),
        nodes=Range(nodes, nodes * varies, is_gradual=True),
        pairs=Range(pairs, pairs * varies, is_gradual=True),
        lumpy=len(faults.script) > 0 or any(cohort.lifetime.kind == EMPIRICAL for cohort in faults.cohorts),
    )


def _longest_fault(faults: Faults) -> float:
    def long(law: Law) -> float:
        """Far into the tail, and farther for a heavy one."""
        return law.mean + 3 * law.sd * max(1.0, law.sd / law.mean)

    held = faults.script["held"].any()
    return math.inf if held else max((long(cohort.repair) for cohort in faults.cohorts), default=0.0)


def _recurring_failures(faults: Faults, spans: Floats) -> Floats:
    rate = sum(
        len(cohort.parts) / (cohort.mean_life() + cohort.repair.mean)
        for cohort in faults.cohorts
        if cohort.ages and cohort.is_repaired
    )
    return rate * spans + np.count_nonzero(faults.script["up"]) * (spans > 0)
