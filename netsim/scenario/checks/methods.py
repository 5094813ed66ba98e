"""Checks that long-run and rare-event methods hold for the model."""

from collections.abc import Sequence

import numpy as np

from netsim.collectors.measures.dependability import MEASURES
from netsim.core.input.document import Objections
from netsim.core.jit import Ints
from netsim.model.criteria.base import Conditions, Criterion
from netsim.model.failures.distributions import EXPONENTIAL, NEVER
from netsim.model.failures.fault_model import Faults
from netsim.model.model import Need
from netsim.network.base import Network
from netsim.scenario.passes import can_be_rare
from netsim.scenario.schema import Measures, Run
from netsim.traffic.workload import Workload

_WIDEST = 1.3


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
