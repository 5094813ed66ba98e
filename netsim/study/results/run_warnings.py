"""This module warns about how the run of a case went."""

import math
from collections.abc import Iterator

from netsim.collectors.row import LATENCIES
from netsim.core.errors import Problem
from netsim.scenario.case import case_model
from netsim.study.execution.stopping import Accumulated, precision_reached
from netsim.study.planning.plan import Plan
from netsim.study.planning.run_length import roughly
from netsim.study.results.results import CaseResult

_FILLING = "the queues were still filling in the counted cycles, so they show no steady state; raise workload.warmup"
_TOO_SHORT = (
    "is too short: the congestion behind a fault takes longer to build up, so faults seem to cost less than they do. "
    "Leave it out, or raise it to about {:,}"
)
_BRIEF = (
    "makes a repair take only about {:,g} cycles, and the traffic takes {:,} to settle. Sampled bandwidth takes each "
    "fault to last far longer, and so misjudges what it costs; use `bandwidth: every_cycle`"
)
_LASTING = 10  # warm-ups
_DRIFTING = "the two halves of the long run differ, so it has reached no steady state; raise run.warmup"
_UNMET = (
    "the fixed times and periods of this model repeat together only after {} or more, so the long run may have "
    "missed some of their phases; give the times some scatter, or raise run.horizon to that"
)
_FEW = 10  # failures
_MANY = 100  # replications


def run_warnings(case_result: CaseResult) -> Iterator[Problem]:
    """Yield warnings of a short warm-up, missed phases, an early stop, an unmet precision or too few failures."""
    case, stop, plan, accumulated, *_ = case_result
    if plan and case_result.is_out_of_time:
        yield Problem(case.origin("run", "max_time"), _out_of_time(plan))
    if not plan or not accumulated:
        return
    result, has_latency = accumulated.result, any(requested.name in LATENCIES for requested in case.measures)
    is_filling = plan.method == "sampled" and result.congestion and result.congestion.is_filling(has_latency)
    if plan.needed_warmup:
        yield Problem(case.origin("workload", "warmup"), _TOO_SHORT.format(plan.needed_warmup))
    elif is_filling or (result.growth and result.growth.is_evident(upward=True)):
        yield Problem(case.origin("workload", "warmup"), _FILLING)
    if (cycles := _shortest_fault(plan)) < _LASTING * plan.warmup:
        yield Problem(case.origin("workload", "cycle_time"), _BRIEF.format(float(f"{cycles:.2g}"), plan.warmup))
    if result.drift and result.drift.is_evident():
        yield Problem(case.origin("run", "warmup"), _DRIFTING)
    if plan.window and plan.window.unmet:
        yield Problem(case.origin("run", "horizon"), _UNMET.format(f"{plan.window.unmet:.3g} {case.time_unit}"))
    if case.run.precision and stop in ("replications", "max_time"):
        yield Problem(case.origin("run", "precision"), _shortfall(plan, accumulated, stop))
    elif stop == "max_time":
        cause = f"ended the run after {accumulated.replications:,} of {plan.replications:,} replications"
        yield Problem(case.origin("run", "max_time"), cause)
    if plan.is_random and not case.run.rare_event and accumulated.replications >= _MANY:
        yield from _too_rare(plan, accumulated)


def _shortest_fault(plan: Plan) -> float:
    """Return the shortest mean repair in cycles, or infinity unless it is known and the bandwidth is sampled."""
    if plan.method != "sampled" or not (cycle_time := plan.case.workload.cycle_time):
        return math.inf
    faults = case_model(plan.case).faults
    repairs = (each.repair.mean + faults.maintenance.waits[0].mean for each in faults.populations if each.is_repaired)
    return min(repairs, default=math.inf) / cycle_time


def _out_of_time(plan: Plan) -> str:
    count, each = min(plan.batch, plan.replications), plan.seconds / plan.replications
    what = f"its first batch of {count:,} replications" if count > 1 else "its first replication"
    cost = f", which may take about {roughly(count * each)}" * (count * each > (plan.case.run.max_time or 0))
    return f"ended the run inside {what}{cost}. So there are 0 replications, and no values; raise run.max_time"


def _shortfall(plan: Plan, accumulated: Accumulated, stop: str) -> str:
    precision = precision_reached(plan, accumulated.result)
    if precision.half_width <= (plan.case.run.precision or 0):
        return f"cannot be judged from {accumulated.replications:,} replications; raise run.{stop}"
    return f"was not reached in {accumulated.replications:,} replications: {precision}. Raise run.{stop}"


def _too_rare(plan: Plan, accumulated: Accumulated) -> Iterator[Problem]:
    """Warn of too few failures. Unreliability should have some at every time, and reliability by the last."""
    for requested, summary in zip(plan.case.measures, accumulated.result.summaries, strict=True):
        if requested.name in ("reliability", "unreliability"):
            values = [estimate.value or 0 for estimate in summary.estimates(plan.case.run.confidence)]
            first = int(len(values) > 1 and plan.times[0] == 0)
            probability = values[first] if requested.name == "unreliability" else 1 - values[-1]
            if round(probability * accumulated.replications * plan.histories) < _FEW:
                cause = f"{requested.name} rests on fewer than {_FEW} failures; try `rare_event: true` under `run`"
                yield Problem(plan.case.origin("measures", requested.list_index), cause)
