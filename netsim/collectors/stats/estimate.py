"""This module says what an estimate is, and what the summaries that give estimates have in common."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, Self

import scipy
from numpy.typing import NDArray


class Estimate(NamedTuple):
    """An estimate is a value with its standard error and confidence interval.

    What the replications cannot tell is None, and `warning` then says why.
    """

    value: float | None
    stderr: float | None = None
    low: float | None = None
    high: float | None = None
    warning: str = ""


class Summary(Protocol):
    """A summary is what is kept of some replications. Its size does not grow with their number."""

    def merge(self, other: Self) -> Self:
        """Return the summary of the replications of both."""

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        """Yield the estimates level by level, and time by time within each level."""


class Sample(NamedTuple):
    """A sample is a batch's summary, with a function that gives what each replication adds to it in each column."""

    summary: Summary
    outcomes: Callable[[], NDArray[Any]]


@dataclass(frozen=True)
class Exact:
    """This summary is a value that is known exactly, whatever the replications."""

    value: float

    def merge(self, other: "Exact") -> "Exact":
        """Return this summary, as the other has the same value."""
        return self

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        """Yield the value, with an interval of no width."""
        yield Estimate(self.value, 0.0, self.value, self.value)


def implied_stderr(low: float, high: float, confidence: float) -> float:
    """Return the standard error of a normal estimate whose interval is as wide."""
    return (high - low) / (2 * float(scipy.special.ndtri((1 + confidence) / 2)))
