"""A number with its uncertainty."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, Self

import scipy
from numpy.typing import NDArray


class Estimate(NamedTuple):
    """What the replications cannot tell is None, and `warning` then says why."""

    value: float | None
    stderr: float | None = None
    low: float | None = None
    high: float | None = None
    warning: str = ""


class Summary(Protocol):
    """What is kept of some replications. Its size does not grow with their number."""

    def merge(self, other: Self) -> Self: ...

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        """Level by level, and time by time within each level."""


class Sample(NamedTuple):
    """A batch's summary, and a way to get what each replication adds to it, by replication and column."""

    summary: Summary
    outcomes: Callable[[], NDArray[Any]]


@dataclass(frozen=True)
class Exact:
    value: float

    def merge(self, other: "Exact") -> "Exact":
        return self

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        yield Estimate(self.value, 0.0, self.value, self.value)


def implied_stderr(low: float, high: float, confidence: float) -> float:
    """The standard error of a normal estimate whose interval is as wide."""
    return (high - low) / (2 * float(scipy.special.ndtri((1 + confidence) / 2)))
