"""This module plans a case: it chooses the time points and the batches, and refuses a run that would never end."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from netsim.collectors.measures import MEASURES
from netsim.collectors.ranges import Ranges, build_ranges
from netsim.collectors.recording.recorder import required_counters
from netsim.collectors.stats.finite_difference import STENCIL
from netsim.compiled.rare_event.estimators import changes_in
from netsim.core import limits
from netsim.core.jit import Floats
from netsim.model.model import Model, Requirement
from netsim.scenario.case import Case, case_model
from netsim.scenario.passes import Pass, names_in, pass_requirements, plain_requirements
from netsim.scenario.schema import MeasureRequest, TimeGrid
from netsim.study.planning.cost_model import NO_COST, CostEstimate, Engine, rare_event_cost, replication_cost
from netsim.study.planning.pilot import PilotRun
from netsim.study.planning.steady_window import Window, build_window
from netsim.traffic.workload import Method

_BATCH_SECONDS = 0.2
_BATCH_POINTS = 2**16
_USER_CODE_BATCH = 16
_EVENT_LIMIT_FACTOR = 1_000  # times the mean; an exponential tail never gets there
_LEAST_EVENT_LIMIT = 10**7


@dataclass(frozen=True, eq=False)
class Plan:
    """A plan holds all that a worker needs to run any batch of a case."""

    case: Case
    engine: Engine
    method: Method | None
    timed: frozenset[str]  # the measures whose rows have a time
    is_random: bool  # whether the faults are
    times: Floats
    ranges: Ranges
    window: Window | None
    steady_ranges: Ranges | None
    replications: int  # at most
    batch: int  # replications; it does not depend on the workers, so neither do the results
    max_events: int
    seconds: float  # nominal, for all replications on one core
    baseline: "Plan | None" = None

    def has_time(self, measure: str) -> bool:
        """Return whether a measure has a row for each time point."""
        return measure in self.timed

    @property
    def ratios(self) -> list[MeasureRequest]:
        """Return the measures to divide by the baseline's, which are those with no time and no details."""
        plans = self, self.baseline or self
        single = (
            requested for requested in self.case.measures if self.baseline and not MEASURES[requested.name].details
        )
        return [requested for requested in single if not any(plan.has_time(requested.name) for plan in plans)]


def has_time(case: Case, measure: str, model: Model) -> bool:
    """Return whether a measure is taken at time points, and is not a constant in this model."""
    requirements = MEASURES[measure].requirements
    constant = model.faults.is_snapshot or (
        not model.changes and (Requirement.BANDWIDTH in requirements or not case.times)
    )
    return Requirement.TIMES in requirements and not constant


def grid_spans(cases: Sequence[Case], pilots: Sequence[PilotRun]) -> list[float]:
    """Return the length of each case's time grid. Cases at one point of a sweep share it, to be comparable."""
    longest: dict[str, float] = defaultdict(float)
    for case, pilot in zip(cases, pilots, strict=True):
        longest[case.point] = max(longest[case.point], pilot.time_span)
    return [longest[case.point] for case in cases]


