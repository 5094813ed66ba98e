"""How far each quantity can range in a model, so that an interval can allow for what was not seen."""

import copy
import math
from dataclasses import dataclass

import numpy as np

from netsim.collectors.means import Range
from netsim.jit import Floats, compiled
from netsim.model.distributions import EMPIRICAL
from netsim.model.model import Model
from netsim.model.network import HubNetwork, SwitchedNetwork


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
    lumpy: bool  # failures can fall on the same instants in many replications


def ranges_of(model: Model, times: Floats, can_go_down: bool) -> Ranges:
    network, faults = model.network, model.faults
    # The history can differ between replications, though not at time 0 unless a script acts then.
    varies = faults.is_random & ((times > 0) | (faults.script["time"] == 0).any())
    repairs = [cohort.repair.mean + 3 * cohort.repair.sd for cohort in faults.cohorts]
    outage = np.minimum(times, max(repairs, default=0.0)) * varies

    peak = loss = nodes = cut_off = 0.0
    if isinstance(network, SwitchedNetwork) and model.method:
        peak = float(min(network.processors, network.memories))
        if not model.draws_requests:
            peak = compiled(copy.deepcopy(model.system.meter).flow)(0)[0]
        # Any part but a switch carries one request at most.
        switches = any(network.bank(cohort.parts[0]).kind == "switch" for cohort in faults.cohorts)
        loss = peak if can_go_down or switches else min(peak, 1.0)
    if isinstance(network, HubNetwork):
        nodes = network.nodes
        cut_off = 1 if faults.worst[0] else nodes
    one_request = 1 / model.cycles[1] if model.draws_requests and model.workload.request_rate else 0.0

    return Ranges(
        life=Range(math.inf, math.inf if faults.is_random or one_request else 0.0),
        outages=Range(math.inf, 1.0 * varies),
        downtime=Range(times, outage),
        uptime=Range(1.0, np.divide(outage, times, out=1.0 * varies, where=times > 0)),
        bandwidth=Range(peak, np.maximum(loss * varies, one_request)),
        acceptance=Range(1.0, np.maximum((loss / peak if peak else 0.0) * varies, one_request)),
        work=Range(
            peak * times, np.maximum(loss * outage, one_request * times * (model.method == "sampled"))
        ),
        nodes=Range(nodes, cut_off * varies),
        lumpy=len(faults.script) > 0 or any(cohort.lifetime.kind == EMPIRICAL for cohort in faults.cohorts),
    )
