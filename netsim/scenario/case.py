"""A case made of valid sections, its model, and a scenario made of cases."""

import functools
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from netsim.collectors.measures.dependability import MEASURES
from netsim.core.errors import Origin, Problem, Refusal, TooHard, internal_error
from netsim.core.input.document import Key, Node
from netsim.core.input.user_objects import Own
from netsim.model.criteria.base import Criterion
from netsim.model.criteria.custom import OwnCriterion
from netsim.model.criteria.min_bandwidth import MinBandwidth
from netsim.model.failures.fault_model import Faults, RandomFaults, faults_of
from netsim.model.failures.maintenance import Maintenance, Shock
from netsim.model.failures.rates import Rate, rates_of
from netsim.model.failures.scripted import Event
from netsim.model.failures.specs import Component, PartClass, classes_of
from netsim.model.model import Model, Need, model_of, network_of
from netsim.network.base import Network
from netsim.network.topologies.base import Topology
from netsim.scenario.schema import Asked, Run
from netsim.traffic.workload import Workload


def needs_of(measures: Iterable[Asked], criterion: Criterion | None) -> Need:
    needs = functools.reduce(operator.or_, (MEASURES[asked.name].needs for asked in measures), Need.NOTHING)
    by_bandwidth = isinstance(criterion, MinBandwidth) and needs & Need.VERDICT
    return needs | Need.FLOW_FOR_CRITERION if by_bandwidth else needs


def faults_for(
    network: Network,
    classes: list[PartClass],
    failed: list[str],
    events: list[Event],
    random_faults: RandomFaults | None,
    shocks: list[Shock],
    maintenance: Maintenance,
    processes: list[Own],
    criterion: Criterion | None = None,
    measures: Iterable[Asked] = (),
    sensitivity: Sequence[str] = (),
) -> Faults:
    verdict_only = not needs_of(measures, criterion) & (Need.TRAFFIC | Need.REACH | Need.CREWS | Need.HISTORY)
    forced = failed, events, random_faults, shocks, maintenance, processes
    return faults_of(network, classes, *forced, criterion, verdict_only, bool(sensitivity))


@dataclass(frozen=True, eq=False)
class Case:
    """One entry of `compare` at one point of the sweep."""

    name: str
    parameters: dict[str, Any]
    label: str  # for messages; empty if it is the only case
    document: Node
    time_unit: str

    topology: Topology
    components: dict[str, Component]
    failed: list[str]
    events: list[Event]
    random_faults: RandomFaults | None
    shocks: list[Shock]
    maintenance: Maintenance
    processes: list[Own]
    criterion: Criterion | None
    workload: Workload
    measures: tuple[Asked, ...]
    sensitivity: list[str]
    times: tuple[float, ...] | None
    run: Run
    baseline: "Case | None" = None  # at the same point of the sweep

    @property
    def needs(self) -> Need:
        return needs_of(self.measures, self.criterion)

    @property
    def needs_simpy(self) -> bool:
        """Only that engine runs a user's processes, and keeps the history that a user's measures are taken from."""
        return bool(self.processes) or Need.HISTORY in self.needs

    @property
    def has_own_code(self) -> bool:
        """Return whether a user's functions run in its replications."""
        return self.needs_simpy or isinstance(self.criterion, OwnCriterion)

    @property
    def point(self) -> str:
        """The same for all cases at one point of the sweep."""
        return repr(self.parameters)

    @property
    def sources(self) -> set[Path]:
        """The files that it names."""
        return {*self.topology.sources(), *self.workload.pattern.sources()}

    @property
    def rates(self) -> list[Rate]:
        """Those that its sensitivities are taken by."""
        classes = classes_of(network_of(self.topology, self.components), self.components) if self.sensitivity else []
        return list(rates_of(classes, list(self.components), len(self.shocks) * bool(self.sensitivity)))

    def origin(self, *path: Key) -> Origin:
        return self.document.locate(path)

    def refusal(self, key: str, cause: str) -> Refusal:
        return Refusal(Problem(self.origin(key), cause).in_case(self.label))


@functools.lru_cache(maxsize=4)
def model_for(case: Case) -> Model:
    """Only the latest few are kept, as a sweep can have thousands."""
    network = network_of(case.topology, case.components)
    forced = case.failed, case.events, case.random_faults, case.shocks, case.maintenance, case.processes
    faults = faults_for(
        network, classes_of(network, case.components), *forced, case.criterion, case.measures, case.sensitivity
    )
    return model_of(network, faults, case.criterion, case.workload, case.needs, bool(case.times))


@dataclass(frozen=True)
class Scenario:
    name: str
    description: str
    time_unit: str
    document: Node  # with the command line's settings
    cases: list[Case]
    warnings: list[str]

    @property
    def sources(self) -> set[Path]:
        """The files that it was read from."""
        return {Path(self.document.origin.source)}.union(*(case.sources for case in self.cases))


T = TypeVar("T")


def attempt(case: Case, task: Callable[[], T]) -> T | Refusal:
    """Whatever goes wrong is that case's alone."""
    try:
        return task()
    except KeyboardInterrupt:
        raise
    except Refusal as error:
        return error
    except TooHard as error:
        return case.refusal(error.key, str(error))
    except MemoryError:
        return case.refusal("topology", "out of memory; use fewer --workers or a smaller network")
    except Exception as error:
        return internal_error(error, case.origin("measures"), case.label)
