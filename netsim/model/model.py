"""A validated case in the form that the engines run."""

import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import Flag, auto

from netsim.core.jit import fresh
from netsim.core.jit.cancellation import NEVER_CANCELLED, cancellation_flag
from netsim.model.criteria.base import Conditions, Criterion
from netsim.model.failures.fault_model import Faults
from netsim.model.failures.specs import Component
from netsim.model.structure_functions.min_bandwidth import Floor
from netsim.model.system import System, system_of
from netsim.network.base import Network
from netsim.network.connectivity.components import Groups, groups_of
from netsim.network.connectivity.structure_function import Rule
from netsim.network.direct import DirectNetwork
from netsim.network.failure_modes import with_contacts
from netsim.network.indirect import SwitchedNetwork
from netsim.network.topologies.base import Topology
from netsim.traffic.analytic import FormulaMeter, Meter, formula_for
from netsim.traffic.injection import Sources
from netsim.traffic.workload import BY_CYCLES, Method, Workload


class Need(Flag):
    """What a measure needs of a replication."""

    NOTHING = 0
    CRITERION = auto()
    TIMES = auto()  # a value at each time point
    FAILURE = auto()  # a run to the first system failure, however late
    FINITE_LIFE = auto()  # that failure is certain to come
    CULPRIT = auto()  # the part that causes it
    AFTERMATH = auto()  # what happens after that failure
    UPTIME = auto()  # whether it is up at the time points, and how long it has been down
    FLOW = auto()  # bandwidth at the time points
    WORK = auto()  # bandwidth up to the last time point
    NOISE = auto()  # what sampling leaves in that
    WORK_TO_FAILURE = auto()
    FLOW_FOR_CRITERION = auto()
    CYCLES = auto()  # the ledger of request cycles, which no formula gives
    LATENCIES = auto()  # its histogram
    USAGE = auto()  # its counts for each part
    FLOOD = auto()  # all of it at a request rate of 1
    REACH = auto()  # the connected groups of nodes
    CREWS = auto()  # their timesheet
    HISTORY = auto()  # every failure and repair, for a user's own measure
    STEADY = auto()  # all of it in a window after a warm-up, in place of the time points
    READINGS = FLOW | WORK | WORK_TO_FAILURE
    TRAFFIC = READINGS | FLOW_FOR_CRITERION
    VERDICT = CRITERION | TRAFFIC | HISTORY  # whether the system is up; one that is down has no bandwidth


@dataclass(frozen=True, eq=False)
class Model:
    network: Network
    faults: Faults
    workload: Workload
    method: Method | None  # None if no measure needs bandwidth
    needs: Need
    rule: Callable[[], Rule | None]  # made when it is first asked for, as it may take request cycles

    @functools.cached_property
    def formula(self) -> FormulaMeter | None:
        is_used = self.method in ("formula", "bhandarkar")
        return formula_for(self.network, self.workload, self.faults.start) if is_used else None

    @functools.cached_property
    def groups(self) -> Groups | None:
        if isinstance(self.network, DirectNetwork) and Need.REACH in self.needs:
            return groups_of(self.network, self.faults.start)
        return None

    @functools.cached_property
    def failed_names(self) -> frozenset[str]:
        """Of the parts that are down throughout."""
        return frozenset(map(self.network.name, self.faults.failed.tolist()))

    def system(self, gauge: Meter | None = None) -> System:
        """In its state at the start, for one worker."""
        rule = fresh(self.rule(), (NEVER_CANCELLED, cancellation_flag()))
        meter = gauge or (rule.meter if isinstance(rule, Floor) else fresh(self.formula))
        return system_of(rule, meter, fresh(self.groups), self.faults.vertices)

    @property
    def draws_requests(self) -> bool:
        return self.method in BY_CYCLES and bool(self.needs & Need.READINGS)

    @property
    def is_continuous(self) -> bool:
        """Whether each cycle takes up where the last left off, across failures and repairs."""
        return self.method == "every_cycle" and self.workload.has_history and self.draws_requests

    @property
    def changes(self) -> bool:
        """Whether anything does, over time."""
        return self.faults.changes or self.is_continuous

    @property
    def tick(self) -> float:
        """The length of a request cycle if cycles and failures share a clock, and otherwise infinity."""
        return (self.method == "every_cycle" and self.workload.cycle_time) or math.inf

    @property
    def cycles(self) -> tuple[int, int]:
        """The request cycles to discard and to count, each time bandwidth is wanted."""
        return (self.workload.warmup, self.workload.counted_cycles) if self.method == "sampled" else (0, 1)

    def sources(self) -> Sources:
        return self.workload.sources(self.network, self.faults.start, self.faults.worst)

    def judged_by(self, rule: Rule) -> "Model":
        return replace(self, rule=lambda: rule)

    def flooded(self) -> "Model":
        """With every source as busy as it can be. The criterion still judges by the scenario's own load."""
        return replace(self, workload=self.workload.model_copy(update={"request_rate": 1.0}))


def network_of(topology: Topology, components: Mapping[str, Component] | None = None) -> Network:
    return _network(topology, any(entry.failure_mode.dead < 1 for entry in (components or {}).values()))


@functools.lru_cache(maxsize=4)
def _network(topology: Topology, sticks: bool) -> Network:
    network = topology.build()
    return with_contacts(network) if sticks and isinstance(network, SwitchedNetwork) else network


def method_for(network: Network, faults: Faults, workload: Workload, needs: Need, has_times: bool) -> Method | None:
    if not needs & Need.TRAFFIC:
        return None
    method = workload.method(network, faults.worst, Need.CYCLES in needs)
    evolves = faults.changes or (workload.has_history and has_times and not faults.is_snapshot)
    if method == "every_cycle" and not (needs & Need.READINGS and (evolves or needs & Need.WORK)):
        return "sampled"  # there is no clock to share
    return method


def takes_samples(method: Method | None, needs: Need) -> bool:
    """Whether `workload.cycles` and `workload.warmup` are used, by the meter or by the criterion."""
    return method == "sampled" or (method in BY_CYCLES and Need.FLOW_FOR_CRITERION in needs)


def model_of(
    network: Network, faults: Faults, criterion: Criterion | None, workload: Workload, needs: Need, has_times: bool
) -> Model:
    @functools.cache
    def rule() -> Rule | None:
        conditions = Conditions(network, faults.start, faults.worst, workload)
        return criterion.rule(conditions) if criterion and needs & Need.VERDICT else None

    return Model(network, faults, workload, method_for(network, faults, workload, needs, has_times), needs, rule)
