"""A Markov chain over time, by uniformisation (Jensen 1953). All terms are positive, so tiny chances are accurate."""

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
from netsim.exact.probability import STEP, TINY

_SQUARED = 800  # states, up to which long times are reached by squaring
_STRIDE = 1_000  # uniformised steps
_LOOK = 100  # steps between looks at whether the chain has settled
_KEPT = 64  # moments to go on from
_NEGLIGIBLE = 1e-60
_SETTLED = 1e-13


class TransientSolution(NamedTuple):
    time: float
    probabilities: Numbers  # by state, or a matrix with a column for each start
    earned: Numbers  # by reward. The first is the chance that the chain has been left.
    is_settled: bool = False  # the chances keep their proportions from here on


class Uniformisation:
    def __init__(self, instance: ProblemInstance, rates: sparse.csr_array, exits: Numbers, rewards: Numbers) -> None:
        """It starts in the first state. `rewards` has a row for each."""
        leaving = rates.sum(axis=1) + exits
        self.pace = 1.02 * float(leaving.real.max()) or 1.0
        self.step = (rates.T / self.pace + sparse.diags_array(1 - leaving / self.pace)).tocsr()
        self.rewards = np.vstack([exits, rewards])
        self.work = instance.budget(limits.STEPS, "steps through time; the chain is too stiff for its size")
        self.known = [TransientSolution(0.0, np.eye(1, len(exits))[0] * (1 + 0 * leaving), 0 * self.rewards[:, 0])]
        self.ladder: list[TransientSolution] = []

    def at(self, times: Floats) -> tuple[Numbers, Numbers]:
        """By reward and time: its mean rate then, and its mean total by then."""
        moments = list(map(self._reach, times.tolist()))
        return np.array([self.rewards @ each.probabilities for each in moments]).T, np.array(
            [each.earned for each in moments]
        ).T

    def for_ever(self) -> Numbers:
        """The mean total of each reward, if the chain is certain to be left."""
        probabilities, spent = self.known[0].probabilities, 0 * self.known[0].probabilities
        while True:
            before = probabilities
            self.work.spend(_LOOK * self.step.nnz / 8)
            for _ in range(_LOOK):
                probabilities, spent = self.step @ probabilities, spent + probabilities
            if _in_proportion(before, probabilities):
                flows = self.rewards @ probabilities
                return self.rewards @ spent / self.pace + flows * probabilities.sum() / (flows[0] or TINY)

    def _reach(self, time: float) -> TransientSolution:
        if len(self.known[0].probabilities) <= _SQUARED:
            return self._climb(time)
        place = bisect.bisect(self.known, time, key=lambda each: each.time)
        now = self.known[place - 1]
        while now.time < time and not now.is_settled:
            later = self._advance(now, min(time, now.time + _STRIDE / self.pace))
            now = later._replace(
                is_settled=later.time < time and _in_proportion(now.probabilities, later.probabilities)
            )
        self.known.insert(place, now)
        if len(self.known) > _KEPT:
            del self.known[1::2]
        return self._decay(now, time) if now.time < time else now

    def _advance(self, now: TransientSolution, time: float) -> TransientSolution:
        exactly, more = _poisson((time - now.time) * self.pace)
        self.work.spend(len(exactly) * self.step.nnz / 30 * (now.probabilities.ndim == 1))
        term, probabilities, spent = now.probabilities, 0 * now.probabilities, 0 * now.probabilities
        for weight, share in zip(exactly, more / self.pace, strict=True):
            probabilities += weight * term
            spent += share * term
            term = self.step @ term
        return TransientSolution(time, probabilities, now.earned + self.rewards @ spent)

    def _decay(self, now: TransientSolution, time: float) -> TransientSolution:
        flows, span = self.rewards @ now.probabilities, time - now.time
        rate = flows[0] / (now.probabilities.sum() or 1)
        lasting = -special.expm1(-rate * span) / rate if rate else span
        return TransientSolution(time, now.probabilities * np.exp(-rate * span), now.earned + flows * lasting)

    def _climb(self, time: float) -> TransientSolution:
        """Rung k of the ladder spans 2^k steps, so the binary digits of the time say which to take."""
        rest, steps = math.modf(time * self.pace)
        now = self._advance(self.known[0], rest / self.pace)
        for digit in range(int(steps).bit_length()):
            if digit == len(self.ladder):
                self.ladder.append(self._next_rung())
            if int(steps) >> digit & 1:
                now = _then(now, self.ladder[digit])
        return now

    def _next_rung(self) -> TransientSolution:
        if self.ladder:
            rung = _then(self.ladder[-1], self.ladder[-1])
        else:
            start = TransientSolution(
                0.0, np.eye(len(self.known[0].probabilities), dtype=self.step.dtype), 0 * self.rewards
            )
            rung = self._advance(start, 1 / self.pace)
        self.work.spend(rung.probabilities.size * 5)
        total = rung.probabilities.sum(axis=0) + rung.earned[0]  # squaring would double its error each time
        return TransientSolution(
            rung.time, np.where(abs(rung.probabilities) < 1e-150, 0, rung.probabilities) / total, rung.earned / total
        )


def _then(now: TransientSolution, span: TransientSolution) -> TransientSolution:
    return TransientSolution(
        now.time + span.time, span.probabilities @ now.probabilities, now.earned + span.earned @ now.probabilities
    )


@functools.lru_cache(maxsize=8)
def _poisson(mean: float) -> tuple[Floats, Floats]:
    """The chances of exactly k events, and of more, as far as they matter."""
    counts = np.arange(int(mean + 18 * math.sqrt(mean) + 60))
    more = special.pdtrc(counts, mean)
    counts = counts[: np.count_nonzero(more > _NEGLIGIBLE) + 1]
    exactly = np.exp(special.xlogy(counts, mean) - mean - special.gammaln(counts + 1))
    return exactly / exactly.sum(), more[: len(counts)]


def _in_proportion(before: Numbers, after: Numbers) -> bool:
    if after.real.sum() < 1e-200:
        return True
    change = after / after.sum() - before / before.sum()
    scale = _SETTLED * after.real / after.real.sum() + _NEGLIGIBLE
    return bool((abs(change.real) <= scale).all() and (abs(change.imag) <= 100 * STEP * scale).all())
