"""From the outcomes of the cases to the rows of results."""

import itertools
from collections.abc import Iterator, Sequence

from netsim.collectors.estimate import Estimate
from netsim.collectors.measures import MEASURES
from netsim.collectors.saturation import Congestion
from netsim.errors import Problem
from netsim.model.model import Need, network_of
from netsim.report.results import Ending, Row
from netsim.scenario.findings import Findings
from netsim.scenario.schema import Asked
from netsim.study.doubts import doubts
from netsim.study.plan import Plan

_SATURATED = (
    "is that of a saturated network, which turns away over 5% of its load. It counts only the requests that "
    "got through, and does not hold for the load that was offered"
)


def rows_of(endings: Sequence[Ending], time_unit: str) -> tuple[list[Row], list[str]]:
    """The rows, and the warnings about them."""
    tallies = {ending.plan: ending.tally for ending in endings if ending.plan and ending.tally}
    estimates, saturated, caveats, rows = {}, {}, Findings(), list[Row]()
    for plan, (_, outcome) in tallies.items():
        for asked, summary in zip(plan.case.measures, outcome.summaries, strict=True):
            # A constant has the same estimate at every time, so only the first is taken.
            step = len(plan.times) if Need.TIMES in MEASURES[asked.name].needs and not plan.has_time(asked.name) else 1
            estimates[plan.case, asked.name] = list(summary.estimates(plan.case.run.confidence))[::step]
            saturated[plan.case, asked.name] = _saturated(plan, asked, outcome.congestion)
    for ending in endings:
        for problem in doubts(ending):
            caveats.add(problem, ending.case.label)

    for plan, (count, outcome) in tallies.items():
        case, base = plan.case, plan.baseline
        for asked in case.measures:
            unit, key = MEASURES[asked.name].unit.format(time_unit), (case, asked.name)
            rows += _rows(plan, count, asked, asked.name, unit, estimates[key], saturated[key], caveats)
        if not base or not (other := tallies.get(base)):
            continue
        overlap = min(count, other.replications) / max(count, other.replications)
        for asked, pairing in zip(plan.ratios, outcome.pairings, strict=False):
            top, bottom = (case, asked.name), (base.case, asked.name)
            pairs = zip(range(len(asked.levels) or 1), estimates[top], estimates[bottom], strict=True)
            ratios = [pairing.ratio(*pair, case.run.confidence, overlap) for pair in pairs]
            either = [max(flags)] if (flags := saturated[top][:1] + saturated[bottom][:1]) else []
            rows += _rows(plan, count, asked, f"{asked.name}_ratio", "", ratios, either, caveats)
        caveats.suspect(case.origin("baseline"), "" if plan.ratios else "has no effect: no measure is a single value")
    return rows, list(map(str, caveats.problems(len(endings))))


def _is_latency(asked: Asked) -> bool:
    return asked.name.startswith("latency")


def _saturated(plan: Plan, asked: Asked, congestion: Congestion | None) -> list[bool]:
    """By time point, or empty where it says nothing. A network that drops requests turns some away at any load."""
    needs = MEASURES[asked.name].needs
    applies = Need.FLOW in needs and Need.FLOOD not in needs and (plan.case.workload.has_waiting or _is_latency(asked))
    return congestion.saturated() if congestion and applies else []


def _rows(
    plan: Plan,
    count: int,
    asked: Asked,
    name: str,
    unit: str,
    estimates: list[Estimate],
    saturated: list[bool],
    caveats: Findings,
) -> Iterator[Row]:
    case, measure = plan.case, MEASURES[asked.name]
    details = measure.details(network_of(case.topology, case.components)) if measure.details else [None]
    times = plan.times.tolist() if plan.has_time(asked.name) else [None]
    places = itertools.product(details, asked.levels or [None], enumerate(times))
    for (detail, level, (point, time)), estimate in zip(places, estimates, strict=True):
        is_saturated = saturated[point] if saturated else None
        misleads = is_saturated and _is_latency(asked) and name == asked.name  # a ratio's cases have their own warnings
        for caveat in filter(None, [estimate.caveat, misleads and _SATURATED]):
            caveats.add(Problem(case.origin("measures", asked.place), f"{name} {caveat}"), case.label)
        yield Row(
            case=case.name,
            parameters=case.parameters,
            measure=name,
            time=time,
            level=level,
            wrt=None,
            value=estimate.value,
            unit=unit,
            stderr=estimate.stderr,
            low=estimate.low,
            high=estimate.high,
            method=plan.engine if measure.needs else "exact",
            replications=count if measure.needs else None,
            detail=detail,
            saturated=is_saturated,
        )
