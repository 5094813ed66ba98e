"""This module simulates a scenario: it plans the cases, runs their batches and gathers the results."""

import itertools
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, ExitStack
from dataclasses import replace
from functools import partial
from typing import TypeVar

from netsim.core.errors import Refusal
from netsim.core.jit.cache import cache_folder
from netsim.core.jit.compiler import on_first_compile
from netsim.core.terminal import ShowProgress, show_nothing
from netsim.model.model import Requirement
from netsim.scenario.case import Case, ValidScenario, attempt
from netsim.study.engines import Engine
from netsim.study.execution.batch import precompile
from netsim.study.execution.checkpoint import Checkpoint
from netsim.study.execution.cluster import cluster_pool
from netsim.study.execution.scheduler import BatchScheduler
from netsim.study.execution.workers import Pool, Tracer, process_pool, thread_pool, threads
from netsim.study.planning.evaluation_plan import needed_warmup, samples_configurations
from netsim.study.planning.pilot import PilotRun, pilot_run
from netsim.study.planning.plan import Plan, build_plan, grid_spans, paired, within_default_time
from netsim.study.planning.run_length import roughly
from netsim.study.planning.traffic_warmup import warmed_up
from netsim.study.results.estimates import build_rows
from netsim.study.results.results import CaseResult, StudyResults

T = TypeVar("T")

_WORTH_PROCESSES = 3  # nominal seconds, about twice what it takes to start them
_WORTH_NOTICE = 600


class Interrupted(KeyboardInterrupt):
    """This interrupt carries the results that the run had reached."""

    def __init__(self, results: StudyResults) -> None:
        self.results = results  # so far


def run(
    scenario: ValidScenario,
    engine: Engine,
    workers: int,
    tell: Callable[[str], None] = lambda notice: None,
    progress: ShowProgress = show_nothing,
    trace: Tracer | None = None,
    checkpoint: Checkpoint | None = None,
    scheduler: str | None = None,
) -> StudyResults:
    """Simulate all cases of a scenario. A trace needs the SimPy engine.

    A case that fails is named in the results, unless all do, which is a refusal.
    """
    errors: dict[Case, Refusal] = {}
    with ExitStack() as stack:
        later = "later runs reuse the code" if cache_folder() else "a writable NUMBA_CACHE_DIR would keep the code"
        stack.enter_context(on_first_compile(lambda: tell(f"Compiling for this kind of model; {later}.")))
        cluster = stack.enter_context(cluster_pool(scheduler, tell)) if scheduler else None
        cases = {case: _evaluates_all(case, bool(trace), checkpoint) for case in scenario.cases}
        plans = _plans(cases, engine, workers, errors)
        if errors and plans:
            tell(f"{len(errors):,} of the cases cannot be run, and the others go on: {next(iter(errors.values()))}")
        batch_scheduler = BatchScheduler(list(plans.values()), checkpoint)
        try:
            pool = cluster or stack.enter_context(_local_pool(batch_scheduler, engine, workers, trace, tell))
            batch_scheduler.run(pool, progress)
        except KeyboardInterrupt:
            raise Interrupted(_results(scenario, plans, batch_scheduler, errors)) from None
    results = _results(scenario, plans, batch_scheduler, errors)
    if not results.rows:
        raise results.error
    return results


def _evaluates_all(case: Case, is_traced: bool, checkpoint: Checkpoint | None) -> bool:
    """Return whether a trace, or the work in a checkpoint, needs all the configurations of a case evaluated."""
    if is_traced and case.run.configurations == "sampled":
        raise case.refusal("run", "a trace follows every configuration; leave out `configurations` or --trace")
    return is_traced or bool(checkpoint and checkpoint.evaluates_all(case))


def _plans(cases: Mapping[Case, bool], engine: Engine, workers: int, errors: dict[Case, Refusal]) -> dict[Case, Plan]:
    """Plan all cases before any is run, so that a refusal comes at once. Refusals are added to `errors`.

    `cases` says of each whether it must evaluate all its configurations.
    """

    def each(tasks: Mapping[Case, Callable[[], T]]) -> dict[Case, T]:
        with threads(workers) as executor:
            found = dict(zip(tasks, executor.map(attempt, tasks, tasks.values()), strict=True))
        errors.update({case: value for case, value in found.items() if isinstance(value, Refusal)})
        return {case: value for case, value in found.items() if not isinstance(value, Refusal)}

    piloted = each({case: partial(_pilot, case, evaluates_all) for case, evaluates_all in cases.items()})
    time_spans = grid_spans(list(piloted), [found for _, found in piloted.values()])
    inputs = zip(piloted.items(), time_spans, strict=True)
    plans = each(
        {case: partial(_plan, case, warm, engine, found, time_span) for (case, (warm, found)), time_span in inputs}
    )
    return within_default_time(paired(plans))


def _pilot(case: Case, evaluates_all: bool) -> tuple[Case, PilotRun]:
    """Return the case with `run.configurations` and any warm-up for all of them chosen, and its pilot run."""
    is_sampled = not evaluates_all and samples_configurations(case)
    case = replace(case, run=case.run.model_copy(update={"configurations": "sampled" if is_sampled else "all"}))
    finds_its_own = is_sampled and Requirement.BANDWIDTH_FOR_CRITERION not in case.requirements
    warm = case if finds_its_own else warmed_up(case)
    return warm, pilot_run(warm)


def _plan(case: Case, warm: Case, engine: Engine, pilot: PilotRun, time_span: float) -> Plan:
    return replace(build_plan(warm, engine, pilot, time_span), needed_warmup=needed_warmup(case))


def _local_pool(
    batch_scheduler: BatchScheduler, engine: Engine, workers: int, trace: Tracer | None, tell: Callable[[str], None]
) -> AbstractContextManager[Pool]:
    """Choose threads or processes for the work that is left, and tell the user if it will take long."""
    plans = [plan for plan, stop in batch_scheduler.stops.items() if not stop]
    workers = max(len(list(itertools.islice(batch_scheduler.batches(), workers))), 1)
    if engine == "simpy" and (trace or sum(map(batch_scheduler.seconds_left, plans)) < _WORTH_PROCESSES):
        workers = 1
    bound = (plan for plan in plans if not plan.case.run.precision and not plan.case.run.max_time)
    if (seconds := sum(map(batch_scheduler.seconds_left, bound)) / workers) > _WORTH_NOTICE:
        tell(f"This may take about {roughly(seconds)}; --replications sets a shorter run.")
    if engine != "simpy" or workers == 1:
        return thread_pool(workers, trace)
    with threads(1) as executor:
        list(executor.map(lambda plan: attempt(plan.case, partial(precompile, plan)), plans))
    return process_pool(workers)


def _results(
    scenario: ValidScenario, plans: dict[Case, Plan], batch_scheduler: BatchScheduler, errors: dict[Case, Refusal]
) -> StudyResults:
    case_results = []
    for case in scenario.cases:
        plan = plans.get(case)
        if plan and plan not in batch_scheduler.errors:
            stop, accumulated = batch_scheduler.stops[plan] or "interrupt", batch_scheduler.progress[plan].latest
            case_results.append(CaseResult(case, stop, plan, accumulated, bandwidth=plan.method))
        else:
            case_results.append(CaseResult(case, "error", error=batch_scheduler.errors[plan] if plan else errors[case]))
    return StudyResults(
        scenario,
        case_results,
        *build_rows(case_results),
        sum(each.seconds for each in batch_scheduler.progress.values()),
    )
