"""This module limits the replications of a case by what they cost, and refuses a run that would never end."""

from netsim.core import limits
from netsim.model.model import Requirement
from netsim.scenario.case import Case
from netsim.study.engines import Engine
from netsim.study.planning.cost_model import CostEstimate


def most_replications(case: Case, cost: CostEstimate, is_sampled: bool) -> int:
    """Return the most replications to run. A precision that cannot be reached must not run for ever."""
    run = case.run
    if not run.precision or "replications" in run.model_fields_set or not case.requirements:
        return run.replications
    least = run.replications
    if is_sampled:  # a loss may well be 0, and then has no relative precision
        least = min(least, affordable(limits.SECONDS_FOR_SAMPLED_PRECISION, cost.seconds))
    return limits.REPLICATIONS if run.max_time else max(affordable(limits.SECONDS_FOR_PRECISION, cost.seconds), least)


def affordable(seconds: float, each: float) -> int:
    """Return how many replications fit in some seconds, as a round number."""
    return max(int(float(f"{seconds / each:.1g}")), limits.LEAST_REPLICATIONS)


def check_cost(case: Case, engine: Engine, cost: CostEstimate) -> None:
    """Refuse a case if one replication, or the least run that it allows, would take too long."""
    run = case.run
    count = (
        limits.LEAST_REPLICATIONS
        if run.has_default_length
        else 1
        if run.precision or run.max_time
        else run.replications
    )
    total = cost.seconds * count
    if cost.seconds <= limits.SECONDS_OF_A_REPLICATION and total <= limits.SECONDS_OF_A_RUN:
        return
    work, hints = f"{cost.changes:.1g} failures and repairs", ["fewer replications", "shorter `times`"]
    if Requirement.STEADY in case.requirements:
        hints[1] = "a shorter run.warmup and run.horizon"
    if cost.cycles > cost.changes:
        work = f"{cost.cycles:.1g} request cycles"
        every_cycle = case.workload.bandwidth == "every_cycle"
        hints.append("`bandwidth: auto` in place of every_cycle" if every_cycle else "fewer workload.cycles")
    if engine == "simpy":
        hints.append("the compiled engine")
    if cost.seconds > limits.SECONDS_OF_A_REPLICATION:
        del hints[0]
    cause = (
        f"the run would practically never end: with {work} in each replication it needs about "
        f"{roughly(total)} of one core. Use {', or '.join(hints)}"
    )
    raise case.refusal("times" if case.times else "measures", cause)


def roughly(seconds: float) -> str:
    """Write a duration to one digit, in a unit that suits it."""
    for unit, length in ("years", 8760 * 3600), ("days", 86_400), ("hours", 3600), ("minutes", 60):
        if seconds >= 2 * length:
            return f"{float(f'{seconds / length:.1g}'):g} {unit}"
    return f"{float(f'{seconds:.1g}'):g} seconds"
