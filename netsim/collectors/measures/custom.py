"""Users' own measures, which are functions of a replication's history."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netsim.collectors.measures import MEASURES
from netsim.collectors.measures.base import Batch, Measure, sample_mean
from netsim.collectors.recording.trace_event import TraceEvent
from netsim.collectors.row import COST_SCALED, RATIO
from netsim.collectors.stats.estimate import Sample
from netsim.collectors.stats.means import Range
from netsim.core.input.user_objects import UserObject
from netsim.model.criteria.state import State
from netsim.model.failures.sampler import end_of_instant
from netsim.model.model import Model, Requirement

_NEEDS = Requirement.TIMES | Requirement.AFTER_FIRST_FAILURE | Requirement.HISTORY


class Span(NamedTuple):
    """A stretch of time in which nothing changes. `up` is the criterion's verdict."""

    start: float
    end: float
    up: bool
    state: State


History = Sequence[Span]


@dataclass(frozen=True)
class _Named:
    name: str

    def __post_init__(self) -> None:
        if not self.name.strip() or self.name.casefold() in MEASURES or self.name.endswith((RATIO, COST_SCALED)):
            raise ValueError(f"{self.name!r} cannot name a measure of your own, as results would confuse it")

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Collector(_Named):
    """The mean of a function of the history from 0 to each of the `times`."""

    function: Callable[[History], float]
    unit: str = ""

    def measure(self, own: UserObject) -> Measure:
        return Measure(functools.partial(_collect, own, self.function), _NEEDS, _literal(self.unit), accumulates=True)


@dataclass(frozen=True)
class Reward(_Named):
    """The mean of a function of the state at each of the `times`, or of its integral. It is 0 in an outage."""

    function: Callable[[State], float]
    unit: str = ""
    accumulated: bool = False

    def measure(self, own: UserObject) -> Measure:
        rate = functools.lru_cache(maxsize=2**12)(self.function)

        def value(history: History) -> float:
            if self.accumulated:
                return sum((end - start) * rate(state) for start, end, up, state in history if up)
            return rate(history[-1].state) if history[-1].up else 0.0

        unit = " * ".join(filter(None, [_literal(self.unit), "{}" * self.accumulated]))
        return Measure(functools.partial(_collect, own, value), _NEEDS, unit, accumulates=self.accumulated)


def _literal(unit: str) -> str:
    return unit.replace("{", "{{").replace("}", "}}")


def _collect(own: UserObject, function: Callable[[History], float], batch: Batch) -> Sample:
    values = np.zeros((len(batch.events), len(batch.records.times)))
    for row, events in enumerate(batch.events):
        spans = list(_spans(batch.model, events))
        for column, time in enumerate(batch.records.times.tolist()):
            *past, last = (span for span in spans if span.start <= end_of_instant(time))
            with own.watched():
                values[row, column] = value = float(function([*past, last._replace(end=max(time, last.start))]))
                if not math.isfinite(value):
                    raise ValueError(f"the measure {own} must be a finite number, not {value}")
    # Nothing is known of its range, except that an event that no replication met might be as large as the mean.
    return sample_mean(values, Range(math.inf, np.where(batch.ranges.uptime.jump, math.inf, 0.0), floor=-math.inf))


def _spans(model: Model, events: Sequence[TraceEvent]) -> Iterator[Span]:
    start, up, failed = 0.0, True, model.failed_names
    for event in events:
        if event.time > start:
            yield Span(start, event.time, up, State(failed, model.network))
            start = event.time
        if event.part:
            failed = failed - {event.part} if event.event == "repair" else failed | {event.part}
        else:
            up = event.event == "system_up"
    yield Span(start, math.inf, up, State(failed, model.network))
