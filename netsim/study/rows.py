"""From the summaries of a case to its rows of results."""

import itertools
from collections.abc import Iterator

from netsim.collectors.estimate import Summary
from netsim.collectors.measures import MEASURES
from netsim.errors import Problem
from netsim.model.model import Need
from netsim.report.results import Row
from netsim.scenario.findings import Findings
from netsim.study.plan import Plan


def rows_of(plan: Plan, summaries: list[Summary], time_unit: str, caveats: Findings) -> Iterator[Row]:
    case = plan.case
    for (name, levels, place), summary in zip(case.measures, summaries, strict=True):
        measure = MEASURES[name]
        # A constant has the same estimate at every time, so only the first is taken.
        constant = not plan.changes and (Need.FLOW in measure.needs or not case.times)
        times = plan.times.tolist() if Need.TIMES in measure.needs and not constant else [None]
        places, estimates = itertools.product(levels or [None], times), summary.estimates(case.run.confidence)
        for (level, time), estimate in zip(places, estimates, strict=not constant):
            if estimate.caveat:
                caveats.add(Problem(case.origin("measures", place), f"{name} {estimate.caveat}"), case.label)
            yield Row(
                case=case.name,
                parameters=case.parameters,
                measure=name,
                time=time,
                level=level,
                wrt=None,
                value=estimate.value,
                unit=measure.unit.format(time_unit),
                stderr=estimate.stderr,
                low=estimate.low,
                high=estimate.high,
                method=plan.engine,
                replications=case.run.replications,
            )
