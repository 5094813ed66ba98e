"""A scenario from its cases to solved results."""

import functools
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netsim.collectors.measures import MEASURES
from netsim.collectors.measures.query import Numbers
from netsim.collectors.row import RATIO, Row
from netsim.core.errors import InternalError, Origin, Problem, Refusal, combined
from netsim.core.input import units
from netsim.exact.bounds import find_bounds
from netsim.exact.combinatorial.solver import CombinatorialSolver
from netsim.exact.ctmc.solver import CtmcSolver
from netsim.exact.hazards import mean_life
from netsim.exact.instance import BudgetExceeded, ProblemInstance, Unsolvable
from netsim.exact.probability import STEP
from netsim.exact.query import SolverQuery
from netsim.exact.solver import Solver
from netsim.model.model import Requirement
from netsim.scenario.case import Case, ValidScenario, attempt, case_model, combined_requirements
from netsim.scenario.diagnostics import Diagnostics
from netsim.scenario.schema import MeasureRequest
from netsim.study.planning.pilot import PilotRun, pilot_run
from netsim.study.planning.plan import has_time, spans_to_show, time_points
from netsim.study.results.results import CaseResult, StudyResults
from netsim.study.results.row_templates import cost_scaled, row_templates
from netsim.traffic.workload import BY_CYCLES, Method

_OTHER_SIDE = {"lower_bound": "upper_bound", "upper_bound": "lower_bound"}


class Options(NamedTuple):
    with_bounds: bool = False
    effort: float = 1
    command: str = "netsim.run"  # that simulates the scenario


def solve(
    scenario: ValidScenario, options: Options, progress: Callable[[float], None] = lambda fraction: None
) -> StudyResults:
    """What cannot be solved is named in the results. If that is everything, it is a refusal."""
    cases, warnings, case_results, solved = scenario.cases, Diagnostics(), [], dict[Case | None, list[Row]]()
    start = time.monotonic()
    for case, span in zip(cases, spans_to_show(cases, list(map(_probe, cases))), strict=True):
        own = Solution(case, span, options)
        failure = attempt(case, own.find)
        for warning in own.warnings:
            warnings.add(warning, case.label)
        errors = [Refusal(problem.in_case(case.label)) for problem in own.problems] + ([failure] if failure else [])
        error, solved[case] = combined(errors) if errors else None, own.rows
        case_results.append(CaseResult(case, "error" if error else "solved", error=error, bandwidth=own.bandwidth))
        progress(len(case_results) / len(cases))
    rows = [row for case in cases for row in (*solved[case], *_ratios(solved[case], solved.get(case.baseline, [])))]
    results = StudyResults(
        scenario, case_results, rows, list(map(str, warnings.problems(len(cases)))), time.monotonic() - start
    )
    if not rows:
        raise results.error
    return results


def _probe(case: Case) -> PilotRun:
    """For the time grid that a run would choose."""
    if case.times or Requirement.TIMES not in case.requirements or not case_model(case).changes:
        return PilotRun(0.0)
    timed = tuple(
        requested for requested in case.measures if Requirement.TIMES in MEASURES[requested.name].requirements
    )
    found = attempt(case, functools.partial(pilot_run, replace(case, measures=timed)))
    if isinstance(found, InternalError):
        raise found
    return PilotRun(0.0) if isinstance(found, Refusal) else found


def _without_cycles(case: Case) -> Case:
    """Where a formula is exact, it gives the mean of the request cycles."""
    kept = tuple(requested for requested in case.measures if MEASURES[requested.name].exact)
    workload = (
        case.workload.model_copy(update={"bandwidth": "auto"})
        if case.workload.bandwidth in BY_CYCLES
        else case.workload
    )
    case = replace(case, measures=kept, workload=workload)
    if case_model(case).method in BY_CYCLES:
        return replace(
            case,
            measures=tuple(
                requested
                for requested in kept
                if not combined_requirements([requested], case.criterion) & Requirement.TRAFFIC
            ),
        )
    return case


