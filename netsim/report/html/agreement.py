"""This module tells whether two runs of one scenario agree, as a simulation should with its exact solution."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from netsim.report.formatting import joined
from netsim.report.html.intervals import ValueInterval, value_interval
from netsim.report.sections import MeasureSection, NamedRow, Study, grouped


class Agreement(NamedTuple):
    """An agreement counts the numbers of one measure on which two runs agree, and holds one pair to show."""

    title: str
    compared: int
    agreeing: int
    where: str  # of the widest gap, or else of the last number
    pair: tuple[ValueInterval, ValueInterval]


def agreements(study: Study) -> Iterator[Agreement]:
    """Yield an agreement for each measure and each two runs of one scenario. Numbers agree if their intervals meet."""
    for section in study.sections if study.same_scenario_pairs else ():
        numbers = grouped(section.entries, _quantity_key)
        for pair in study.same_scenario_pairs:
            by_run = (grouped(entries, lambda entry: entry.source) for entries in numbers.values())
            both = ([value_interval(run, runs[run]) for run in pair] for runs in by_run if runs.keys() >= set(pair))
            if pairs := [(one, other) for one, other in both if _has_finite_end(one) and _has_finite_end(other)]:
                apart = [(one, other) for one, other in pairs if one.is_above(other) or other.is_above(one)]
                shown = max(apart, key=_gap) if apart else pairs[-1]
                where = _where(section, shown[0].entry)
                yield Agreement(section.title, len(pairs), len(pairs) - len(apart), where, shown)


def _quantity_key(entry: NamedRow) -> tuple[object, ...]:
    return entry.case, entry.settings, entry.part, entry.row.level, entry.row.time


def _where(section: MeasureSection, entry: NamedRow) -> str:
    return joined(entry.case, entry.point(), entry.part, section.level(entry), section.time(entry))


def _has_finite_end(interval: ValueInterval) -> bool:
    return math.isfinite(interval.low) or math.isfinite(interval.high)


def _gap(pair: tuple[ValueInterval, ValueInterval]) -> float:
    """Return the relative gap between two intervals that do not meet."""
    low, high = max(each.low for each in pair), min(each.high for each in pair)
    return (low - high) / max(abs(low), abs(high))
