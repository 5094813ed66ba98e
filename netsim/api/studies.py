"""Simulating and solving from Python."""

from typing import Literal

from netsim.api.results import Results
from netsim.api.scenarios import Scenario, ScenarioSource, load, raising_user_errors, warn
from netsim.core import limits
from netsim.core.errors import Origin, quote, refusal
from netsim.report.reader import Stored
from netsim.study import simulate as running
from netsim.study import solve as solving
from netsim.study.execution.workers import cores
from netsim.study.planning.cost_model import Engine
from netsim.study.polynomial import polynomial_coefficients
from netsim.study.results import results as internal


def run(
    source: ScenarioSource,
    *,
    replications: int | None = None,
    seed: int | None = None,
    engine: Literal["auto", "simpy", "compiled"] = "auto",
    workers: int | None = None,
) -> Results:
    """Simulate a scenario. It writes no files; see `StudyResults.save`.

    The SimPy engine has one worker unless you ask for more, which a script may do only under
    `if __name__ == "__main__"`.
    """
    options = {"run.replications": replications, "run.seed": seed}
    scenario = load(source, {path: value for path, value in options.items() if value is not None})
    if engine not in ("auto", "simpy", "compiled"):
        raise refusal(Origin("engine"), f"cannot be {quote(engine)}; the choices are auto, simpy, compiled")
    needs_simpy = engine == "auto" and any(case.needs_simpy for case in scenario._loaded.cases)
    chosen: Engine = "simpy" if needs_simpy or engine == "simpy" else "compiled"
    with raising_user_errors(scenario._objects):
        results = running.run(scenario._loaded, chosen, _workers(scenario, chosen, workers))
    return _handed_over(results)


def solve(source: ScenarioSource, *, bounds: bool = False, effort: float = 1) -> Results:
    """Find exact answers, or else bounds. `effort` multiplies the limits on states and steps."""
    scenario = load(source)
    with raising_user_errors(scenario._objects):
        results = solving.solve(scenario._loaded, solving.Options(bounds, _effort(effort)))
    return _handed_over(results)


def reliability_polynomial(source: ScenarioSource, *, effort: float = 1) -> list[int]:
    """Its coefficients from that of p⁰ up, if every part that can fail works with the chance p."""
    case, *others = load(source)._loaded.cases
    if others:
        raise case.refusal("compare", "a reliability polynomial is that of one case; leave out `compare` and `sweep`")
    return polynomial_coefficients(case, _effort(effort))


def _effort(effort: float) -> float:
    if not limits.LEAST_EFFORT <= effort <= limits.MOST_EFFORT:
        raise refusal(
            Origin("effort"), f"must be from {limits.LEAST_EFFORT:g} to {limits.MOST_EFFORT:g}, but is {quote(effort)}"
        )
    return effort


def _workers(scenario: Scenario, engine: Engine, workers: int | None) -> int:
    has_code = any(case.has_user_code for case in scenario._loaded.cases)
    if workers is None:
        return 1 if has_code or engine == "simpy" else cores()
    if type(workers) is not int or not 1 <= workers <= limits.WORKERS:
        raise refusal(Origin("workers"), f"must be a whole number from 1 to {limits.WORKERS:,}, not {quote(workers)}")
    if workers > 1 and has_code:
        raise refusal(Origin("workers"), "must be 1, as your own functions run in this process")
    return workers


def _handed_over(results: internal.StudyResults) -> Results:
    warn([*results.warnings, *map(str, results.problems)])
    return Results(Stored(results.document), results.seconds)
