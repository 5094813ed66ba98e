"""A scenario from its cases to solved results."""

import functools
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netsim.collectors.measures.dependability import COUNTS, MEASURES
from netsim.collectors.row import RATIO, Row
from netsim.core.errors import InternalError, Origin, Problem, Refusal, combined
from netsim.core.input import units
from netsim.exact.bounds import bounds_of
from netsim.exact.combinatorial.solver import Independent
from netsim.exact.ctmc.solver import Markov
from netsim.exact.hazards import mean_life
from netsim.exact.instance import Subject, TooLarge, Unsolvable
from netsim.exact.measures import BOUNDED, SOLVED, Question, solution
from netsim.exact.probability import STEP, Numbers
from netsim.exact.solver import Solver
from netsim.model.model import Need
from netsim.scenario.case import Case, Scenario, attempt, model_for, needs_of
from netsim.scenario.diagnostics import Findings
from netsim.scenario.schema import Asked
from netsim.study.planning.pilot import Probe, probe
from netsim.study.planning.plan import has_time, spans_to_show, times_of
from netsim.study.results.results import Ending, Results
from netsim.study.results.row_templates import blank_rows, cost_scaled
from netsim.traffic.workload import BY_CYCLES, Method

_OTHER_SIDE = {"lower_bound": "upper_bound", "upper_bound": "lower_bound"}


class Options(NamedTuple):
    with_bounds: bool = False
    effort: float = 1
    command: str = "netsim.run"  # that simulates the scenario


def solve(scenario: Scenario, options: Options, progress: Callable[[float], None] = lambda fraction: None) -> Results:
    """What cannot be solved is named in the results. If that is everything, it is a refusal."""
    cases, caveats, endings, solved = scenario.cases, Findings(), [], dict[Case | None, list[Row]]()
    start = time.monotonic()
    for case, span in zip(cases, spans_to_show(cases, list(map(_probe, cases))), strict=True):
        own = Solution(case, span, options)
        failure = attempt(case, own.find)
        for caveat in own.caveats:
            caveats.add(caveat, case.label)
        errors = [Refusal(problem.in_case(case.label)) for problem in own.problems] + ([failure] if failure else [])
        error, solved[case] = combined(errors) if errors else None, own.rows
        endings.append(Ending(case, "error" if error else "solved", error=error, bandwidth=own.bandwidth))
        progress(len(endings) / len(cases))
    rows = [row for case in cases for row in (*solved[case], *_ratios(solved[case], solved.get(case.baseline, [])))]
    results = Results(scenario, endings, rows, list(map(str, caveats.problems(len(cases)))), time.monotonic() - start)
    if not rows:
        raise results.error
    return results


def _probe(case: Case) -> Probe:
    """For the time grid that a run would choose."""
    if case.times or Need.TIMES not in case.needs or not model_for(case).changes:
        return Probe(0.0)
    timed = tuple(asked for asked in case.measures if Need.TIMES in MEASURES[asked.name].needs)
    found = attempt(case, functools.partial(probe, replace(case, measures=timed)))
    if isinstance(found, InternalError):
        raise found
    return Probe(0.0) if isinstance(found, Refusal) else found


def _without_cycles(case: Case) -> Case:
    """Where a formula is exact, it gives the mean of the request cycles."""
    kept = tuple(asked for asked in case.measures if asked.name in SOLVED)
    workload = (
        case.workload.model_copy(update={"bandwidth": "auto"})
        if case.workload.bandwidth in BY_CYCLES
        else case.workload
    )
    case = replace(case, measures=kept, workload=workload)
    if model_for(case).method in BY_CYCLES:
        return replace(
            case, measures=tuple(asked for asked in kept if not needs_of([asked], case.criterion) & Need.TRAFFIC)
        )
    return case


