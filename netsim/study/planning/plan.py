"""How a case is to be run: its time points, its batches, and whether it would ever end."""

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
_OWN_BATCH = 16
_EVENT_LIMIT_FACTOR = 1_000  # times the mean; an exponential tail never gets there
_LEAST_EVENT_LIMIT = 10**7


@dataclass(frozen=True, eq=False)
class Plan:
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
        return measure in self.timed

    @property
    def ratios(self) -> list[MeasureRequest]:
        """The measures to divide by the baseline's."""
        plans = self, self.baseline or self
        single = (
            requested for requested in self.case.measures if self.baseline and not MEASURES[requested.name].details
        )
        return [requested for requested in single if not any(plan.has_time(requested.name) for plan in plans)]


def has_time(case: Case, measure: str, model: Model) -> bool:
    requirements = MEASURES[measure].requirements
    constant = model.faults.is_snapshot or (
        not model.changes and (Requirement.BANDWIDTH in requirements or not case.times)
    )
    return Requirement.TIMES in requirements and not constant


def spans_to_show(cases: Sequence[Case], probes: Sequence[PilotRun]) -> list[float]:
    """By case. The cases at one point of a sweep share a time grid, so that they can be compared."""
    longest: dict[str, float] = defaultdict(float)
    for case, probe in zip(cases, probes, strict=True):
        longest[case.point] = max(longest[case.point], probe.span)
    return [longest[case.point] for case in cases]


def build_plan(case: Case, engine: Engine, probe: PilotRun, span: float) -> Plan:
    model, can_go_down = case_model(case), case.criterion is not None
    times = time_points(case, model, span)
    window = build_window(model.faults, case.run) if Requirement.STEADY in case.requirements else None
    effort = _cost(case, engine, times, window, probe)
    replications, batch = _replications(case, effort), limits.REPLICATIONS  # if nothing is simulated
    if case.requirements:
        _check_processes(case, model, engine)
        _check_cost(case, engine, effort)
        seconds = max(_BATCH_SECONDS, 10 * effort.setup)
        width = 1 + len(required_counters(model, case.requirements).counts) // 32  # a point is worth that many columns
        batch = max(
            1, min(int(seconds / effort.seconds), _BATCH_POINTS // ((len(times) + 3 * bool(window)) * width + 1))
        )
        if case.run.max_time and case.has_user_code:  # its cost is unknown, and only whole batches count
            batch = min(batch, _OWN_BATCH)
    spans = effort.changes + (effort.cycles if model.method == "every_cycle" else 0)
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
        max_events=int(min(_EVENT_LIMIT_FACTOR * spans + _LEAST_EVENT_LIMIT + len(model.faults.sampler.part), 2**62)),
        seconds=effort.seconds * replications if case.requirements else _BATCH_SECONDS,
    )


def _cost(case: Case, engine: Engine, times: Floats, window: Window | None, probe: PilotRun) -> CostEstimate:
    model, effort = case_model(case), NO_COST
    if requirements := plain_requirements(case):
        effort += replication_cost(
            model, engine, requirements, pass_times(requirements, times), probe.life, probe.changes
        )
    if window:
        effort += replication_cost(
            model, engine, pass_requirements(case, Pass.STEADY), np.array([window.end]), math.inf, math.inf
        )
    if case.sensitivity:
        effort = sum([effort] * len(STENCIL) * len(case.rates), effort)
    if rare := names_in(case, Pass.RARE):
        if weighted := [name for name in rare if name in case.sensitivity]:
            raise case.refusal(
                "sensitivity", f"that of {weighted[0]} cannot be simulated with `rare_event`; try netsim solve"
            )
        if engine == "simpy":
            raise case.refusal("run", "`rare_event` needs the compiled engine; leave out --engine simpy and --trace")
        effort += rare_event_cost(model, changes_in(model, rare, times))
    return effort


def pass_times(requirements: Requirement, times: Floats) -> Floats:
    """Those of one pass."""
    return times if Requirement.TIMES in requirements else times[:0]


def _replications(case: Case, effort: CostEstimate) -> int:
    """A precision that cannot be reached must not run for ever."""
    run = case.run
    if not run.precision or "replications" in run.model_fields_set or not case.requirements:
        return run.replications
    affordable = max(int(float(f"{limits.SECONDS_FOR_PRECISION / effort.seconds:.1g}")), run.replications)
    return limits.REPLICATIONS if run.max_time else affordable


def paired(plans: Mapping[Case, Plan]) -> dict[Case, Plan]:
    """A batch repeats the baseline's replications beside its own, to learn how the two vary together."""
    found = {}
    for case, plan in plans.items():
        if case.baseline and (base := plans.get(case.baseline)):
            plan = replace(plan, baseline=base)
            if plan.ratios:
                plan = replace(plan, batch=min(plan.batch, base.batch), seconds=plan.seconds + base.seconds)
        found[case] = plan
    return found


def time_points(case: Case, model: Model, span: float) -> Floats:
    return np.array(_times(case, model, span), np.float64)


def _times(case: Case, model: Model, span: float) -> Sequence[float]:
    if Requirement.TIMES not in case.requirements:
        return []
    if case.times and not model.faults.is_snapshot:
        return case.times
    if not model.changes:
        return [0.0]
    span = span or 1.0  # a script that acts only at time 0
    power = math.floor(math.log10(span))
    rounded = (float(f"{step}e{power}") for step in (1, 2, 4, 6, 8, 10, 20))
    return TimeGrid.model_construct(stop=next(stop for stop in rounded if stop >= span)).times()


def _check_processes(case: Case, model: Model, engine: Engine) -> None:
    if case.needs_simpy and engine != "simpy":
        raise case.refusal("processes" if case.processes else "measures", "your own code here needs the SimPy engine")
    processes = model.network.size if model.draws_requests else len(model.faults.sampler.part)
    if engine == "simpy" and processes > limits.SIMPY_PARTS:
        cause = f"needs {processes:,} SimPy processes, which passes the limit of {limits.SIMPY_PARTS:,}"
        raise case.refusal("topology", f"{cause}; use the compiled engine")


def _check_cost(case: Case, engine: Engine, effort: CostEstimate) -> None:
    total = effort.seconds * (1 if case.run.precision or case.run.max_time else case.run.replications)
    if effort.seconds <= limits.SECONDS_OF_A_REPLICATION and total <= limits.SECONDS_OF_A_RUN:
        return
    work, cures = f"{effort.changes:.1g} failures and repairs", ["fewer replications", "shorter `times`"]
    if Requirement.STEADY in case.requirements:
        cures[1] = "a shorter run.warmup and run.horizon"
    if effort.cycles > effort.changes:
        work = f"{effort.cycles:.1g} request cycles"
        every_cycle = case.workload.bandwidth == "every_cycle"
        cures.append("`bandwidth: auto` in place of every_cycle" if every_cycle else "fewer workload.cycles")
    if engine == "simpy":
        cures.append("the compiled engine")
    if effort.seconds > limits.SECONDS_OF_A_REPLICATION:
        del cures[0]
    cause = (
        f"the run would practically never end: with {work} in each replication it needs about "
        f"{roughly(total)} of one core. Use {', or '.join(cures)}"
    )
    raise case.refusal("times" if case.times else "measures", cause)


def roughly(seconds: float) -> str:
    for unit, length in ("years", 8760 * 3600), ("days", 86_400), ("hours", 3600), ("minutes", 60):
        if seconds >= 2 * length:
            return f"{float(f'{seconds / length:.1g}'):g} {unit}"
    return f"{float(f'{seconds:.1g}'):g} seconds"
