"""A number with its uncertainty."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol, Self

from scipy.special import ndtri


class Estimate(NamedTuple):
    """What the replications cannot tell is None, and `caveat` then says why."""

    value: float | None
    stderr: float | None = None
    low: float | None = None
    high: float | None = None
    caveat: str = ""


class Summary(Protocol):
    """What is kept of some replications. Its size does not grow with their number."""

    def merge(self, other: Self) -> Self: ...

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        """Level by level, and time by time within each level."""


def implied_stderr(low: float, high: float, confidence: float) -> float:
    """The standard error of a normal estimate whose interval is as wide."""
    return (high - low) / (2 * float(ndtri((1 + confidence) / 2)))
