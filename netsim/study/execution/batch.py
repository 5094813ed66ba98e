"""One batch of replications, on either engine."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from netsim.collectors.measures.base import Batch
from netsim.collectors.measures.dependability import MEASURES
from netsim.collectors.measures.steady_state import Drift, drift
from netsim.collectors.recording.recorder import Recorder, recorder_for
from netsim.collectors.recording.trace_event import Happening, Observer
from netsim.collectors.saturation import Congestion, congestion
from netsim.collectors.stats.bounded_estimate import Bracket
from netsim.collectors.stats.estimate import Sample, Summary
from netsim.collectors.stats.finite_difference import STENCIL, slopes
from netsim.collectors.stats.means import Means
from netsim.collectors.stats.paired_ratio import Pairing, pairing
from netsim.compiled import engine as compiled_engine
from netsim.compiled.rare_event import estimators as rare
from netsim.core.errors import Refusal, TooHard
from netsim.core.input import units
from netsim.core.jit.cancellation import check_cancellation
from netsim.hardware import engine as simpy_engine
from netsim.model.failures.rates import Rate
from netsim.model.model import Model, Need
from netsim.model.structure_functions.sampled_min_bandwidth import SampledFloor
from netsim.scenario.case import model_for
from netsim.scenario.passes import Pass, names_in, needs_in, pass_of, plain_needs
from netsim.study.planning.pilot import endless, immortal
from netsim.study.planning.plan import Plan, times_for

_STEP = 0.02  # of the logarithm of a rate


class Outcome(NamedTuple):
    summaries: list[Summary]  # by measure
    pairings: list[Pairing]  # by ratio; none if the baseline failed
    congestion: Congestion | None
    drift: Drift | None
    slopes: Sequence[Means] = ()  # by measure of `sensitivity`, and by rate

    def merge(self, other: "Outcome") -> "Outcome":
        return Outcome(
            [one.merge(more) for one, more in zip(self.summaries, other.summaries, strict=True)],
            [one.merge(more) for one, more in zip(self.pairings, other.pairings, strict=False)],
            self.congestion and other.congestion and self.congestion.merge(other.congestion),
            self.drift and other.drift and self.drift.merge(other.drift),
            [one.merge(more) for one, more in zip(self.slopes, other.slopes, strict=True)],
        )


Samples = dict[str, Sample]
Recorders = dict[Pass, Recorder]


def run_batch(plan: Plan, replications: range, observer: Observer | None = None) -> Outcome:
    (samples, records), pairings = _samples(plan, replications, observer), []
    if plan.baseline and plan.ratios:
        with suppress(Refusal, TooHard):  # the baseline's own run reports it
            others, _ = _samples(plan.baseline, replications, None)
            for name, levels, _ in plan.ratios:
                pairings.append(pairing(*(each[name].outcomes()[:, : len(levels) or 1] for each in (samples, others))))
    plain, steady = records.get(Pass.PLAIN), records.get(Pass.STEADY)
    congested = congestion(plain, plan.case.workload) if plain and plain.sheets.size else None
    summaries = [sample.summary for sample in samples.values()]
    return Outcome(summaries, pairings, congested, steady and drift(steady), _slopes(plan, replications))


def _slopes(plan: Plan, replications: range) -> list[Means]:
    case, model, found = plan.case, model_for(plan.case), dict[tuple[str, Rate], Means]()
    names = [asked.name for asked in case.measures if asked.name in case.sensitivity]
    # The sharper a lifetime, the faster a measure can change with its rate.
    step = _STEP * min(
        [1, *(each.lifetime.sd / each.lifetime.mean for each in model.faults.cohorts if each.lifetime.sd)]
    )
    for rate in case.rates:
        models = (replace(model, faults=rate.scaled(model.faults, math.exp(n * step))) for n in STENCIL)
        samples = [_collect(plan, each, replications, None)[0] for each in models]
        found |= {(name, rate): slopes([each[name] for each in samples], step) for name in names}
    return [found[name, rate] for name in names for rate in case.rates]


def _samples(plan: Plan, replications: range, observer: Observer | None) -> tuple[Samples, Recorders]:
    model = model_for(plan.case)
    samples, records = _collect(plan, model, replications, observer)
    if isinstance(floor := model.rule(), SampledFloor):
        strict = (
            _collect(plan, model.judged_by(floor._replace(is_strict=True)), replications, None)[0]
            if floor.has_doubted
            else samples
        )
        samples = {name: _bracket(sample, strict[name]) for name, sample in samples.items()}
    return samples, records


def _bracket(lenient: Sample, strict: Sample) -> Sample:
    """It counts as showing no pairing, which would hide the doubt."""
    return Sample(Bracket(lenient.summary, strict.summary), lambda: np.ones(lenient.outcomes().shape))


def _collect(plan: Plan, model: Model, replications: range, observer: Observer | None) -> tuple[Samples, Recorders]:
    """The observer sees one pass: the plain one, or the long run's if nothing else is simulated."""
    case, records, samples = plan.case, Recorders(), Samples()
    watched = Pass.PLAIN if plain_needs(case) else Pass.STEADY
    facts = case.workload.cycle_time, case.maintenance.crews, units.time("1 y", case.time_unit)
    events: list[list[Happening]] = []
    weighted = names_in(case, Pass.RARE)
    rare_samples = rare.samples(model, weighted, plan.times, case.run.seed, replications) if weighted else {}
    for name, levels, _ in case.measures:
        if (kind := pass_of(case, name)) == Pass.RARE:
            samples[name] = rare_samples[name]
            continue
        if kind not in records:
            if kind == Pass.PLAIN and Need.HISTORY in case.needs:  # only from Python, which has no trace
                events = [[] for _ in replications]
                observer = partial(_note, events, replications.start)
            records[kind] = _record(plan, model, kind, replications, observer if kind == watched else None)
        ranges = (kind == Pass.STEADY and plan.steady_ranges) or plan.ranges
        samples[name] = MEASURES[name].collect(Batch(model, records[kind], ranges, levels, *facts, events))
    return samples, records


def _note(events: list[list[Happening]], first: int, event: Happening) -> None:
    if event.cycle is None:
        events[event.replication - first].append(event)


def _record(plan: Plan, model: Model, kind: Pass, replications: range, observer: Observer | None) -> Recorder:
    case, model = plan.case, model.flooded() if kind == Pass.FLOODED else model
    if kind == Pass.STEADY and plan.window:
        needs, times = needs_in(case, kind), plan.window.times(case.run.seed, replications)
        model = plan.window.phased(model)
    else:
        needs, times = plain_needs(case), times_for(plain_needs(case), plan.times)
    recorder = recorder_for(model, needs, times, len(replications) if needs else 0, plan.patience)
    if needs and plan.engine == "simpy":
        simpy_engine.simulate(model, recorder, case.run.seed, replications.start, observer)
    elif needs:
        compiled_engine.simulate(model, recorder, case.run.seed, replications.start)
    check_cancellation()

    # Counting an unfinished replication, or leaving it out, would both understate the life.
    if Need.FAILURE in needs and np.isnan(recorder.lives["time"]).any():
        raise endless(case, plan.patience)
    if Need.FINITE_LIFE in needs and np.isinf(recorder.lives["time"]).any():
        raise immortal(case)
    return recorder


def compile_for(plan: Plan) -> None:
    """Fill the cache of compiled code, so that worker processes do not each compile the same."""
    model = model_for(plan.case)
    simpy_engine.simulate(model, recorder_for(model, plan.case.needs, plan.times, 0, 1), 0, 0)
