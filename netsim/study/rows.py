"""From the outcomes of the cases to the rows of results."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from netsim.collectors.estimate import Estimate
from netsim.collectors.measures import MEASURES
from netsim.errors import Problem
from netsim.report.results import Row
from netsim.scenario.findings import Findings
from netsim.scenario.schema import Asked
from netsim.study.batch import Outcome
from netsim.study.plan import Plan


def rows_of(plans: Sequence[Plan], outcomes: Iterable[Outcome], time_unit: str) -> tuple[list[Row], list[str]]:
    """The rows, and the warnings about them."""
    estimates, pairings, caveats, rows = {}, {}, Findings(), list[Row]()
    for plan, outcome in zip(plans, outcomes, strict=True):
        pairings[plan] = outcome.pairings
        for asked, summary in zip(plan.case.measures, outcome.summaries, strict=True):
            estimates[plan.case, asked.name] = list(summary.estimates(plan.case.run.confidence))

    for plan in plans:
        case = plan.case
        for asked in case.measures:
            unit = MEASURES[asked.name].unit.format(time_unit)
            rows += _rows(plan, asked, asked.name, unit, estimates[case, asked.name], caveats)
        for asked, pairing in zip(plan.ratios, pairings[plan], strict=True):
            assert case.baseline
            pairs = zip(
                range(len(asked.levels) or 1),
                estimates[case, asked.name],
                estimates[case.baseline, asked.name],
                strict=False,
            )
            ratios = [pairing.ratio(*pair, case.run.confidence) for pair in pairs]
            rows += _rows(plan, asked, f"{asked.name}_ratio", "", ratios, caveats)
        if case.baseline:
            caveats.suspect(
                case.origin("baseline"), "" if plan.ratios else "has no effect: every measure depends on time"
            )
    return rows, list(map(str, caveats.problems(len(plans))))


def _rows(
    plan: Plan, asked: Asked, name: str, unit: str, estimates: list[Estimate], caveats: Findings
) -> Iterator[Row]:
    case, simulated = plan.case, bool(MEASURES[asked.name].needs)
    # A constant has the same estimate at every time, so only the first is taken.
    places = itertools.product(asked.levels or [None], plan.times.tolist() if plan.has_time(asked.name) else [None])
    for (level, time), estimate in zip(places, estimates, strict=False):
        if estimate.caveat:
            caveats.add(Problem(case.origin("measures", asked.place), f"{name} {estimate.caveat}"), case.label)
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
            method=plan.engine if simulated else "exact",
            replications=case.run.replications if simulated else None,
        )
