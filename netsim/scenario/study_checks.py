"""Checks of `maintenance` and `shocks`, and that long-run and rare-event methods hold for the model."""

from collections.abc import Iterator, Sequence

import numpy as np

from netsim.collectors.measures import MEASURES
from netsim.jit import Ints
from netsim.model.components import PartClass
from netsim.model.criteria.base import Conditions, Criterion
from netsim.model.distributions import EXPONENTIAL, NEVER
from netsim.model.faults import Faults, RandomFaults
from netsim.model.maintenance import Maintenance, Shock
from netsim.model.model import Need
from netsim.model.naming import no_such_part
from netsim.model.network import NO_PARTS, Network
from netsim.model.processes import handled_by
from netsim.model.workload import Workload
from netsim.scenario.nodes import Key, Objections
from netsim.scenario.objects import Own
from netsim.scenario.passes import can_be_rare
from netsim.scenario.schema import Asked, Run

Measures = tuple[Asked, ...]

_WIDEST = 1.3


def _named_lists(shocks: list[Shock], maintenance: Maintenance) -> Iterator[tuple[tuple[Key, ...], list[str]]]:
    for number, shock in enumerate(shocks):
        yield ("shocks", number, "components"), shock.components
    for key in "spares", "replacements":
        for number, entry in enumerate(getattr(maintenance, key)):
            yield ("maintenance", key, number, "components"), entry.components
    for key in "priority", "groups":
        for number, names in enumerate([] if (lists := getattr(maintenance, key)) == "loops" else lists):
            yield ("maintenance", key, number), names


def maintained_parts_exist(network: Network, shocks: list[Shock], maintenance: Maintenance) -> Objections:
    for path, names in _named_lists(shocks, maintenance):
        unknown = ((place, name) for place, name in enumerate(names) if not len(network.select(name)))
        yield from (((*path, place), no_such_part(name, network)) for place, name in unknown)
    if maintenance.groups == "loops" and not network.loops:
        yield ("maintenance", "groups"), "only an asen of size 8 or more has loops; list the parts of each group"
    stocked = [network.select(*spares.components) for spares in maintenance.spares]
    for key, lists in ("spares", stocked), ("groups", maintenance.grouped(network)):
        parts, counts = np.unique(np.concatenate([NO_PARTS, *lists]), return_counts=True)
        for part in parts[counts > 1][:1]:
            yield ("maintenance", key), f"{network.name(part)} is in more than one entry"


def maintenance_has_a_clock(
    classes: list[PartClass], random_faults: RandomFaults | None, shocks: list[Shock], maintenance: Maintenance
) -> Objections:
    if random_faults or any(each.component.up_probability is not None for each in classes):
        for key, is_given in ("shocks", shocks), ("maintenance", maintenance.model_fields_set):
            if is_given:
                yield (key,), "cannot be used: this is a snapshot, which has no clock"


def processes_fit(
    processes: list[Own], network: Network, measures: Measures, times: Sequence[float] | None, faults: Faults
) -> Objections:
    for number, process in enumerate(processes):
        unknown = (name for name in handled_by(process) if not len(network.select(name)))
        yield from ((("processes", number), no_such_part(name, network)) for name in unknown)
    if processes and faults.is_snapshot:
        yield ("processes",), "cannot be used: this is a snapshot, which has no clock"
    elif processes and not times and any(Need.TIMES in MEASURES[asked.name].needs for asked in measures):
        yield ("processes",), "need `times`, as netsim cannot tell how long they take to act"


def have_crews(measures: Measures, maintenance: Maintenance) -> Objections:
    for name, _, place in measures:
        if name in MEASURES and name.endswith("crew_utilisation") and not maintenance.crews:
            yield ("measures", place), f"{name} needs a number of crews, as in `maintenance: {{crews: 2}}`"
        elif Need.CREWS in MEASURES[name].needs and not maintenance.can_wait:
            yield ("measures", place), f"{name} needs `crews`, `delay` or `spares` under `maintenance`"


