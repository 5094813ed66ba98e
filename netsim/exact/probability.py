"""This module keeps the relative precision of probabilities: none is found as one minus a number near one.

They may be complex, for the complex-step derivative (Squire and Trapp 1998). A rate that is multiplied by 1 + i ×
`COMPLEX_STEP` leaves each result as it was, and puts `COMPLEX_STEP` × rate × its derivative into the imaginary part,
with no truncation error.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from netsim.collectors.measures.query import Numbers

COMPLEX_STEP = 1e-100
TINY = 1e-300  # stands for 0 in a logarithm


class StateProbability(NamedTuple):
    """This pair holds the probabilities of being up and of being down, each to its full relative precision."""

    up: Numbers
    down: Numbers

    def __invert__(self) -> "StateProbability":
        return StateProbability(self.down, self.up)

    def select(self, rows: Any) -> "StateProbability":
        """Return the probabilities at a NumPy index."""
        return StateProbability(self.up[rows], self.down[rows])

    def log(self) -> Numbers:
        """Return the logarithm of `up`, which is found from `down` where that is the smaller."""
        is_near = abs(self.down) < 0.5
        return np.where(is_near, special.log1p(-self.down * is_near), np.log(np.where(self.up == 0, TINY, self.up)))

    def stabilised(self) -> "StateProbability":
        """Take both derivatives from the smaller probability, in which they suffer no cancellation."""
        if not np.iscomplexobj(self.up):
            return self
        derivative = np.where(self.down.real < self.up.real, -self.down.imag, self.up.imag)
        return StateProbability(self.up.real + 1j * derivative, self.down.real - 1j * derivative)


class Formula(NamedTuple):
    """A formula is a named function of the state probabilities of the parts.

    Its argument has a row for each population, then rows for `FAILED` and `PERFECT`, and a column for each time. It
    returns a `StateProbability` for the system state, and otherwise an expected reward rate.
    """

    name: str
    evaluate: Callable[[StateProbability], Any]


def from_log(logarithm: Numbers) -> StateProbability:
    """Return both probabilities from the logarithm of the probability of being up."""
    return StateProbability(np.exp(logarithm), -special.expm1(logarithm))


def stacked(probabilities: Sequence[StateProbability]) -> StateProbability:
    """Stack several probabilities as the rows of one."""
    return StateProbability(*map(np.array, zip(*probabilities, strict=True)))


def in_series(probabilities: StateProbability, counts: Any = None) -> StateProbability:
    """Return the probabilities of a series system of independent rows, each taken `counts` times.

    A matrix of counts describes one system in each of its rows.
    """
    return from_log(probabilities.log().sum(axis=0) if counts is None else counts @ probabilities.log())


def in_parallel(probabilities: StateProbability, counts: Any = None) -> StateProbability:
    """Return the probabilities of a parallel system of independent rows, each taken `counts` times."""
    return ~in_series(~probabilities, counts)


def binomial(probability: StateProbability, count: int) -> Numbers:
    """Return the probability that exactly k of `count` independent units are up, with a row for each k."""
    ups = np.arange(count + 1)[:, None]
    log_choices = -special.betaln(ups + 1, count - ups + 1) - np.log(count + 1)
    terms: Numbers = np.exp(log_choices + ups * probability.log() + (count - ups) * (~probability).log())
    return terms


def count_by_population(kinds: NDArray[Any], populations: int) -> NDArray[np.int64]:
    """Count the parts of each population, and then those that are `FAILED` and `PERFECT`."""
    return np.bincount(kinds.ravel() % (populations + 2), minlength=populations + 2)
