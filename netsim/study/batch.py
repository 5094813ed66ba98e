"""One batch of replications, on either engine."""

from typing import NamedTuple

import numpy as np

from netsim.collectors.estimate import Sample, Summary
from netsim.collectors.measures import MEASURES, Batch
from netsim.collectors.pairing import Pairing, pairing
from netsim.collectors.recorder import recorder_for
from netsim.compiled import engine as compiled
from netsim.hardware import engine as hardware
from netsim.model.model import Need
from netsim.scenario.schema import model_for
from netsim.study.plan import Plan
from netsim.study.probe import endless, immortal


class Outcome(NamedTuple):
    summaries: list[Summary]  # by measure
    pairings: list[Pairing]  # by ratio

    def merge(self, other: "Outcome") -> "Outcome":
        return Outcome(
            [one.merge(more) for one, more in zip(self.summaries, other.summaries, strict=True)],
            [one.merge(more) for one, more in zip(self.pairings, other.pairings, strict=True)],
        )


def run_batch(plan: Plan, first: int, observer: hardware.Observer | None = None) -> Outcome:
    count = min(plan.batch, plan.case.run.replications - first)
    samples, pairings = _samples(plan, first, count, observer), []
    if plan.baseline and plan.ratios:
        others = _samples(plan.baseline, first, count, None)
        for name, levels, _ in plan.ratios:
            pairings.append(pairing(*(each[name].outcomes()[:, : len(levels) or 1] for each in (samples, others))))
    return Outcome([sample.summary for sample in samples.values()], pairings)


def _samples(plan: Plan, first: int, count: int, observer: hardware.Observer | None) -> dict[str, Sample]:
    case, model = plan.case, model_for(plan.case)
    recorder = recorder_for(model, case.needs, plan.times, count if case.needs else 0, plan.patience)
    if case.needs and plan.engine == "simpy":
        hardware.simulate(model, recorder, case.run.seed, first, observer)
    elif case.needs:
        compiled.simulate(model, recorder, case.run.seed, first)

    # Counting an unfinished replication, or leaving it out, would both understate the life.
    if Need.FAILURE in case.needs and np.isnan(recorder.lives["time"]).any():
        raise endless(case, plan.patience)
    if Need.FINITE_LIFE in case.needs and np.isinf(recorder.lives["time"]).any():
        raise immortal(case)
    return {
        name: MEASURES[name].collect(Batch(model.network, recorder, plan.ranges, levels, case.workload.cycle_time))
        for name, levels, _ in case.measures
    }


def compile_for(plan: Plan) -> None:
    """Fill the cache of compiled code, so that worker processes do not each compile the same."""
    model = model_for(plan.case)
    hardware.simulate(model, recorder_for(model, plan.case.needs, plan.times, 0, 1), 0, 0)