def have_steady_state(measures: Measures, network: Network, faults: Faults) -> Objections:
    steady = [asked for asked in measures if Need.STEADY in MEASURES[asked.name].needs]
    if steady and (why := _why_not_steady(network, faults)):
        yield from ((("measures", place), f"{name} needs a steady state, but {why}") for name, _, place in steady)


def _why_not_steady(network: Network, faults: Faults) -> str:
    if faults.is_snapshot:
        return "a snapshot has no clock"
    if faults.processes:
        return "netsim cannot tell when your `processes` reach one; ask for interval_availability at a late time"
    for member in _permanent(faults)[:1]:
        name = network.name(faults.ageing.part[member])
        return f"{name} fails and is never repaired; give it a `repair`, or list it under `failed`"
    for number, law in enumerate(faults.maintenance.waits):
        if law.kind == NEVER and (faults.upkeep.stock == number).any():
            return "the spares run out; give them a `lead_time`"
    return ""


def _permanent(faults: Faults) -> Ints:
    """The members that fail at random and that nothing renews."""
    upkeep, cohort = faults.upkeep, faults.ageing.cohort
    fails = np.array([each.ages for each in faults.cohorts], np.bool_)[cohort]
    fails[upkeep.shocked] = True
    renewed = fails & np.array([each.is_repaired for each in faults.cohorts], np.bool_)[cohort]
    grouped = np.flatnonzero(upkeep.to_mate)
    while len(reached := grouped[renewed[grouped + upkeep.to_mate[grouped]] & ~renewed[grouped]]):
        renewed[reached] = True
    renewed[upkeep.replaced] = True
    return np.flatnonzero(fails & ~renewed)


def rare_event_fits(
    run: Run,
    measures: Measures,
    times: Sequence[float] | None,
    network: Network,
    faults: Faults,
    workload: Workload,
    criterion: Criterion | None,
) -> Objections:
    names = [asked.name for asked in measures if run.rare_event and can_be_rare(asked.name, faults)]
    if not names or not criterion:
        return
    if criterion.is_sampled(Conditions(network, faults.start, faults.worst, workload)):
        why = "the noise of sampled bandwidth would be weighted up with the failures"
    elif faults.processes:
        why = "it cannot follow `processes`"
    elif len(faults.script) or len(faults.upkeep.replaced):
        why = f"it cannot follow {'`events`' if len(faults.script) else 'periodic replacements'}"
    elif any(cohort.faults for cohort in faults.cohorts):
        why = "it needs independent faults, and `random_faults` fixes their number"
    elif faults.has_repairs:
        why = _why_no_biasing(faults, np.inf if "mttf" in names or not times else times[-1])
    else:
        risky = (faults.ageing.cohorts["coverage"] < 1) & (faults.includes(faults.upkeep.shocked) > 0)
        why = "with no repairs, it cannot follow shocks on parts whose `coverage` is below 1" * bool(risky.any())
    if why:
        yield ("run", "rare_event"), f"would be biased for this model: {why}. Leave it out, and use plain replications"


def _why_no_biasing(faults: Faults, horizon: float) -> str:
    for cohort in faults.cohorts:
        if cohort.lifetime.kind not in (EXPONENTIAL, NEVER):
            return f"with repairs it needs exponential lifetimes, and that of {cohort.name} is {cohort.lifetime.family}"
    if faults.maintenance.spares:
        return "it would hardly ever see the spares run out"
    repaired = {f"the repair of {cohort.name}": cohort.repair for cohort in faults.cohorts if cohort.is_repaired}
    for name, law in (repaired | {"the delay": faults.maintenance.waits[0]}).items():
        if law.sd > _WIDEST * law.mean:
            return f"it would miss the rare long times of {name}, whose sd is over {_WIDEST} times its mean"
    rate, lasting = faults.failure_rate, [cohort for cohort in faults.cohorts if not cohort.is_repaired]
    if lasting and rate * horizon > 1:
        return f"the system must return to its first state, and {lasting[0].name} is never repaired"
    if (load := faults.repairs_under_way(horizon)) > 1:
        return f"the system must often be whole, but {load:.2g} repairs are under way on average"
    return ""
