"""One batch of replications, on either engine."""

import numpy as np

from netsim.collectors.estimate import Summary
from netsim.collectors.measures import MEASURES, Batch
from netsim.collectors.recorder import recorder_for
from netsim.compiled import engine as compiled
from netsim.hardware import engine as hardware
from netsim.model.model import Need
from netsim.scenario.schema import model_for
from netsim.study.plan import Plan
from netsim.study.probe import endless, immortal


def run_batch(plan: Plan, first: int, observer: hardware.Observer | None = None) -> list[Summary]:
    """A summary for each of the case's measures."""
    case, model = plan.case, model_for(plan.case)
    count = min(plan.batch, case.run.replications - first)
    recorder = recorder_for(model, case.needs, plan.times, count, plan.patience)
    if plan.engine == "simpy":
        hardware.simulate(model, recorder, case.run.seed, first, observer)
    else:
        compiled.simulate(model, recorder, case.run.seed, first)

    # Counting an unfinished replication, or leaving it out, would both understate the life.
    if Need.FAILURE in case.needs and np.isnan(recorder.lives["time"]).any():
        raise endless(case, plan.patience)
    if Need.FINITE_LIFE in case.needs and np.isinf(recorder.lives["time"]).any():
        raise immortal(case)
    return [
        MEASURES[name].collect(Batch(recorder, plan.ranges, levels, case.workload.cycle_time))
        for name, levels, _ in case.measures
    ]


def compile_for(plan: Plan) -> None:
    """Fill the cache of compiled code, so that worker processes do not each compile the same."""
    model = model_for(plan.case)
    hardware.simulate(model, recorder_for(model, plan.case.needs, plan.times, 0, 1), 0, 0)