def build_plan(case: Case, engine: Engine, pilot: PilotRun, time_span: float) -> Plan:
    """Build the plan of a case, or refuse it if it needs another engine or would cost too much."""
    model, can_go_down = case_model(case), case.criterion is not None
    times = time_points(case, model, time_span)
    window = build_window(model.faults, case.run) if Requirement.STEADY in case.requirements else None
    cost = _cost(case, engine, times, window, pilot)
    replications, batch = _replications(case, cost), limits.REPLICATIONS  # if nothing is simulated
    if case.requirements:
        _check_processes(case, model, engine)
        _check_cost(case, engine, cost)
        seconds = max(_BATCH_SECONDS, 10 * cost.setup)
        width = 1 + len(required_counters(model, case.requirements).counts) // 32  # a point is worth that many columns
        batch = max(1, min(int(seconds / cost.seconds), _BATCH_POINTS // ((len(times) + 3 * bool(window)) * width + 1)))
        if case.run.max_time and case.has_user_code:  # its cost is unknown, and only whole batches count
            batch = min(batch, _USER_CODE_BATCH)
    intervals = cost.changes + (cost.cycles if model.method == "every_cycle" else 0)
    return Plan(
        case=case,
        engine=engine,
        method=model.method,
        timed=frozenset(requested.name for requested in case.measures if has_time(case, requested.name, model)),
        is_random=model.faults.is_random,
        times=times,
        ranges=build_ranges(model, times, can_go_down),
        window=window,
        steady_ranges=window and build_ranges(model, np.array([window.horizon]), can_go_down),
        replications=replications,
        batch=batch,
        max_events=int(
            min(_EVENT_LIMIT_FACTOR * intervals + _LEAST_EVENT_LIMIT + len(model.faults.sampler.part), 2**62)
        ),
        seconds=cost.seconds * replications if case.requirements else _BATCH_SECONDS,
    )


def _cost(case: Case, engine: Engine, times: Floats, window: Window | None, pilot: PilotRun) -> CostEstimate:
    """Estimate the cost of one replication, over all its passes and finite differences."""
    model, cost = case_model(case), NO_COST
    if requirements := plain_requirements(case):
        cost += replication_cost(
            model, engine, requirements, pass_times(requirements, times), pilot.life, pilot.changes
        )
    if window:
        cost += replication_cost(
            model, engine, pass_requirements(case, Pass.STEADY), np.array([window.end]), math.inf, math.inf
        )
    if case.sensitivity:
        cost = sum([cost] * len(STENCIL) * len(case.rates), cost)
    if rare := names_in(case, Pass.RARE):
        if rare_sensitivities := [name for name in rare if name in case.sensitivity]:
            raise case.refusal(
                "sensitivity",
                f"that of {rare_sensitivities[0]} cannot be simulated with `rare_event`; try netsim solve",
            )
        if engine == "simpy":
            raise case.refusal("run", "`rare_event` needs the compiled engine; leave out --engine simpy and --trace")
        cost += rare_event_cost(model, changes_in(model, rare, times))
    return cost


def pass_times(requirements: Requirement, times: Floats) -> Floats:
    """Return the time points of a pass, which has none unless its requirements ask for them."""
    return times if Requirement.TIMES in requirements else times[:0]


def _replications(case: Case, cost: CostEstimate) -> int:
    """Return the most replications to run. A precision that cannot be reached must not run for ever."""
    run = case.run
    if not run.precision or "replications" in run.model_fields_set or not case.requirements:
        return run.replications
    affordable = max(int(float(f"{limits.SECONDS_FOR_PRECISION / cost.seconds:.1g}")), run.replications)
    return limits.REPLICATIONS if run.max_time else affordable


def paired(plans: Mapping[Case, Plan]) -> dict[Case, Plan]:
    """Give each plan its baseline's, for paired ratios with common random numbers.

    A batch repeats the baseline's replications beside its own, to learn how the two vary together.
    """
    found = {}
    for case, plan in plans.items():
        if case.baseline and (base := plans.get(case.baseline)):
            plan = replace(plan, baseline=base)
            if plan.ratios:
                plan = replace(plan, batch=min(plan.batch, base.batch), seconds=plan.seconds + base.seconds)
        found[case] = plan
    return found


def time_points(case: Case, model: Model, time_span: float) -> Floats:
    """Return the scenario's time points, or else a grid up to a round number that covers `time_span`."""
    return np.array(_times(case, model, time_span), np.float64)


def _times(case: Case, model: Model, time_span: float) -> Sequence[float]:
    if Requirement.TIMES not in case.requirements:
        return []
    if case.times and not model.faults.is_snapshot:
        return case.times
    if not model.changes:
        return [0.0]
    time_span = time_span or 1.0  # a script that acts only at time 0
    power = math.floor(math.log10(time_span))
    rounded = (float(f"{step}e{power}") for step in (1, 2, 4, 6, 8, 10, 20))
    return TimeGrid.model_construct(stop=next(stop for stop in rounded if stop >= time_span)).times()


def _check_processes(case: Case, model: Model, engine: Engine) -> None:
    if case.needs_simpy and engine != "simpy":
        raise case.refusal("processes" if case.processes else "measures", "your own code here needs the SimPy engine")
    processes = model.network.size if model.draws_requests else len(model.faults.sampler.part)
    if engine == "simpy" and processes > limits.SIMPY_PARTS:
        cause = f"needs {processes:,} SimPy processes, which passes the limit of {limits.SIMPY_PARTS:,}"
        raise case.refusal("topology", f"{cause}; use the compiled engine")


def _check_cost(case: Case, engine: Engine, cost: CostEstimate) -> None:
    total = cost.seconds * (1 if case.run.precision or case.run.max_time else case.run.replications)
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
