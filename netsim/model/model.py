"""A validated case in the form that the engines run."""

import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Flag, auto

import numpy as np

from netsim.model.bandwidth import Meter, formula_for
from netsim.model.criteria import Criterion
from netsim.model.faults import Component, Event, Faults, faults_of
from netsim.model.network import HubNetwork, Network, SwitchedNetwork
from netsim.model.system import Absent, System
from netsim.model.tally import Tally, tally_of
from netsim.model.workload import Method, Workload
from netsim.topologies.base import Topology


class Need(Flag):
    """What a measure needs of a replication."""

    NOTHING = 0
    CRITERION = auto()
    TIMES = auto()  # a value at each time point
    FAILURE = auto()  # a run to the first system failure, however late
    FINITE_LIFE = auto()  # that failure is certain to come
    AFTERMATH = auto()  # what happens after that failure
    FLOW = auto()  # bandwidth at the time points
    WORK = auto()  # bandwidth up to the last time point
    WORK_TO_FAILURE = auto()
    REACH = auto()
    TRAFFIC = FLOW | WORK | WORK_TO_FAILURE


@dataclass(frozen=True, eq=False)
class Model:
    network: Network
    faults: Faults
    system: System  # in its state at the start; an engine works on a copy
    workload: Workload
    method: Method | None  # None if no measure needs bandwidth

    @property
    def draws_requests(self) -> bool:
        return self.method in ("sampled", "every_cycle")

    @property
    def tick(self) -> float:
        """The length of a request cycle if cycles and failures share a clock, and otherwise infinity."""
        return (self.method == "every_cycle" and self.workload.cycle_time) or math.inf

    @property
    def cycles(self) -> tuple[int, int]:
        """The request cycles to discard and to count, each time bandwidth is wanted."""
        return (self.workload.warmup, self.workload.cycles) if self.method == "sampled" else (0, 1)


@functools.lru_cache(maxsize=4)
def network_of(topology: Topology) -> Network:
    return topology.build()


def faults_under(
    criterion: Criterion | None,
    network: Network,
    components: Mapping[str, Component],
    failed: Sequence[str],
    events: Sequence[Event],
) -> Faults:
    """With no criterion the system is never down, so every failure is covered."""
    if criterion is None:
        components = {key: entry.model_copy(update={"coverage": 1.0}) for key, entry in components.items()}
    return faults_of(network, components, failed, events)


def method_for(network: Network, faults: Faults, workload: Workload, needs: Need) -> Method | None:
    if not (needs & Need.TRAFFIC and isinstance(network, SwitchedNetwork)):
        return None
    method = workload.method(network, faults.worst)
    if method == "every_cycle" and not faults.changes and not needs & Need.WORK:
        return "sampled"  # there is no clock to share
    return method


def model_of(
    network: Network, faults: Faults, criterion: Criterion | None, workload: Workload, needs: Need
) -> Model:
    method = method_for(network, faults, workload, needs)
    meter: Meter = Absent()
    if isinstance(network, SwitchedNetwork) and method in ("formula", "bhandarkar"):
        meter = formula_for(network, workload, faults.start)
    rule = criterion.rule(network, faults.start, faults.worst) if criterion else Absent()
    reach: Tally | Absent = Absent()
    if isinstance(network, HubNetwork) and Need.REACH in needs:
        reach = tally_of(faults.start, network.root_cutoffs())
    return Model(network, faults, System(rule, meter, reach, np.zeros(1, np.int64)), workload, method)