class Solution:
    """Of one case."""

    def __init__(self, case: Case, span: float, options: Options) -> None:
        self.case, self.span, self.options = case, span, options
        self.rows, self.problems, self.warnings = list[Row](), list[Problem](), list[Problem]()
        self.bandwidth: Method | None = None

    def find(self) -> None:
        case, narrowed = self.case, _without_cycles(self.case)
        if case.processes:
            raise case.refusal("processes", f"can only be simulated; use {self.options.command}")
        model = case_model(narrowed)
        self.instance = ProblemInstance(
            model, case.criterion if model.requirements & Requirement.SYSTEM_STATE else None, self.options.effort
        )
        self.times, self.bandwidth = time_points(case, model, self.span), model.method
        self.bounds = functools.cache(lambda: list(find_bounds(self.instance, case.topology)))
        solvers = [CombinatorialSolver(self.instance), CtmcSolver(self.instance)]
        for requested in case.measures:
            measure = MEASURES[requested.name]
            if not measure.requirements:
                self.add(requested, self.ask(requested, solvers)[0], "exact", "count")
            elif requested in narrowed.measures:
                self.solve(requested, solvers)
            else:
                draws = measure.exact or Requirement.CYCLES in measure.requirements
                self.give_up(
                    requested,
                    requested.name,
                    Unsolvable("it needs request cycles" if draws else "it has no exact method"),
                )

    def solve(self, requested: MeasureRequest, solvers: list[Solver]) -> None:
        measure, objection, before = MEASURES[requested.name], None, len(self.rows)
        try:
            values, methods = self.ask(requested, solvers)
            self.add(requested, values, "exact", methods)
        except Unsolvable as error:
            objection = error
        for bound in self.bounds() if measure.has_bounds and (objection or self.options.with_bounds) else ():
            side = bound.side if measure.better == "higher" else _OTHER_SIDE.get(bound.side, bound.side)
            with suppress(Unsolvable):
                self.add(requested, self.ask(requested, bound.solvers)[0], side, bound.name)
        if objection:
            self.give_up(requested, requested.name, objection, has_bounds=len(self.rows) > before)
        if requested.name in self.case.sensitivity:
            try:
                self.differentiate(requested, solvers)
            except Unsolvable as error:
                self.give_up(requested, f"the sensitivity of {requested.name}", error)

    def differentiate(self, requested: MeasureRequest, solvers: list[Solver]) -> None:
        slopes, before = (
            [self.ask(requested, [each.with_complex_step(rate) for each in solvers]) for rate in self.case.rates],
            len(self.rows),
        )
        for rate, (values, methods) in zip(self.case.rates, slopes, strict=True):
            self.add(requested, values.imag / STEP, "exact", methods, rate.name)
        self.rows += cost_scaled(self.case, self.rows[before:], mean_life)

    def ask(self, requested: MeasureRequest, solvers: Sequence[Solver]) -> tuple[Numbers, str]:
        """The first answer, and the names of its methods."""
        objections, year = [], units.time("1 y", self.case.time_unit)
        times = self.times if has_time(self.case, requested.name, self.instance.model) else self.times[:1]
        for solver in solvers:
            solver.used.clear()
            try:
                values = SolverQuery(solver, times, np.array(requested.levels), year).evaluate(MEASURES[requested.name])
                return values, " and ".join(solver.used)
            except Unsolvable as objection:
                objections.append(objection)
            except MemoryError:
                objections.append(Unsolvable("it needs more memory than can be had"))
        limits = [each for each in objections if isinstance(each, BudgetExceeded)]
        raise limits[0] if limits else Unsolvable(", and ".join(filter(None, map(str, objections))))

    def add(
        self, requested: MeasureRequest, values: Numbers, method: str, formula: str, wrt: str | None = None
    ) -> None:
        times = self.times.tolist() if has_time(self.case, requested.name, self.instance.model) else None
        ceiling = 1 if not MEASURES[requested.name].unit else math.inf
        if (
            self.bandwidth == "bhandarkar"
            and combined_requirements([requested], self.case.criterion) & Requirement.TRAFFIC
        ):
            formula += " with Bhandarkar's approximation as the bandwidth"
        for row, value in zip(row_templates(self.case, requested, times), values.real.tolist(), strict=True):
            row = row._replace(method=method, formula=formula, wrt=wrt)
            if math.isnan(value):
                self.warnings.append(
                    Problem(self.origin(requested), f"{requested.name} does not exist in every row, and is null there")
                )
                self.rows.append(row)
            else:
                self.rows.append(_with_value(row, value + 0 if wrt else min(max(0, value), ceiling)))

    def origin(self, requested: MeasureRequest) -> Origin:
        return self.case.origin("measures", requested.place)

    def give_up(self, requested: MeasureRequest, what: str, objection: Unsolvable, has_bounds: bool = False) -> None:
        verdict = "has only bounds" if has_bounds else "cannot be solved"
        cures = "Raise --effort, or simulate" if isinstance(objection, BudgetExceeded) else "Simulate"
        cause = f"{what} {verdict}, as {objection}. {cures} it with: {self.options.command}"
        (self.warnings if has_bounds else self.problems).append(Problem(self.origin(requested), cause))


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
