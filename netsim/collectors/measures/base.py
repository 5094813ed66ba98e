"""What a measure is. `netsim.collectors.measures.dependability` lists them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from netsim.collectors.ranges import Ranges
from netsim.collectors.recording.recorder import Recorder
from netsim.collectors.recording.trace_event import TraceEvent
from netsim.collectors.stats.estimate import Sample
from netsim.collectors.stats.means import Range, means, ratios
from netsim.core.input.user_objects import UserObject
from netsim.core.jit import Floats
from netsim.model.model import Model, Requirement


class Batch(NamedTuple):
    """Some replications, with what a measure needs to sum them up."""

    model: Model
    records: Recorder
    ranges: Ranges
    levels: Sequence[float]
    cycle_time: float | None
    crews: int | None
    year: float  # in the time unit
    events: Sequence[Sequence[TraceEvent]]  # by replication, if a measure needs its history


Collect = Callable[[Batch], Sample]
LevelKind = Literal["reliability", "work", "probability"]
Details = Callable[[Model], Sequence[str]]


@dataclass(frozen=True)
class Measure:
    collect: Collect
    requirements: Requirement
    unit: str  # {} stands for the time unit
    level: LevelKind | None
    accumulates: bool  # over 0..t, so that it means nothing without a t
    details: Details | None  # the parts or causes that each get a value


def registrar(measures: dict[str, Measure]) -> Callable[..., Callable[[Collect], Collect]]:
    """A decorator that enters a function under its own name."""

    def measure(
        requirements: Requirement,
        unit: str = "",
        level: LevelKind | None = None,
        accumulates: bool = False,
        details: Details | None = None,
    ) -> Callable[[Collect], Collect]:
        def register(collect: Collect) -> Collect:
            measures[collect.__name__] = Measure(collect, requirements, unit, level, accumulates, details)
            return collect

        return register

    return measure


def sample_mean(values: Floats, within: Range) -> Sample:
    return Sample(means(values, within), lambda: values)


def sample_ratio(parts: Floats, wholes: Floats, within: Range) -> Sample:
    def linearised() -> Floats:
        ratio = parts.sum() / (wholes.sum() or 1)
        outcomes: Floats = ratio + (parts - ratio * wholes) / (wholes.mean() or 1)
        return outcomes

    return Sample(ratios(parts, wholes, within), linearised)


class MeasureRegistry(dict[str, Measure]):
    """By name. The name of a user's own measure carries it along."""

    def __missing__(self, name: str) -> Measure:
        if not isinstance(name, UserObject):
            raise KeyError(name)
        measure: Measure = name.value.measure(name)
        return measure