class Solution:
    """Of one case."""

    def __init__(self, case: Case, span: float, options: Options) -> None:
        self.case, self.span, self.options = case, span, options
        self.rows, self.problems, self.caveats = list[Row](), list[Problem](), list[Problem]()
        self.bandwidth: Method | None = None

    def find(self) -> None:
        case, narrowed = self.case, _without_cycles(self.case)
        if case.processes:
            raise case.refusal("processes", f"can only be simulated; use {self.options.command}")
        model = model_for(narrowed)
        self.subject = Subject(model, case.criterion if model.needs & Need.VERDICT else None, self.options.effort)
        self.times, self.bandwidth = times_of(case, model, self.span), model.method
        self.bounds = functools.cache(lambda: list(bounds_of(self.subject, case.topology)))
        solvers = [Independent(self.subject), Markov(self.subject)]
        for asked in case.measures:
            if not MEASURES[asked.name].needs:
                self.add(asked, np.array([COUNTS[asked.name](model.network)]), "exact", "count")
            elif asked in narrowed.measures:
                self.solve(asked, solvers)
            else:
                draws = asked.name in SOLVED or Need.CYCLES in MEASURES[asked.name].needs
                self.give_up(
                    asked, asked.name, Unsolvable("it needs request cycles" if draws else "it has no exact method")
                )

    def solve(self, asked: Asked, solvers: list[Solver]) -> None:
        objection, before = None, len(self.rows)
        try:
            values, methods = self.ask(asked, solvers)
            self.add(asked, values, "exact", methods)
        except Unsolvable as error:
            objection = error
        for bound in self.bounds() if asked.name in BOUNDED and (objection or self.options.with_bounds) else ():
            side = bound.side if BOUNDED[asked.name] else _OTHER_SIDE.get(bound.side, bound.side)
            with suppress(Unsolvable):
                self.add(asked, self.ask(asked, bound.solvers)[0], side, bound.name)
        if objection:
            self.give_up(asked, asked.name, objection, has_bounds=len(self.rows) > before)
        if asked.name in self.case.sensitivity:
            try:
                self.differentiate(asked, solvers)
            except Unsolvable as error:
                self.give_up(asked, f"the sensitivity of {asked.name}", error)

    def differentiate(self, asked: Asked, solvers: list[Solver]) -> None:
        slopes, before = (
            [self.ask(asked, [each.tilted(rate) for each in solvers]) for rate in self.case.rates],
            len(self.rows),
        )
        for rate, (values, methods) in zip(self.case.rates, slopes, strict=True):
            self.add(asked, values.imag / STEP, "exact", methods, rate.name)
        self.rows += cost_scaled(self.case, self.rows[before:], mean_life)

    def ask(self, asked: Asked, solvers: Sequence[Solver]) -> tuple[Numbers, str]:
        """The first answer, and the names of its methods."""
        objections, year = [], units.time("1 y", self.case.time_unit)
        times = self.times if has_time(self.case, asked.name, self.subject.model) else self.times[:1]
        for solver in solvers:
            solver.used.clear()
            try:
                return solution(asked.name, Question(solver, times, np.array(asked.levels), year)), " and ".join(
                    solver.used
                )
            except Unsolvable as objection:
                objections.append(objection)
            except MemoryError:
                objections.append(Unsolvable("it needs more memory than can be had"))
        limits = [each for each in objections if isinstance(each, TooLarge)]
        raise limits[0] if limits else Unsolvable(", and ".join(filter(None, map(str, objections))))

    def add(self, asked: Asked, values: Numbers, method: str, formula: str, wrt: str | None = None) -> None:
        times = self.times.tolist() if has_time(self.case, asked.name, self.subject.model) else None
        ceiling = 1 if not MEASURES[asked.name].unit else math.inf
        if self.bandwidth == "bhandarkar" and needs_of([asked], self.case.criterion) & Need.TRAFFIC:
            formula += " with Bhandarkar's approximation as the bandwidth"
        for row, value in zip(blank_rows(self.case, asked, times), values.real.tolist(), strict=True):
            row = row._replace(method=method, formula=formula, wrt=wrt)
            if math.isnan(value):
                self.caveats.append(
                    Problem(self.origin(asked), f"{asked.name} does not exist in every row, and is null there")
                )
                self.rows.append(row)
            else:
                self.rows.append(_with_value(row, value + 0 if wrt else min(max(0, value), ceiling)))

    def origin(self, asked: Asked) -> Origin:
        return self.case.origin("measures", asked.place)

    def give_up(self, asked: Asked, what: str, objection: Unsolvable, has_bounds: bool = False) -> None:
        verdict = "has only bounds" if has_bounds else "cannot be solved"
        cures = "Raise --effort, or simulate" if isinstance(objection, TooLarge) else "Simulate"
        cause = f"{what} {verdict}, as {objection}. {cures} it with: {self.options.command}"
        (self.caveats if has_bounds else self.problems).append(Problem(self.origin(asked), cause))


def _with_value(row: Row, value: float) -> Row:
    return (
        row._replace(value=value, stderr=0.0, low=value, high=value)
        if row.method == "exact"
        else row._replace(value=value)
    )


def _ratios(rows: list[Row], baseline: list[Row]) -> Iterator[Row]:
    """Of the exact single values."""

    def single(rows: list[Row]) -> dict[tuple[str, float | None], Row]:
        plain = (row for row in rows if row.method == "exact" and (row.time, row.detail, row.wrt) == (None,) * 3)
        return {(row.measure, row.level): row for row in plain}

    bottoms = single(baseline)
    for key, top in single(rows).items():
        if key in bottoms:
            row, bottom = top._replace(measure=top.measure + RATIO, unit=""), bottoms[key].value
            blank = row._replace(value=None, stderr=None, low=None, high=None)
            yield _with_value(row, top.value / bottom) if top.value is not None and bottom else blank
