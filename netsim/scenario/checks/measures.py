"""Checks that the measures can be taken of the model."""

import math
from collections.abc import Iterator, Sequence

from netsim.collectors.measures.dependability import MEASURES, SENSITIVE
from netsim.collectors.measures.performance import BY_A_TIME
from netsim.core import limits
from netsim.core.errors import quote, suggest
from netsim.core.input.document import Key, Objections
from netsim.model.criteria import CRITERIA
from netsim.model.criteria.base import Conditions, Criterion
from netsim.model.failures.fault_model import Faults
from netsim.model.failures.specs import PartClass
from netsim.model.model import Need, method_for
from netsim.network.base import Network
from netsim.network.indirect import SwitchedNetwork
from netsim.scenario.case import needs_of
from netsim.scenario.schema import Measures
from netsim.traffic.counters import ledger_for
from netsim.traffic.files import Trace
from netsim.traffic.kernel.network import cycles_for
from netsim.traffic.patterns import Permutation
from netsim.traffic.utilisation import count_used
from netsim.traffic.workload import BY_CYCLES, Workload

_FEWEST_CYCLES = 30  # for the scatter of sampled bandwidth to be known


def _needing(measures: Measures, need: Need) -> Iterator[tuple[tuple[Key, ...], str]]:
    return ((("measures", place), name) for name, _, place in measures if MEASURES[name].needs & need)


def have_criterion(measures: Measures, criterion: Criterion | None) -> Objections:
    for path, name in () if criterion else _needing(measures, Need.CRITERION):
        yield (path, f"{name} needs a `criterion` for when the system is up; the choices are {', '.join(CRITERIA)}")


def fit_network(measures: Measures, network: Network) -> Objections:
    switched = isinstance(network, SwitchedNetwork)
    for path, name in _needing(measures, Need.REACH) if switched else ():
        yield path, f"{name} needs a network of nodes, such as a star"
    for name, _, place in measures:
        if name == "gates" and network.count_gates() is None:
            yield ("measures", place), "gates needs a network with switches or multiplexers"


def have_cycle_time(measures: Measures, workload: Workload) -> Objections:
    for name, _, place in measures:
        if name in BY_A_TIME and not workload.cycle_time:
            yield ("measures", place), f"{name} needs workload.cycle_time, the length of a request cycle"


def rows_fit(measures: Measures, network: Network, times: Sequence[float] | None) -> Objections:
    for path, name in _needing(measures, Need.USAGE):
        if (rows := count_used(network) * len(times or [0])) > limits.ROWS:
            yield path, f"{name} has {rows:,} results in one case, which passes the limit of {limits.ROWS:,}"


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
    method = method_for(network, faults, workload, needs, has_times=False)
    if not method:
        return
    yield from (objections := list(workload.objections(network, faults.worst)))
    for path, name in () if method in BY_CYCLES else _needing(measures, Need.CYCLES):
        yield path, f"{name} needs request cycles, which `bandwidth: {method}` does not run; use auto"
    if isinstance(workload.pattern, Trace):
        yield from (
            (path, f"{name} needs a pattern with a request rate") for path, name in _needing(measures, Need.FLOOD)
        )
    if Need.FLOW_FOR_CRITERION in needs and workload.pattern == Permutation(type="permutation"):
        yield ("workload", "pattern"), "min_bandwidth needs the same traffic in every replication; list the `targets`"
    if method in BY_CYCLES and not objections:
        cycles_for(workload.sources(network, faults.start, faults.worst), ledger_for(), workload)  # it may be too large
    for name, _, _ in measures:
        if MEASURES[name].level == "work" and method == "sampled" and workload.counted_cycles < _FEWEST_CYCLES:
            yield ("workload", "cycles"), f"{name} needs at least {_FEWEST_CYCLES}, to tell noise from work"


def system_can_fail(
    measures: Measures, criterion: Criterion | None, network: Network, faults: Faults, workload: Workload
) -> Objections:
    if not criterion or Need.CRITERION not in needs_of(measures, criterion):
        return
    conditions = Conditions(network, faults.worst, faults.worst, workload)
    if criterion.is_sampled(conditions):
        return
    rule = criterion.rule(conditions)  # it may be too large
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
    elif not (len(faults.upkeep.periods) or faults.maintenance.groups) and not any(
        cohort.coverage == 0 or (cohort.is_repaired and cohort.ages) for cohort in risky
    ):
        chance = math.prod(cohort.coverage ** len(cohort.parts) for cohort in risky)
        why = f"with a chance of {chance:.2g} every failure is covered and the system never fails"
        for path, name in _needing(measures, Need.FINITE_LIFE):
            yield path, f"{name} is infinite, as {why}; ask for reliability"


def sensitivities_fit(
    sensitivity: list[str],
    measures: Measures,
    classes: list[PartClass],
    faults: Faults,
    criterion: Criterion | None,
    network: Network,
    workload: Workload,
) -> Objections:
    for place, name in enumerate(sensitivity):
        if name not in SENSITIVE:
            yield ("sensitivity", place), f"cannot be {quote(name)}; {suggest(name, SENSITIVE)}"
        elif name not in (asked.name for asked in measures):
            yield ("sensitivity", place), f"{name} must also be among the `measures`"
    if not sensitivity:
        return
    if faults.is_snapshot or not (faults.upkeep.shocks or any(each.component.lifetime for each in classes)):
        yield ("sensitivity",), "needs parts with a `lifetime`, to have a rate"
    for cohort in faults.cohorts:
        if cohort.ages and (cohort.lifetime.values or not cohort.lifetime.sd):
            yield ("sensitivity",), f"needs lifetimes with a density, and that of {cohort.name} is fixed or listed"
    if criterion and criterion.is_sampled(Conditions(network, faults.start, faults.worst, workload)):
        yield ("sensitivity",), "cannot follow a criterion that rests on sampled bandwidth"


def culprits_fit(measures: Measures, faults: Faults) -> Objections:
    for path, name in _needing(measures, Need.CULPRIT) if len(faults.ageing.part) > limits.ROWS else ():
        yield path, f"{name} has a result for each part, which passes the limit of {limits.ROWS:,}"
