"""A pilot run is a few replications that show how long the system lives, before a run is committed to it."""

import math
from dataclasses import dataclass

import numpy as np

from netsim.collectors.measures import MEASURES
from netsim.collectors.recording.recorder import FIRST_FAILURE, build_recorder
from netsim.core import limits
from netsim.core.errors import Refusal
from netsim.model.failures.fault_model import FaultModel
from netsim.model.model import Requirement
from netsim.scenario.case import Case, case_model
from netsim.scenario.passes import plain_requirements
from netsim.study.engines import pilot_engine, simulate
from netsim.study.planning.cost_model import changes_by, seconds_per_change

_SEED = 0  # whatever the run's, so that time grids and refusals do not depend on it
_REPLICATIONS = 32
_PILOT_SECONDS = 0.3  # nominal seconds
_MANY_CHANGES = 1_000


@dataclass(frozen=True)
class PilotRun:
    """This record holds what a pilot run found.

    `life` and `changes` are means up to the first system failure, and are infinite if that was not reached.
    """

    time_span: float  # a time by which the system has mostly lived its life
    life: float = math.inf
    changes: float = math.inf


def pilot_run(case: Case) -> PilotRun:
    """Make the pilot run of a case, and refuse the case if its measures need a system failure that does not come."""
    model = case_model(case)
    faults, requirements = model.faults, plain_requirements(case)
    must_fail = Requirement.FAILURE in requirements
    scripted, default_span = _scripted_span(faults), default_time_span(faults)
    is_short = case.times is not None and changes_by(faults, case.times[-1]) < _MANY_CHANGES
    needs_state = case.criterion and requirements & Requirement.SYSTEM_STATE
    if not must_fail and (is_short or not needs_state or not faults.changes):
        return PilotRun(default_span)

    cost = seconds_per_change(model, pilot_engine(model))
    max_events = int((limits.SECONDS_TO_FAILURE if must_fail else _PILOT_SECONDS) / cost)
    if not faults.has_repairs:  # it ends when the parts run out
        max_events += len(faults.sampler.part) + len(faults.script)
    lives, count = np.zeros(0, FIRST_FAILURE), 1
    while count > 0:
        recorder = build_recorder(model, Requirement.FAILURE, np.zeros(0), count, max_events)
        simulate(pilot_engine(model), model, recorder, _SEED, len(lives))
        lives = np.concatenate([lives, recorder.first_failures])
        if np.isnan(lives["time"]).any():
            if must_fail:
                raise no_failure_within_limit(case, max_events)
            return PilotRun(default_span)
        affordable = int(_PILOT_SECONDS / cost / lives["events_past_horizon"].mean())
        count = min(_REPLICATIONS, affordable, 8 * len(lives)) - len(lives)

    ended = lives["time"][np.isfinite(lives["time"])]
    if len(ended) < len(lives) and Requirement.FINITE_LIFE in requirements:
        raise never_fails(case)
    time_span = (
        max(float(ended.max(initial=0)) * 1.05, scripted) if len(ended) == len(lives) and ended.any() else default_span
    )
    return PilotRun(
        time_span, float(ended.mean()) if len(ended) else default_span, float(lives["events_past_horizon"].mean())
    )


def default_time_span(faults: FaultModel) -> float:
    """Return a time by which the script has ended and most parts have failed, for a system whose life is unknown."""
    sources = sum(len(each.parts) for each in faults.populations if each.ages) + faults.maintenance_tables.shocks
    return max(3 * sources / faults.failure_rate if faults.failure_rate else 0.0, _scripted_span(faults))


def _scripted_span(faults: FaultModel) -> float:
    return 1.25 * float(faults.script["time"].max(initial=0))


def no_failure_within_limit(case: Case, max_events: int) -> Refusal:
    """Return the refusal for a replication that reached the event limit with the system still up."""
    cause = (
        f"a replication would practically never end: the system was still up after {max_events:,} events. "
        f"Ask for reliability, availability or accumulated_work at `times` in place of "
        f"{_measures_needing(case, Requirement.FAILURE)}, or make failures likelier. "
        "For mttf, try `rare_event: true` under `run`"
    )
    return case.refusal("measures", cause)


def never_fails(case: Case) -> Refusal:
    """Return the refusal for measures that need a finite life, in a system that may never fail."""
    cause = "in some replications the system never fails, so its life is infinite"
    hint = f"ask for reliability in place of {_measures_needing(case, Requirement.FINITE_LIFE)}"
    return case.refusal("measures", f"{cause}; {hint}")


def _measures_needing(case: Case, need: Requirement) -> str:
    """Name the measures that have a requirement."""
    return " and ".join(requested.name for requested in case.measures if need in MEASURES[requested.name].requirements)
