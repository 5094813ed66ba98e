"""A scenario from its cases to its results."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import TypeVar

from netsim.errors import TooHard
from netsim.hardware.engine import Observer
from netsim.jit import on_first_compile
from netsim.report.results import Results
from netsim.scenario.schema import Case, Scenario
from netsim.study.batch import Outcome, compile_for, run_batch
from netsim.study.effort import Engine
from netsim.study.plan import Plan, paired, plan_for, roughly, spans_to_show
from netsim.study.probe import probe
from netsim.study.rows import rows_of
from netsim.study.warmup import warmed_up
from netsim.study.workers import in_order

T = TypeVar("T")
Tracer = Callable[[Case], Observer]

_WORTH_PROCESSES = 3  # nominal seconds, about twice what it takes to start them
_WORTH_NOTICE = 600


def run(
    scenario: Scenario,
    engine: Engine,
    workers: int,
    tell: Callable[[str], None] = lambda notice: None,
    progress: Callable[[float], None] = lambda fraction: None,
    trace: Tracer | None = None,
) -> Results:
    """A trace needs the SimPy engine, and keeps to one worker so that its events come in order."""
    with on_first_compile(lambda: tell("Compiling for this kind of model; later runs reuse the code.")):
        plans = _plans(scenario.cases, engine, workers)
        seconds = sum(plan.seconds for plan in plans)
        workers = min(workers, sum(len(plan.firsts) for plan in plans))
        if engine == "simpy" and (trace or seconds < _WORTH_PROCESSES):
            workers = 1
        if seconds / workers > _WORTH_NOTICE:
            tell(f"This may take about {roughly(seconds / workers)}; --replications sets a shorter run.")
        if processes := engine == "simpy" and workers > 1:
            _for_each(scenario.cases, [partial(compile_for, plan) for plan in plans], 1)

        with in_order(_tasks(plans, trace), workers, processes) as batches:
            counted = _counted(batches, plans, progress)
            outcomes = (reduce(Outcome.merge, itertools.islice(counted, len(plan.firsts))) for plan in plans)
            rows, caveats = rows_of(plans, outcomes, scenario.time_unit)
    return Results(scenario, plans, rows, caveats)


def _plans(cases: Sequence[Case], engine: Engine, workers: int) -> list[Plan]:
    """All cases are planned before any is run, so that a refusal wastes nothing."""
    warm = dict(zip(cases, _for_each(cases, [partial(warmed_up, case) for case in cases], workers), strict=True))
    cases = [replace(own, baseline=warm[own.baseline]) if own.baseline else own for own in warm.values()]
    probes = _for_each(cases, [partial(probe, case) for case in cases], workers)
    drafts = zip(cases, probes, spans_to_show(cases, probes), strict=True)
    return paired(
        _for_each(cases, [partial(plan_for, case, engine, tried, span) for case, tried, span in drafts], workers)
    )


def _tasks(plans: Sequence[Plan], trace: Tracer | None) -> Iterator[Callable[[], Outcome]]:
    for plan in plans:
        for first in plan.firsts:
            yield partial(_blaming, plan.case, partial(run_batch, plan, first, trace(plan.case) if trace else None))


def _for_each(cases: Sequence[Case], tasks: Sequence[Callable[[], T]], workers: int) -> list[T]:
    blamed = (partial(_blaming, case, task) for case, task in zip(cases, tasks, strict=True))
    with in_order(blamed, workers) as results:
        return list(results)


def _blaming(case: Case, task: Callable[[], T]) -> T:
    try:
        return task()
    except TooHard as error:
        raise case.refusal(error.key, str(error)) from None


def _counted(summaries: Iterator[T], plans: Sequence[Plan], progress: Callable[[float], None]) -> Iterator[T]:
    total, done = sum(plan.seconds for plan in plans), 0.0
    progress(0.0)
    for plan in plans:
        for summary in itertools.islice(summaries, len(plan.firsts)):
            done += plan.seconds / len(plan.firsts)
            progress(done / total)
            yield summary
