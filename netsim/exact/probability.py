"""Chances that keep their relative precision: none is found as one minus a number near one.

They may be complex. A rate that is multiplied by 1 + i × `STEP` leaves each result as it was, and puts `STEP` × rate ×
its derivative into the imaginary part, with no error of truncation (Squire and Trapp 1998).
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from netsim.collectors.measures.query import Numbers

STEP = 1e-100
TINY = 1e-300  # stands for 0 in a logarithm


class StateProbability(NamedTuple):
    up: Numbers
    down: Numbers

    def __invert__(self) -> "StateProbability":
        return StateProbability(self.down, self.up)

    def of(self, rows: Any) -> "StateProbability":
        return StateProbability(self.up[rows], self.down[rows])

    def log(self) -> Numbers:
        """Of `up`."""
        is_near = abs(self.down) < 0.5
        return np.where(is_near, special.log1p(-self.down * is_near), np.log(np.where(self.up == 0, TINY, self.up)))

    def sharpened(self) -> "StateProbability":
        """With both derivatives from the smaller side, in which they do not cancel."""
        if not np.iscomplexobj(self.up):
            return self
        slope = np.where(self.down.real < self.up.real, -self.down.imag, self.up.imag)
        return StateProbability(self.up.real + 1j * slope, self.down.real - 1j * slope)


class Formula(NamedTuple):
    """A function of the chances of each cohort's parts. The last two rows are those of `FAILED` and `PERFECT`."""

    name: str
    evaluate: Callable[
        [StateProbability], Any
    ]  # a `StateProbability` for the system's state, and otherwise the mean of a quantity


def from_log(logarithm: Numbers) -> StateProbability:
    return StateProbability(np.exp(logarithm), -special.expm1(logarithm))


def stacked(probabilities: Sequence[StateProbability]) -> StateProbability:
    return StateProbability(*map(np.array, zip(*probabilities, strict=True)))


def in_series(probabilities: StateProbability, counts: Any = None) -> StateProbability:
    """Of independent events in rows, each taken so many times. A matrix of counts gives a row for each of its own."""
    return from_log(probabilities.log().sum(axis=0) if counts is None else counts @ probabilities.log())


def in_parallel(probabilities: StateProbability, counts: Any = None) -> StateProbability:
    return ~in_series(~probabilities, counts)


def binomial(probability: StateProbability, count: int) -> Numbers:
    """By the number that are up."""
    ups = np.arange(count + 1)[:, None]
    ways = -special.betaln(ups + 1, count - ups + 1) - np.log(count + 1)
    terms: Numbers = np.exp(ways + ups * probability.log() + (count - ups) * (~probability).log())
    return terms


def count_by_population(kinds: NDArray[Any], populations: int) -> NDArray[np.int64]:
    """How many parts there are for each row of chances."""
    return np.bincount(kinds.ravel() % (populations + 2), minlength=populations + 2)
