"""Each measure in terms of what a solver gives."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize

from netsim.core.jit import Floats
from netsim.exact.instance import Unsolvable
from netsim.exact.probability import Numbers
from netsim.exact.solver import Solver


class Query(NamedTuple):
    solver: Solver
    times: Floats
    levels: Floats
    year: float


def _share(totals: Numbers, wholes: Numbers, at_0: Numbers | float = math.nan) -> Numbers:
    return np.where(wholes != 0, totals / wholes, at_0)


def _mission_time(solver: Solver, level: float) -> float:
    """NaN if the reliability never falls so low."""

    def excess(time: float) -> float:
        up, down = (side[0].real for side in solver.survival(np.array([time])))
        return float(up - level if level < 0.5 else 1 - level - down)

    if excess(0.0) <= 0:
        return 0.0
    low = high = 1 / (solver.faults.failure_rate or 1)
    while excess(low) <= 0:
        low, high = low / 16, low
    while excess(high) > 0:
        if high > 1e70 and excess(high) == excess(low):
            return math.nan
        low, high = high, high * 16
    # A reliability that rests at the level has reached it where it first does.
    return float(optimize.brentq(lambda time: excess(time) or -1e-300, low, high, xtol=1e-300, rtol=1e-13, maxiter=500))


def _interval_availability(query: Query) -> Numbers:
    solver, times = query.solver, query.times
    lost = _share(solver.until("down", times), times, solver.at("down", times[:1] * 0))
    return 1 - lost if (lost.real < 0.99).all() else _share(solver.until("up", times), times, 1 - lost)


def _crews(query: Query) -> int:
    return query.solver.faults.maintenance.crews or 1


def _requests(quantity: str) -> Callable[[Query], Numbers]:
    return lambda query: (
        query.solver.until(quantity, query.times) / (query.solver.instance.model.workload.cycle_time or 1)
    )


def _at(quantity: str) -> Callable[[Query], Numbers]:
    return lambda query: query.solver.at(quantity, query.times)


def _in_the_long_run(quantity: str, per: str | None = None) -> Callable[[Query], Numbers]:
    return lambda query: (
        _share(query.solver.steady(quantity), query.solver.steady(per)) if per else query.solver.steady(quantity)
    )


_SOLUTIONS: dict[str, Callable[[Query], Numbers]] = {
    "mttf": lambda query: query.solver.to_failure("up"),
    "reliability": lambda query: query.solver.survival(query.times).up,
    "unreliability": lambda query: query.solver.survival(query.times).down,
    "mission_time": lambda query: np.array([_mission_time(query.solver, level) for level in query.levels]),
    "criticality": lambda query: query.solver.criticality(),
    "availability": _at("up"),
    "interval_availability": _interval_availability,
    "outages": lambda query: query.solver.until("failures", query.times) + query.solver.at("down", np.zeros(1)),
    "downtime": lambda query: query.solver.until("down", query.times),
    "bandwidth": _at("accepted"),
    "acceptance": lambda query: _share(
        query.solver.at("accepted", query.times), query.solver.at("issued", query.times)
    ),
    "issued": _at("issued"),
    "accumulated_work": lambda query: query.solver.until("accepted", query.times),
    "requests_served": _requests("accepted"),
    "work_to_failure": lambda query: query.solver.to_failure("accepted"),
    "work_to_failure_exceeds": lambda query: query.solver.work_beyond(query.levels),
    "reachable_nodes": _at("reach"),
    "pairs_through_root": _at("root_pairs"),
    "connected_pairs": _at("pairs"),
    "steady_availability": _in_the_long_run("up"),
    "steady_bandwidth": _in_the_long_run("accepted"),
    "downtime_per_year": lambda query: query.year * query.solver.steady("down"),
    "mtbf": _in_the_long_run("up", per="failures"),
    "outage_length": _in_the_long_run("down", per="failures"),
    "crew_utilisation": lambda query: _share(query.solver.until("busy", query.times), query.times, 0.0) / _crews(query),
    "steady_crew_utilisation": lambda query: query.solver.steady("busy") / _crews(query),
    "steady_waiting_time": _in_the_long_run("waiting", per="begun"),
}
SOLVED = frozenset(_SOLUTIONS)

# The measures that a bound on the system's state bounds too, and whether they rise with it
BOUNDED = dict.fromkeys(["mttf", "reliability", "mission_time", "availability", "interval_availability"], True)
BOUNDED |= {"steady_availability": True, "unreliability": False, "downtime": False, "downtime_per_year": False}


def solution(measure: str, question: Query) -> Numbers:
    """NaN stands for a value that does not exist."""
    with np.errstate(all="ignore"):
        values = _SOLUTIONS[measure](question)
    if np.isinf(values).any() or (np.isnan(values).any() and measure not in _MAY_LACK):
        raise Unsolvable("its arithmetic passes the range of floating point")
    return np.where(abs(values) < 1e-280, 0, values)


_MAY_LACK = "mission_time", "acceptance", "mtbf", "outage_length", "steady_waiting_time"
