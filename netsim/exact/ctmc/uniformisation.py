"""This module finds the transient solution of a CTMC by uniformisation (Jensen 1953).

All terms are positive, so tiny probabilities are accurate.
"""

import bisect
import functools
import math
from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from netsim.collectors.measures.query import Numbers
from netsim.core import limits
from netsim.core.jit import Floats
from netsim.exact.instance import ProblemInstance
from netsim.exact.probability import COMPLEX_STEP, TINY

_SQUARED = 800  # states, up to which long times are reached by squaring
_STRIDE = 1_000  # uniformised steps
_CHECK_STEPS = 100  # between tests of whether the CTMC is quasi-stationary
_MAX_KEPT = 64  # solutions to go on from
_NEGLIGIBLE = 1e-60
_TOLERANCE = 1e-13


class TransientSolution(NamedTuple):
    """A transient solution holds the state probabilities at a time, and the rewards accumulated by then."""

    time: float
    probabilities: Numbers  # by state, or a matrix with a column for each initial state
    accumulated: Numbers  # by reward. The first is the probability of absorption.
    is_stationary: bool = False  # quasi-stationary: the probabilities keep their proportions from here on


class Uniformisation:
    """This solver follows a CTMC from its first state, and keeps solutions from which later calls go on.

    A small CTMC reaches long times by scaling and squaring. A large one is stepped until it is quasi-stationary, and
    decays exponentially from then on.
    """

    def __init__(self, instance: ProblemInstance, rates: sparse.csr_array, exits: Numbers, rewards: Numbers) -> None:
        """Uniformise the CTMC. `rewards` has a row for each reward rate, and the absorption rate is put first."""
        leaving = rates.sum(axis=1) + exits
        self.rate = 1.02 * float(leaving.real.max()) or 1.0
        self.step = (rates.T / self.rate + sparse.diags_array(1 - leaving / self.rate)).tocsr()
        self.rewards = np.vstack([exits, rewards])
        self.work = instance.budget(limits.STEPS, "steps through time; the chain is too stiff for its size")
        self.known = [TransientSolution(0.0, np.eye(1, len(exits))[0] * (1 + 0 * leaving), 0 * self.rewards[:, 0])]
        self.powers: list[TransientSolution] = []

    def at(self, times: Floats) -> tuple[Numbers, Numbers]:
        """Return the expected reward rates and the expected accumulated rewards, each by reward and time."""
        solutions = list(map(self._solve_at, times.tolist()))
        means = np.array([self.rewards @ each.probabilities for each in solutions]).T
        return means, np.array([each.accumulated for each in solutions]).T

    def until_absorption(self) -> Numbers:
        """Return the expected total of each reward, given that absorption is certain."""
        probabilities, occupancy = self.known[0].probabilities, 0 * self.known[0].probabilities
        while True:
            before = probabilities
            self.work.spend(_CHECK_STEPS * self.step.nnz / 8)
            for _ in range(_CHECK_STEPS):
                probabilities, occupancy = self.step @ probabilities, occupancy + probabilities
            if _in_proportion(before, probabilities):
                means = self.rewards @ probabilities
                return self.rewards @ occupancy / self.rate + means * probabilities.sum() / (means[0] or TINY)

    def _solve_at(self, time: float) -> TransientSolution:
        if len(self.known[0].probabilities) <= _SQUARED:
            return self._by_squaring(time)
        index = bisect.bisect(self.known, time, key=lambda each: each.time)
        now = self.known[index - 1]
        while now.time < time and not now.is_stationary:
            later = self._advance(now, min(time, now.time + _STRIDE / self.rate))
            now = later._replace(
                is_stationary=later.time < time and _in_proportion(now.probabilities, later.probabilities)
            )
        self.known.insert(index, now)
        if len(self.known) > _MAX_KEPT:
            del self.known[1::2]
        return self._decay(now, time) if now.time < time else now

    def _advance(self, now: TransientSolution, time: float) -> TransientSolution:
        exactly, more = _poisson((time - now.time) * self.rate)
        self.work.spend(len(exactly) * self.step.nnz / 30 * (now.probabilities.ndim == 1))
        term, probabilities, occupancy = now.probabilities, 0 * now.probabilities, 0 * now.probabilities
        for weight, share in zip(exactly, more / self.rate, strict=True):
            probabilities += weight * term
            occupancy += share * term
            term = self.step @ term
        return TransientSolution(time, probabilities, now.accumulated + self.rewards @ occupancy)

    def _decay(self, now: TransientSolution, time: float) -> TransientSolution:
        """Extend a quasi-stationary solution to a later time, in closed form."""
        reward_rates, interval = self.rewards @ now.probabilities, time - now.time
        decay_rate = reward_rates[0] / (now.probabilities.sum() or 1)
        sojourn = -special.expm1(-decay_rate * interval) / decay_rate if decay_rate else interval
        return TransientSolution(
            time, now.probabilities * np.exp(-decay_rate * interval), now.accumulated + reward_rates * sojourn
        )

    def _by_squaring(self, time: float) -> TransientSolution:
        """Solve by scaling and squaring. Power k spans 2^k steps, so the time's binary digits say which to apply."""
        rest, steps = math.modf(time * self.rate)
        now = self._advance(self.known[0], rest / self.rate)
        for digit in range(int(steps).bit_length()):
            if digit == len(self.powers):
                self.powers.append(self._next_power())
            if int(steps) >> digit & 1:
                now = _compose(now, self.powers[digit])
        return now

    def _next_power(self) -> TransientSolution:
        if self.powers:
            power = _compose(self.powers[-1], self.powers[-1])
        else:
            start = TransientSolution(
                0.0, np.eye(len(self.known[0].probabilities), dtype=self.step.dtype), 0 * self.rewards
            )
            power = self._advance(start, 1 / self.rate)
        self.work.spend(power.probabilities.size * 5)
        total = power.probabilities.sum(axis=0) + power.accumulated[0]  # squaring would double its error each time
        return TransientSolution(
            power.time,
            np.where(abs(power.probabilities) < 1e-150, 0, power.probabilities) / total,
            power.accumulated / total,
        )


def _compose(now: TransientSolution, interval: TransientSolution) -> TransientSolution:
    """Return the solution after a further interval, whose own solution has a column for each initial state."""
    return TransientSolution(
        now.time + interval.time,
        interval.probabilities @ now.probabilities,
        now.accumulated + interval.accumulated @ now.probabilities,
    )


@functools.lru_cache(maxsize=8)
def _poisson(mean: float) -> tuple[Floats, Floats]:
    """Return the Poisson probabilities of exactly k events and of more than k, as far as they matter."""
    counts = np.arange(int(mean + 18 * math.sqrt(mean) + 60))
    more = special.pdtrc(counts, mean)
    counts = counts[: np.count_nonzero(more > _NEGLIGIBLE) + 1]
    exactly = np.exp(special.xlogy(counts, mean) - mean - special.gammaln(counts + 1))
    return exactly / exactly.sum(), more[: len(counts)]


def _in_proportion(before: Numbers, after: Numbers) -> bool:
    """Return whether two vectors of probabilities are proportional, or next to nothing is left of the later one."""
    if after.real.sum() < 1e-200:
        return True
    change = after / after.sum() - before / before.sum()
    scale = _TOLERANCE * after.real / after.real.sum() + _NEGLIGIBLE
    return bool((abs(change.real) <= scale).all() and (abs(change.imag) <= 100 * COMPLEX_STEP * scale).all())
