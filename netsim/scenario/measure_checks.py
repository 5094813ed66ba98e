"""Checks that the measures can be taken of the model."""

import math
from collections.abc import Iterator, Sequence

from netsim.collectors.measures import MEASURES
from netsim.model.criteria import CRITERIA
from netsim.model.criteria.base import Conditions, Criterion
from netsim.model.faults import Faults
from netsim.model.model import Need, method_for
from netsim.model.network import Network
from netsim.model.rules.routes import routes_of
from netsim.model.switched import SwitchedNetwork
from netsim.model.workload import BY_CYCLES, Workload
from netsim.scenario.nodes import Key, Objections
from netsim.scenario.schema import Asked, needs_of

Measures = tuple[Asked, ...]

_FEWEST_CYCLES = 30  # for the scatter of sampled bandwidth to be known


def _needing(measures: Measures, need: Need) -> Iterator[tuple[tuple[Key, ...], str]]:
    return ((("measures", place), name) for name, _, place in measures if MEASURES[name].needs & need)


def have_criterion(measures: Measures, criterion: Criterion | None) -> Objections:
    for path, name in () if criterion else _needing(measures, Need.CRITERION):
        yield (path, f"{name} needs a `criterion` for when the system is up; the choices are {', '.join(CRITERIA)}")


def fit_network(measures: Measures, network: Network) -> Objections:
    switched = isinstance(network, SwitchedNetwork)
    for path, name in _needing(measures, Need.TRAFFIC):
        if not (isinstance(network, SwitchedNetwork) and network.is_routed):
            yield (
                path,
                f"{name} needs request cycles, which run in built-in switched networks with one path for each pair",
            )
    for path, name in _needing(measures, Need.REACH) if switched else ():
        yield path, f"{name} needs a network of nodes, such as a star"
    for name, _, place in measures:
        if name == "gates" and network.count_gates() is None:
            yield ("measures", place), "gates needs a network with switches or multiplexers"


def have_cycle_time(measures: Measures, workload: Workload) -> Objections:
    for name, _, place in measures:
        if name == "requests_served" and not workload.cycle_time:
            yield ("measures", place), f"{name} needs workload.cycle_time, the length of a request cycle"


def have_times(measures: Measures, times: Sequence[float] | None, faults: Faults) -> Objections:
    for name, _, place in measures:
        measure = MEASURES[name]
        if faults.is_snapshot and (measure.accumulates or Need.FAILURE in measure.needs):
            yield ("measures", place), f"{name} needs lifetimes: a snapshot has no clock"
        elif measure.accumulates and not times and not faults.changes:
            yield ("measures", place), f"{name} needs `times`: nothing fails here, so there is no life to show"


def workload_fits(
    measures: Measures, workload: Workload, network: Network, faults: Faults, criterion: Criterion | None = None
) -> Objections:
    needs = needs_of(measures, criterion)
    method = method_for(network, faults, workload, needs)
    if not method or not isinstance(network, SwitchedNetwork):
        return
    for key, cause in workload.objections(network, faults.worst):
        yield ("workload", key), cause
    if method in BY_CYCLES and Need.FLOW_FOR_CRITERION in needs:
        yield ("workload",), f"min_bandwidth needs bandwidth by a formula, but here it is by `{method}`"
    if method in BY_CYCLES and workload.targets == "live":
        routes_of(network, faults.start, faults.worst)  # it may be too large
    for name, _, _ in measures:
        if MEASURES[name].level == "work" and method == "sampled" and workload.cycles < _FEWEST_CYCLES:
            yield ("workload", "cycles"), f"{name} needs at least {_FEWEST_CYCLES}, to tell noise from work"


def system_can_fail(
    measures: Measures, criterion: Criterion | None, network: Network, faults: Faults, workload: Workload
) -> Objections:
    if not criterion or Need.CRITERION not in needs_of(measures, criterion):
        return
    rule = criterion.rule(Conditions(network, faults.worst, faults.worst, workload))  # it may be too large
    if faults.is_snapshot or Need.FAILURE not in needs_of(measures, criterion) or not rule.holds():
        return
    risky = [cohort for cohort in faults.cohorts if cohort.coverage < 1]
    if not risky:
        why = "the criterion holds with every part down that can fail"
        why = (
            why
            if faults.changes
            else "nothing can fail that the criterion depends on; see `lifetime` under `components`"
        )
        yield from ((path, f"{name} is infinite, as {why}") for path, name in _needing(measures, Need.FAILURE))
    # An uncovered failure is certain if a part's failures never end, or are never covered.
    elif not any(cohort.coverage == 0 or (cohort.is_repaired and cohort.ages) for cohort in risky):
        chance = math.prod(cohort.coverage ** len(cohort.parts) for cohort in risky)
        why = f"with a chance of {chance:.2g} every failure is covered and the system never fails"
        for path, name in _needing(measures, Need.FINITE_LIFE):
            yield path, f"{name} is infinite, as {why}; ask for reliability"
