"""A validated case in the form that the engines run."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Flag, auto

import numpy as np

from netsim.model.bandwidth import Meter, formula_for
from netsim.model.components import Component
from netsim.model.criteria.base import Conditions, Criterion
from netsim.model.direct import DirectNetwork
from netsim.model.faults import Faults
from netsim.model.network import Network
from netsim.model.rules.groups import Groups, groups_of
from netsim.model.switched import SwitchedNetwork
from netsim.model.system import Absent, System
from netsim.model.vertices import with_contacts
from netsim.model.workload import BY_CYCLES, Method, Workload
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
    FLOW_FOR_CRITERION = auto()
    REACH = auto()  # the connected groups of nodes
    TRAFFIC = FLOW | WORK | WORK_TO_FAILURE | FLOW_FOR_CRITERION
    VERDICT = CRITERION | TRAFFIC  # whether the system is up; one that is down has no bandwidth


@dataclass(frozen=True, eq=False)
class Model:
    network: Network
    faults: Faults
    system: System  # in its state at the start; an engine works on a copy
    workload: Workload
    method: Method | None  # None if no measure needs bandwidth

    @property
    def draws_requests(self) -> bool:
        return self.method in BY_CYCLES

    @property
    def tick(self) -> float:
        """The length of a request cycle if cycles and failures share a clock, and otherwise infinity."""
        return (self.method == "every_cycle" and self.workload.cycle_time) or math.inf

    @property
    def cycles(self) -> tuple[int, int]:
        """The request cycles to discard and to count, each time bandwidth is wanted."""
        return (self.workload.warmup, self.workload.cycles) if self.method == "sampled" else (0, 1)


def network_of(topology: Topology, components: Mapping[str, Component] | None = None) -> Network:
    return _network(topology, any(entry.failure_mode.dead < 1 for entry in (components or {}).values()))


@functools.lru_cache(maxsize=4)
def _network(topology: Topology, sticks: bool) -> Network:
    network = topology.build()
    return with_contacts(network) if sticks and isinstance(network, SwitchedNetwork) else network


def method_for(network: Network, faults: Faults, workload: Workload, needs: Need) -> Method | None:
    if not (needs & Need.TRAFFIC and isinstance(network, SwitchedNetwork) and network.is_routed):
        return None
    method = workload.method(network, faults.worst)
    if method == "every_cycle" and not faults.changes and not needs & Need.WORK:
        return "sampled"  # there is no clock to share
    return method


def model_of(network: Network, faults: Faults, criterion: Criterion | None, workload: Workload, needs: Need) -> Model:
    method = method_for(network, faults, workload, needs)
    meter: Meter = Absent()
    if isinstance(network, SwitchedNetwork) and method in ("formula", "bhandarkar"):
        meter = formula_for(network, workload, faults.start)
    conditions = Conditions(network, faults.start, faults.worst, workload)
    rule = criterion.rule(conditions) if criterion and needs & Need.VERDICT else Absent()
    groups: Groups | Absent = Absent()
    if isinstance(network, DirectNetwork) and Need.REACH in needs:
        groups = groups_of(network, faults.start)
    system = System(rule, meter, groups, faults.vertices, np.zeros(1, np.int64))
    return Model(network, faults, system, workload, method)
