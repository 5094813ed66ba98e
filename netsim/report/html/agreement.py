"""Whether two runs of one scenario agree, as a simulation should with its solution."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from netsim.report.formatting import joined
from netsim.report.html.intervals import ValueInterval, value_interval
from netsim.report.sections import MeasureSection, NamedRow, Study, grouped


class Agreement(NamedTuple):
    title: str
    compared: int
    agreeing: int
    where: str  # of the widest gap, or else of the last number
    pair: tuple[ValueInterval, ValueInterval]


def agreements(study: Study) -> Iterator[Agreement]:
    for section in study.sections if study.twins else ():
        numbers = grouped(section.entries, _place)
        for twins in study.twins:
            by_run = (grouped(entries, lambda entry: entry.source) for entries in numbers.values())
            both = ([value_interval(run, own[run]) for run in twins] for own in by_run if own.keys() >= set(twins))
            if pairs := [(one, other) for one, other in both if _says_something(one) and _says_something(other)]:
                apart = [(one, other) for one, other in pairs if one.is_above(other) or other.is_above(one)]
                shown = max(apart, key=_gap) if apart else pairs[-1]
                where = _where(section, shown[0].entry)
                yield Agreement(section.title, len(pairs), len(pairs) - len(apart), where, shown)


def _place(entry: NamedRow) -> tuple[object, ...]:
    return entry.case, entry.settings, entry.part, entry.row.level, entry.row.time


def _where(section: MeasureSection, entry: NamedRow) -> str:
    return joined(entry.case, entry.point(), entry.part, section.level(entry), section.time(entry))


def _says_something(standing: ValueInterval) -> bool:
    return math.isfinite(standing.low) or math.isfinite(standing.high)


def _gap(pair: tuple[ValueInterval, ValueInterval]) -> float:
    low, high = max(each.low for each in pair), min(each.high for each in pair)
    return (low - high) / max(abs(low), abs(high))
