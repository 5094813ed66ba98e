"""From the outcomes of the cases to the rows of results."""

import itertools
from collections.abc import Iterator, Sequence

from netsim.collectors.measures.dependability import MEASURES
from netsim.collectors.row import LATENCIES, RATIO, SATURATION, Row
from netsim.collectors.saturation import Congestion
from netsim.collectors.stats.estimate import Estimate, Summary
from netsim.collectors.stats.quantile_ratios import quantile_ratio
from netsim.collectors.stats.quantiles import MissionTimes
from netsim.core.errors import Problem
from netsim.model.failures.sampler import Cohort
from netsim.model.model import Need
from netsim.scenario.diagnostics import Findings
from netsim.scenario.schema import Asked
from netsim.study.planning.plan import Plan
from netsim.study.results.results import Ending
from netsim.study.results.row_templates import blank_rows, cost_scaled
from netsim.study.results.run_warnings import doubts

_SATURATED = (
    f"is that of a saturated network, which turns away over {SATURATION:.0%} of its load. It counts only the requests "
    "that got through, and does not hold for the load that was offered"
)


def rows_of(endings: Sequence[Ending]) -> tuple[list[Row], list[str]]:
    """The rows, and the warnings about them."""
    tallies = {ending.plan: ending.tally for ending in endings if ending.plan and ending.tally}
    summaries, estimates, saturated, caveats, rows = {}, {}, {}, Findings(), list[Row]()
    for plan, (_, outcome) in tallies.items():
        for asked, summary in zip(plan.case.measures, outcome.summaries, strict=True):
            summaries[plan.case, asked.name] = summary
            estimates[plan.case, asked.name] = _estimates(plan, asked, summary)
            saturated[plan.case, asked.name] = _saturated(plan, asked, outcome.congestion)
    for ending in endings:
        for problem in doubts(ending):
            caveats.add(problem, ending.case.label)

    for ending in endings:
        if ending.plan and ending.is_out_of_time:
            rows += _null_rows(ending.plan)
        if not (ending.plan and ending.tally):
            continue
        plan, (count, outcome) = ending.plan, ending.tally
        case, base = plan.case, plan.baseline
        slopes = iter(outcome.slopes)
        for asked in case.measures:
            rows += _rows(plan, count, asked, estimates[case, asked.name], saturated[case, asked.name], caveats)
            sensitivities = [
                row._replace(wrt=rate.name)
                for rate in (case.rates if asked.name in case.sensitivity else ())
                for row in _rows(plan, count, asked, _estimates(plan, asked, next(slopes)), [], caveats)
            ]
            rows += [*sensitivities, *cost_scaled(case, sensitivities, Cohort.mean_life)] if sensitivities else []
        if not base or not (other := tallies.get(base)):
            continue
        overlap = min(count, other.replications) / max(count, other.replications)
        for asked, pairing in zip(plan.ratios, outcome.pairings, strict=False):
            top, bottom = (case, asked.name), (base.case, asked.name)
            own, theirs, columns = summaries[top], summaries[bottom], range(len(asked.levels) or 1)
            if isinstance(own, MissionTimes) and isinstance(theirs, MissionTimes):
                ratios = [quantile_ratio(pairing, own, theirs, n, case.run.confidence, overlap) for n in columns]
            else:
                pairs = zip(columns, estimates[top], estimates[bottom], strict=True)
                ratios = [pairing.ratio(*pair, case.run.confidence, overlap) for pair in pairs]
            either = [max(flags)] if (flags := saturated[top][:1] + saturated[bottom][:1]) else []
            rows += _rows(plan, count, asked, ratios, either, caveats, is_ratio=True)
        caveats.suspect(case.origin("baseline"), "" if plan.ratios else "has no effect: no measure is a single value")
    return rows, list(map(str, caveats.problems(len(endings))))


def _null_rows(plan: Plan) -> Iterator[Row]:
    for asked in plan.case.measures:
        times = plan.times.tolist() if plan.has_time(asked.name) else None
        yield from (row._replace(method=plan.engine, replications=0) for row in blank_rows(plan.case, asked, times))


def _estimates(plan: Plan, asked: Asked, summary: Summary) -> list[Estimate]:
    """A constant has the same estimate at every time, so only the first is taken."""
    step = len(plan.times) if Need.TIMES in MEASURES[asked.name].needs and not plan.has_time(asked.name) else 1
    return list(summary.estimates(plan.case.run.confidence))[::step]


def _saturated(plan: Plan, asked: Asked, congestion: Congestion | None) -> list[bool]:
    """By time point, or empty where it says nothing. A network that drops requests turns some away at any load."""
    needs = MEASURES[asked.name].needs
    applies = (
        Need.FLOW in needs and Need.FLOOD not in needs and (plan.case.workload.has_waiting or asked.name in LATENCIES)
    )
    return congestion.saturated() if congestion and applies else []


def _rows(
    plan: Plan,
    count: int,
    asked: Asked,
    estimates: list[Estimate],
    saturated: list[bool],
    caveats: Findings,
    is_ratio: bool = False,
) -> Iterator[Row]:
    case, times = plan.case, plan.times.tolist() if plan.has_time(asked.name) else None
    method, replications = (plan.engine, count) if MEASURES[asked.name].needs else ("exact", None)
    flags = itertools.cycle(saturated[: len(times or [0])] or [None])
    for row, (value, stderr, low, high, caveat) in zip(blank_rows(case, asked, times), estimates, strict=True):
        row = row._replace(
            value=value,
            stderr=stderr,
            low=low,
            high=high,
            method=method,
            replications=replications,
            saturated=next(flags),
        )
        if is_ratio:  # its cases have their own warnings of saturation
            row = row._replace(measure=asked.name + RATIO, unit="")
        for each in filter(None, [caveat, row.saturated and asked.name in LATENCIES and not is_ratio and _SATURATED]):
            caveats.add(Problem(case.origin("measures", asked.place), f"{row.measure} {each}"), case.label)
        yield row
