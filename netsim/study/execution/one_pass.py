"""This module simulates one pass of a batch, with all the configurations evaluated or with a sample of them."""

import numpy as np

from netsim.collectors.recording.recorder import build_recorder
from netsim.collectors.recording.trace_event import Observer
from netsim.core.jit import Floats
from netsim.model.model import Model, Requirement
from netsim.scenario.case import case_model
from netsim.scenario.passes import Pass, pass_requirements, plain_requirements
from netsim.study.configurations.estimator import ConfigurationSampler, Records
from netsim.study.configurations.evaluation import fault_free_bandwidths
from netsim.study.engines import simulate
from netsim.study.planning.pilot import never_fails, no_failure_within_limit
from netsim.study.planning.plan import Plan, pass_times


def histories_of(plan: Plan, replications: range) -> range:
    """Return the numbers of the histories of some replications."""
    return range(replications.start * plan.histories, replications.stop * plan.histories)


def record_pass(plan: Plan, model: Model, kind: Pass, replications: range, observer: Observer | None) -> Records:
    """Simulate one pass, and refuse the case if a system failure that it needs did not come."""
    case, model = plan.case, model.at_full_load() if kind == Pass.FULL_LOAD else model
    window = plan.window if kind == Pass.STEADY else None
    requirements = pass_requirements(case, kind) if window else plain_requirements(case)
    sampling = plan.sampling if requirements & Requirement.BANDWIDTH_VALUES else None
    histories = histories_of(plan, replications)
    times = window.times(case.run.seed, histories) if window else pass_times(requirements, plan.times)
    model = window.phased(model) if window else model
    if sampling and plan.evaluation:
        sampler = ConfigurationSampler(plan.engine, model, requirements, plan.evaluation.effects, sampling)
        records = sampler.record(times, case.run.seed, replications, plan.evaluation.lengths, plan.max_events)
    else:
        records = _record_all(plan, model, requirements, times, histories, observer)

    # Counting an unfinished replication, or leaving it out, would both understate the life.
    lives = records.histories.first_failures["time"]
    if Requirement.FAILURE in requirements and np.isnan(lives).any():
        raise no_failure_within_limit(case, plan.max_events)
    if Requirement.FINITE_LIFE in requirements and np.isinf(lives).any():
        raise never_fails(case)
    return records


def _record_all(
    plan: Plan, model: Model, requirements: Requirement, times: Floats, replications: range, observer: Observer | None
) -> Records:
    """Simulate histories in which every configuration is evaluated as it comes."""
    seed, fault_free = plan.case.run.seed, np.zeros(0)
    recorder = build_recorder(model, requirements, times, len(replications) if requirements else 0, plan.max_events)
    if plan.evaluation and Requirement.FAULT_FREE in requirements:
        recorder = recorder.with_faults(plan.evaluation.effects.attribution(len(replications)))
        fault_free = fault_free_bandwidths(
            plan.engine, case_model(plan.case), seed, replications, plan.evaluation.lengths
        )
    if requirements:
        simulate(plan.engine, model, recorder, seed, replications.start, observer)
    return Records(recorder, recorder, fault_free, np.zeros(0))
