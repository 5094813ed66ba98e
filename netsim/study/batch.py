"""One batch of replications, on either engine."""

import functools
from typing import NamedTuple

import numpy as np

from netsim.collectors.brackets import Bracket
from netsim.collectors.estimate import Sample, Summary
from netsim.collectors.measures import MEASURES
from netsim.collectors.pairing import Pairing, pairing
from netsim.collectors.recorder import Recorder, recorder_for
from netsim.collectors.registry import Batch
from netsim.collectors.saturation import Congestion, congestion
from netsim.compiled import engine as compiled
from netsim.hardware import engine as hardware
from netsim.model.model import Model, Need
from netsim.model.rules.floor import SampledFloor
from netsim.scenario.schema import model_for
from netsim.study.plan import Plan
from netsim.study.probe import endless, immortal


class Outcome(NamedTuple):
    summaries: list[Summary]  # by measure
    pairings: list[Pairing]  # by ratio
    congestion: Congestion | None

    def merge(self, other: "Outcome") -> "Outcome":
        return Outcome(
            [one.merge(more) for one, more in zip(self.summaries, other.summaries, strict=True)],
            [one.merge(more) for one, more in zip(self.pairings, other.pairings, strict=True)],
            self.congestion and other.congestion and self.congestion.merge(other.congestion),
        )


Samples = dict[str, Sample]


def run_batch(plan: Plan, first: int, observer: hardware.Observer | None = None) -> Outcome:
    replications = range(first, min(first + plan.batch, plan.case.run.replications))
    (samples, congested), pairings = _samples(plan, replications, observer), []
    if plan.baseline and plan.ratios:
        others, _ = _samples(plan.baseline, replications, None)
        for name, levels, _ in plan.ratios:
            pairings.append(pairing(*(each[name].outcomes()[:, : len(levels) or 1] for each in (samples, others))))
    return Outcome([sample.summary for sample in samples.values()], pairings, congested)


def _samples(plan: Plan, replications: range, observer: hardware.Observer | None) -> tuple[Samples, Congestion | None]:
    model = model_for(plan.case)
    samples, congested = _collect(plan, model, replications, observer)
    if isinstance(floor := model.rule(), SampledFloor):
        strict = (
            _collect(plan, model.judged_by(floor._replace(is_strict=True)), replications, None)[0]
            if floor.has_doubted
            else samples
        )
        samples = {name: _bracket(sample, strict[name]) for name, sample in samples.items()}
    return samples, congested


def _bracket(lenient: Sample, strict: Sample) -> Sample:
    """It counts as showing no pairing, which would hide the doubt."""
    return Sample(Bracket(lenient.summary, strict.summary), lambda: np.ones(lenient.outcomes().shape))


def _collect(
    plan: Plan, model: Model, replications: range, observer: hardware.Observer | None
) -> tuple[Samples, Congestion | None]:
    @functools.cache
    def records(is_flooded: bool) -> Recorder:
        return _record(plan, model.flooded() if is_flooded else model, replications, None if is_flooded else observer)

    samples, workload, congested = {}, plan.case.workload, None
    for name, levels, _ in plan.case.measures:
        is_flooded = Need.FLOOD in MEASURES[name].needs and workload.request_rate < 1
        batch = Batch(model.network, records(is_flooded), plan.ranges, levels, workload.cycle_time)
        samples[name] = MEASURES[name].collect(batch)
        if not congested and not is_flooded and batch.records.sheets.size:
            congested = congestion(batch.records, workload)
    return samples, congested


def _record(plan: Plan, model: Model, replications: range, observer: hardware.Observer | None) -> Recorder:
    case = plan.case
    recorder = recorder_for(model, case.needs, plan.times, len(replications) if case.needs else 0, plan.patience)
    if case.needs and plan.engine == "simpy":
        hardware.simulate(model, recorder, case.run.seed, replications.start, observer)
    elif case.needs:
        compiled.simulate(model, recorder, case.run.seed, replications.start)

    # Counting an unfinished replication, or leaving it out, would both understate the life.
    if Need.FAILURE in case.needs and np.isnan(recorder.lives["time"]).any():
        raise endless(case, plan.patience)
    if Need.FINITE_LIFE in case.needs and np.isinf(recorder.lives["time"]).any():
        raise immortal(case)
    return recorder


def compile_for(plan: Plan) -> None:
    """Fill the cache of compiled code, so that worker processes do not each compile the same."""
    model = model_for(plan.case)
    hardware.simulate(model, recorder_for(model, plan.case.needs, plan.times, 0, 1), 0, 0)
