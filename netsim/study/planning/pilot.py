"""A few trial replications, which show how long the system lives before a run is committed to it."""

import math
from dataclasses import dataclass

import numpy as np

from netsim.collectors.measures.dependability import MEASURES
from netsim.collectors.recording.recorder import LIFE, recorder_for
from netsim.compiled import engine as compiled_engine
from netsim.core import limits
from netsim.core.errors import Refusal
from netsim.hardware import engine as simpy_engine
from netsim.model.model import Need
from netsim.scenario.case import Case, model_for
from netsim.scenario.passes import plain_needs
from netsim.study.planning.cost_model import changes_by, seconds_per_change

_SEED = 0  # whatever the run's, so that time grids and refusals do not depend on it
_REPLICATIONS = 32
_BRIEF = 0.3  # nominal seconds
_MANY_CHANGES = 1_000


@dataclass(frozen=True)
class Probe:
    """`life` and `changes` are means up to the first system failure, and infinite if that was not reached."""

    span: float  # a time by which the system has mostly lived its life
    life: float = math.inf
    changes: float = math.inf


def probe(case: Case) -> Probe:
    model = model_for(case)
    faults, needs = model.faults, plain_needs(case)
    must_fail = Need.FAILURE in needs
    ageing = [cohort for cohort in faults.cohorts if cohort.ages]
    rate, sources = faults.failure_rate, sum(len(cohort.parts) for cohort in ageing) + faults.upkeep.shocks
    scripted = 1.25 * float(faults.script["time"].max(initial=0))
    of_parts = max(3 * sources / rate if rate else 0.0, scripted)
    is_short = case.times is not None and changes_by(faults, case.times[-1]) < _MANY_CHANGES
    judged = case.criterion and needs & Need.VERDICT
    if not must_fail and (is_short or not judged or not faults.changes):
        return Probe(of_parts)

    cost = seconds_per_change(model, "simpy" if faults.processes else "compiled")
    patience = int((limits.SECONDS_TO_FAILURE if must_fail else _BRIEF) / cost)
    if not faults.has_repairs:  # it ends when the parts run out
        patience += len(faults.ageing.part) + len(faults.script)
    lives, count = np.zeros(0, LIFE), 1
    while count > 0:
        recorder = recorder_for(model, Need.FAILURE, np.zeros(0), count, patience)
        (simpy_engine if faults.processes else compiled_engine).simulate(model, recorder, _SEED, len(lives))
        lives = np.concatenate([lives, recorder.lives])
        if np.isnan(lives["time"]).any():
            if must_fail:
                raise endless(case, patience)
            return Probe(of_parts)
        affordable = int(_BRIEF / cost / lives["overtime"].mean())
        count = min(_REPLICATIONS, affordable, 8 * len(lives)) - len(lives)

    ended = lives["time"][np.isfinite(lives["time"])]
    if len(ended) < len(lives) and Need.FINITE_LIFE in needs:
        raise immortal(case)
    span = max(float(ended.max(initial=0)) * 1.05, scripted) if len(ended) == len(lives) and ended.any() else of_parts
    return Probe(span, float(ended.mean()) if len(ended) else of_parts, float(lives["overtime"].mean()))


def endless(case: Case, patience: int) -> Refusal:
    cause = (
        f"a replication would practically never end: the system was still up after {patience:,} events. "
        f"Ask for reliability, availability or accumulated_work at `times` in place of "
        f"{_asking(case, Need.FAILURE)}, or make failures likelier. For mttf, try `rare_event: true` under `run`"
    )
    return case.refusal("measures", cause)


def immortal(case: Case) -> Refusal:
    cause = "in some replications the system never fails, so its life is infinite"
    advice = f"ask for reliability in place of {_asking(case, Need.FINITE_LIFE)}"
    return case.refusal("measures", f"{cause}; {advice}")


def _asking(case: Case, need: Need) -> str:
    return " and ".join(asked.name for asked in case.measures if need in MEASURES[asked.name].needs)
