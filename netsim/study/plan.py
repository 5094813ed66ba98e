"""How a case is to be run: its time points, its batches, and whether it would ever end."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from netsim import limits
from netsim.collectors.measures import MEASURES
from netsim.collectors.ranges import Ranges, ranges_of
from netsim.collectors.recorder import ledger_of
from netsim.jit import Floats
from netsim.model.model import Model, Need
from netsim.model.workload import Method
from netsim.scenario.schema import Asked, Case, Grid, model_for
from netsim.study.effort import Effort, Engine, effort_of
from netsim.study.probe import Probe

_BATCH_SECONDS = 0.2
_BATCH_POINTS = 2**16
_PATIENCE = 1_000  # times the mean; an exponential tail never gets there
_LEAST_PATIENCE = 10**7


@dataclass(frozen=True, eq=False)
class Plan:
    case: Case
    engine: Engine
    method: Method | None
    changes: bool  # whether anything does, over time
    is_snapshot: bool
    times: Floats
    ranges: Ranges
    batch: int  # replications; it does not depend on the workers, so neither do the results
    patience: int
    seconds: float  # nominal, for all replications on one core
    baseline: "Plan | None" = None

    def has_time(self, measure: str) -> bool:
        needs = MEASURES[measure].needs
        constant = self.is_snapshot or (not self.changes and (Need.FLOW in needs or not self.case.times))
        return Need.TIMES in needs and not constant

    @property
    def ratios(self) -> list[Asked]:
        """The measures to divide by the baseline's."""
        plans = self, self.baseline or self
        single = (asked for asked in self.case.measures if self.baseline and not MEASURES[asked.name].details)
        return [asked for asked in single if not any(plan.has_time(asked.name) for plan in plans)]

    @property
    def firsts(self) -> range:
        """The first replication of each batch."""
        return range(0, self.case.run.replications, self.batch)


def spans_to_show(cases: Sequence[Case], probes: Sequence[Probe]) -> list[float]:
    """By case. The cases at one point of a sweep share a time grid, so that they can be compared."""
    longest: dict[str, float] = defaultdict(float)
    for case, probe in zip(cases, probes, strict=True):
        longest[case.point] = max(longest[case.point], probe.span)
    return [longest[case.point] for case in cases]


def plan_for(case: Case, engine: Engine, probe: Probe, span: float) -> Plan:
    model = model_for(case)
    times = np.array(_times(case, model, span), np.float64)
    effort = effort_of(model, engine, case.needs, times, probe.life, probe.changes)
    if case.needs:
        _check_processes(case, model, engine)
        _check_effort(case, engine, effort)
        seconds = max(_BATCH_SECONDS, 10 * effort.setup)
        width = 1 + len(ledger_of(model, case.needs).sheet) // 32  # a point is worth that many columns
        batch = max(1, min(int(seconds / effort.seconds), _BATCH_POINTS // (len(times) * width + 1)))
        total = effort.seconds * case.run.replications
    else:  # nothing is simulated
        batch, total = case.run.replications, effort.seconds
    spans = effort.changes + (effort.cycles if model.method == "every_cycle" else 0)
    patience = int(min(_PATIENCE * spans + _LEAST_PATIENCE + len(model.faults.ageing.part), 2**62))
    ranges = ranges_of(model, times, can_go_down=case.criterion is not None)
    return Plan(
        case,
        engine,
        model.method,
        model.changes,
        model.faults.is_snapshot,
        times,
        ranges,
        batch,
        patience,
        total,
    )


def paired(plans: Sequence[Plan]) -> list[Plan]:
    """A batch repeats the baseline's replications beside its own, to learn how the two vary together."""
    by_case = {plan.case: plan for plan in plans}
    found = []
    for plan in plans:
        if plan.case.baseline:
            base = by_case[plan.case.baseline]
            plan = replace(plan, baseline=base)
            if plan.ratios:
                plan = replace(plan, batch=min(plan.batch, base.batch), seconds=plan.seconds + base.seconds)
        found.append(plan)
    return found


def _times(case: Case, model: Model, span: float) -> Sequence[float]:
    if Need.TIMES not in case.needs:
        return []
    if case.times and not model.faults.is_snapshot:
        return case.times
    if not model.changes:
        return [0.0]
    span = span or 1.0  # a script that acts only at time 0
    power = math.floor(math.log10(span))
    rounded = (float(f"{step}e{power}") for step in (1, 2, 4, 6, 8, 10, 20))
    return Grid.model_construct(stop=next(stop for stop in rounded if stop >= span)).times()


def _check_processes(case: Case, model: Model, engine: Engine) -> None:
    processes = model.network.size if model.draws_requests else len(model.faults.ageing.part)
    if engine == "simpy" and processes > limits.SIMPY_PARTS:
        cause = f"needs {processes:,} SimPy processes, which passes the limit of {limits.SIMPY_PARTS:,}"
        raise case.refusal("topology", f"{cause}; use the compiled engine")


def _check_effort(case: Case, engine: Engine, effort: Effort) -> None:
    total = effort.seconds * case.run.replications
    if effort.seconds <= limits.SECONDS_OF_A_REPLICATION and total <= limits.SECONDS_OF_A_RUN:
        return
    work, cures = f"{effort.changes:.1g} failures and repairs", ["fewer replications", "shorter `times`"]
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
    for unit, length in ("years", 8760 * 3600), ("days", 86_400), ("hours", 3600):
        if seconds >= 2 * length:
            return f"{float(f'{seconds / length:.1g}'):g} {unit}"
    return f"{float(f'{seconds / 60:.1g}'):g} minutes"
