"""This module simulates and solves scenarios from Python."""

from typing import Literal

from netsim.api.results import Results
from netsim.api.scenarios import Scenario, ScenarioSource, load, raising_user_errors, warn
from netsim.core import limits
from netsim.core.errors import Origin, quote, refusal
from netsim.report.reader import Stored
from netsim.study import simulate
from netsim.study.engines import Engine
from netsim.study.execution.workers import cores
from netsim.study.polynomial import polynomial_coefficients
from netsim.study.results.results import StudyResults
from netsim.study.solve import Options
from netsim.study.solve import solve as solve_study


def run(
    source: ScenarioSource,
    *,
    replications: int | None = None,
    seed: int | None = None,
    engine: Literal["auto", "simpy", "compiled"] = "auto",
    workers: int | None = None,
) -> Results:
    """Simulate a scenario, and return its estimates with their confidence intervals.

    The numbers are those of `netsim run`, but no files are written; see `Results.save`. A case that fails gives a
    warning, as long as there are other results.

    Args:
        source: The path of a scenario file, a dict with the same keys, or a `Scenario`.
        replications: The number of replications of each case, in place of the scenario's.
        seed: The seed of the random numbers, in place of the scenario's.
        engine: The engine that simulates. `"auto"` is the compiled one, unless your own processes or measures need
            SimPy.
        workers: The number of cores to use, which does not change the results. By default the compiled engine uses
            all of them, and the SimPy engine one. Further SimPy workers are processes, so a script that asks for them
            must call `run` under `if __name__ == "__main__":`. A scenario that runs your own functions has one worker.

    Raises:
        Refusal: The scenario or an option is not valid, or no case can be run.
    """
    options = {"run.replications": replications, "run.seed": seed}
    scenario = load(source, {path: value for path, value in options.items() if value is not None})
    if engine not in ("auto", "simpy", "compiled"):
        raise refusal(Origin("engine"), f"cannot be {quote(engine)}; the choices are auto, simpy, compiled")
    needs_simpy = engine == "auto" and any(case.needs_simpy for case in scenario._loaded.cases)
    chosen: Engine = "simpy" if needs_simpy or engine == "simpy" else "compiled"
    with raising_user_errors(scenario._objects):
        results = simulate.run(scenario._loaded, chosen, _workers(scenario, chosen, workers))
    return _public_results(results)


def solve(source: ScenarioSource, *, bounds: bool = False, effort: float = 1) -> Results:
    """Find exact answers to a scenario, or else bounds, without simulating it.

    The numbers are those of `netsim solve`, but no files are written; see `Results.save`. A measure that cannot be
    solved gives a warning, as long as there are other results.

    Args:
        source: The path of a scenario file, a dict with the same keys, or a `Scenario`.
        bounds: Whether to add every known bound and approximation, even where there is an exact answer.
        effort: A factor on the solver's limits on states and steps, from 0.001 to 1,000.

    Raises:
        Refusal: The scenario or an option is not valid, or nothing can be solved.
    """
    scenario = load(source)
    with raising_user_errors(scenario._objects):
        results = solve_study(scenario._loaded, Options(bounds, _effort(effort)))
    return _public_results(results)


def reliability_polynomial(source: ScenarioSource, *, effort: float = 1) -> list[int]:
    """Find the system's reliability as a polynomial in p, the probability that each part that can fail works.

    Args:
        source: The path of a scenario file, a dict with the same keys, or a `Scenario`. It must have one case, a
            `criterion` and a measure such as `reliability`, and neither imperfect `coverage` nor stuck switches.
        effort: A factor on the solver's limits on states and steps, from 0.001 to 1,000.

    Returns:
        The coefficients, from that of p⁰ up.

    Raises:
        Refusal: The scenario is not valid, or its polynomial cannot be found.
    """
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
    """Return the number of workers to use, or refuse a number that cannot be used."""
    has_code = any(case.has_user_code for case in scenario._loaded.cases)
    if workers is None:
        return 1 if has_code or engine == "simpy" else cores()
    if type(workers) is not int or not 1 <= workers <= limits.WORKERS:
        raise refusal(Origin("workers"), f"must be a whole number from 1 to {limits.WORKERS:,}, not {quote(workers)}")
    if workers > 1 and has_code:
        raise refusal(Origin("workers"), "must be 1, as your own functions run in this process")
    return workers


def _public_results(results: StudyResults) -> Results:
    """Issue the warnings and problems of a study as Python warnings, and wrap its results for the user."""
    warn([*results.warnings, *map(str, results.problems)])
    return Results(Stored(results.document), results.seconds)
