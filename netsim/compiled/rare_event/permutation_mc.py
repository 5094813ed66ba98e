"""Unreliability with no repairs: permutation Monte Carlo, with a forced walk back to the smallest cuts.

Each part and shock takes hits at the rate of its hazard, and is down if it has one. The number of hits is Poisson,
so it remains to find the chance that k hits bring the system down. A replication draws enough hits to do so, and
takes them away again at random. It never takes one that would bring the system up, and pays for that in weight.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from scipy import special

from netsim.core.jit import Floats, Ints, Records, compilable, compiled, copy_for_worker, inlined, kernel
from netsim.core.rng import BIASING, child, replication_key, uniform
from netsim.model.failures.distributions.params import inverse_cumulative_hazard
from netsim.model.failures.maintenance_tables import MaintenanceTables
from netsim.model.failures.sampler import FailureSampler, end_of_instant
from netsim.model.model import Model
from netsim.model.system import System

_CERTAIN = 40.0  # a hazard whose chance of sparing a part is lost in rounding
_TRIALS = 32
_HIT = np.dtype(
    [
        ("target", "i8"),
        ("source", "i8"),
        ("turned", "i8"),  # targets that the system cannot do without, once the earlier hits are gone
        ("gain", "f8"),  # in weight, when it is taken away; 0 if it never is
        ("is_needed", "?"),  # it is the last on a target of the minimal cut
    ],
    align=True,
)


class SamplingPlan(NamedTuple):
    """A source is a cohort or a shock. Natural hits could miss a sturdy one, so there are several ways to aim."""

    marks: Floats  # by aim and source: the chances, added up
    logs: Floats  # likewise: the logarithm of the chance over the natural one
    exactly: Floats  # by number of hits: its chance
    at_least: Floats
    fatal: int  # hits that mostly bring the system down
    enough: int  # more are too unlikely to count


@compilable
class HitState(NamedTuple):
    system: System
    sampler: FailureSampler
    maintenance_tables: MaintenanceTables
    counts: Ints  # by member: the hits on it
    hits: Records
    bias: Floats  # by aim: the sum of `SamplingPlan.logs` over the hits
    changes: Ints  # one number

    def land(self, target: int, change: int) -> None:
        """Add or take away a hit on a member, or on ~shock."""
        first, stop = (
            (0, 1)
            if target >= 0
            else (self.maintenance_tables.first[~target], self.maintenance_tables.first[~target + 1])
        )
        for entry in range(first, stop):
            component = target if target >= 0 else self.maintenance_tables.listed[entry]
            self.counts[component] += change
            if self.counts[component] == (change > 0):
                self.system.on_state_change(
                    self.sampler.part[component], change < 0, True, self.sampler.draw_failure_mode(component, 1)[1]
                )
        self.changes[0] += 1 + stop - first

    def reweigh(self, odds: SamplingPlan, source: int, change: int) -> None:
        for aim in range(len(self.bias)):
            self.bias[aim] += change * odds.logs[aim, source]

    def likelihood(self) -> float:
        """Of the hits, over that under all aims together."""
        total = 0.0
        for bias in self.bias:
            total += math.exp(min(bias, 700.0))
        return len(self.bias) / total

    def survives_all(self, odds: SamplingPlan) -> bool:
        populations, survives = self.sampler.populations, True
        for change in 1, -1:
            for source in range(odds.marks.shape[1]):
                if odds.marks[-1, source] > (odds.marks[-1, source - 1] if source else 0.0):
                    is_shock = source >= len(populations)
                    first = ~(source - len(populations)) if is_shock else populations[source]["first"]
                    for target in range(first, first + (1 if is_shock else populations[source]["size"])):
                        self.land(target, change)
            survives &= self.system.is_up()
        return survives


@kernel
def _survives_all(damage: HitState, odds: SamplingPlan) -> bool:
    return damage.survives_all(odds)


@kernel
def _replicate(
    damage: HitState, odds: SamplingPlan, seed: int, first: int, probabilities: Floats, counts: Ints
) -> None:
    populations, hits = damage.sampler.populations, damage.hits
    for row in range(len(probabilities)):
        damage.sampler.reseed(seed, first + row)
        key, count = replication_key(seed, first + row, BIASING), 0
        marks = odds.marks[int(uniform(key, -1) * len(odds.marks))]
        for aim in range(len(damage.bias)):
            damage.bias[aim] = 0.0
        while count < odds.fatal or (count < odds.enough and damage.system.is_up()):
            hit, source = hits[count], _first_above(marks, uniform(key, 2 * count))
            hit["source"], hit["target"] = source, ~(source - len(populations))
            if source < len(populations):
                hit["target"] = populations[source]["first"] + int(
                    uniform(key, 2 * count + 1) * populations[source]["size"]
                )
            hit["is_needed"], hit["turned"], hit["gain"] = True, 0, 1.0
            damage.land(hit["target"], 1)
            damage.reweigh(odds, source, 1)
            count += 1
        probabilities[row], counts[row] = 0.0, count
        if not damage.system.is_up():
            probabilities[row] = odds.at_least[count] * damage.likelihood()
            if count == odds.fatal:
                probabilities[row] += _walk_back(damage, odds, count, child(key, -2))
        for number in range(count):
            if hits[number]["is_needed"]:
                damage.land(hits[number]["target"], -1)


@inlined
def _first_above(marks: Floats, probability: float) -> int:
    low, high = 0, len(marks) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if probability < marks[middle] else (middle + 1, high)
    return low


@inlined
def _walk_back(damage: HitState, odds: SamplingPlan, count: int, key: int) -> float:
    """The chance of being down with fewer hits than these. Only those of a minimal cut are left."""
    hits = damage.hits
    for number in range(count):
        damage.land(hits[number]["target"], -1)
        hits[number]["is_needed"] = damage.system.is_up()
        if hits[number]["is_needed"]:
            damage.land(hits[number]["target"], 1)
    for number in range(count):
        if hits[number]["is_needed"]:
            _keep_one(damage, count, number, uniform(key, number))

    probability, weight, needed, left = 0.0, 1.0, 0, count
    for number in range(count):
        needed += hits[number]["turned"]
        if hits[number]["gain"]:
            weight, left = weight * (1 - needed / left) * hits[number]["gain"], left - 1
            damage.reweigh(odds, hits[number]["source"], -1)
            probability += odds.exactly[left] * weight * damage.likelihood()
    return probability


@inlined
def _keep_one(damage: HitState, count: int, last: int, probability: float) -> None:
    """Of the hits on a target of the cut, from the step at which it became needed.

    A target that is needed stays so. Replaying the steps shows since when, and spares a test of each target at each.
    To keep any of its hits, and not always the last, makes the weights nearly equal.
    """
    hits, target, since, copies = damage.hits, damage.hits[last]["target"], count, 0
    damage.land(target, -1)
    while since > 0:
        other = hits[since - 1]["target"]
        if other != target:
            damage.land(other, 1)
            if since <= last and not damage.system.is_up():
                damage.land(other, -1)
                break
        since, copies = since - 1, copies + (other == target)
    hits[since]["turned"] += 1
    before_kept = int(probability * copies)
    for number in range(since, count):
        if hits[number]["target"] != target:
            damage.land(hits[number]["target"], -1)
        else:
            hits[number]["gain"] = copies / (copies - 1) if before_kept else 0.0
            copies, before_kept = copies - (before_kept != 0), before_kept - 1
    damage.land(target, 1)


@kernel
def _hazard_by(sampler: FailureSampler, population: int, time: float) -> float:
    """Of one part. Bisection inverts `inverse_cumulative_hazard`, so it suits every law."""
    distribution, values, low, high = sampler.distributions[2 * population], sampler.values, -690.0, math.log(_CERTAIN)
    if inverse_cumulative_hazard(distribution, values, math.exp(low)) > time:
        return 0.0
    for _ in range(64):
        middle = (low + high) / 2
        low, high = (
            (middle, high)
            if inverse_cumulative_hazard(distribution, values, math.exp(middle)) <= time
            else (low, middle)
        )
    return min(math.exp(low) * float(sampler.populations[population]["gates"]), _CERTAIN)


def _damage(model: Model, odds: SamplingPlan | None = None) -> HitState:
    faults, (hits, aims) = model.faults, (max(odds.fatal, odds.enough) + 1, len(odds.marks)) if odds else (0, 0)
    scratch = np.zeros(len(faults.sampler.part), np.int64), np.empty(hits, _HIT), np.zeros(aims), np.zeros(1, np.int64)
    return HitState(model.system(), copy_for_worker(faults.sampler), faults.maintenance_tables, *scratch)


def _draw(model: Model, odds: SamplingPlan, seed: int, replications: range) -> tuple[Floats, Ints, int]:
    damage, probabilities, counts = (
        _damage(model, odds),
        np.zeros(len(replications)),
        np.zeros(len(replications), np.int64),
    )
    _replicate(damage, odds, seed, replications.start, probabilities, counts)
    return probabilities, counts, int(damage.changes[0])


@functools.lru_cache(maxsize=128)
def _prepare(model: Model, time: float) -> tuple[float, SamplingPlan | None]:
    """The chance of being down that needs no sampling, and the odds for the rest if there is any."""
    sampler, shocks = model.faults.sampler, model.faults.shock_rates
    populations = sampler.populations
    if not compiled(model.system().is_up)():
        return 1.0, None
    hazards = np.array([_hazard_by(sampler, number, end_of_instant(time)) for number in range(len(populations))])
    # Uncovered failures are counted apart, and the hazards are those given that there is none.
    uncovered = -np.expm1(-hazards) * (1 - populations["coverage"])
    spared = np.log1p(-np.minimum(uncovered, 1 - 2**-53))
    known = float(-np.expm1(spared @ populations["size"])) + 0.0
    covered = -np.expm1(-hazards) * populations["coverage"]
    hazards = np.minimum(np.append(np.log1p(covered * np.exp(hazards)), shocks * time), _CERTAIN)
    if not hazards.any():
        return known, None

    sizes, can_fail = np.append(populations["size"], np.ones(len(shocks))), hazards > 0
    aims = np.array([sizes * hazards, sizes * np.sqrt(hazards), sizes * can_fail, can_fail])
    total = float(aims[0].sum())
    aims /= aims.sum(axis=1, keepdims=True)
    logs = np.log(np.divide(aims, aims[0], out=np.ones(aims.shape), where=can_fail))
    marks = aims.cumsum(axis=1)
    enough = int(total + 12 * math.sqrt(total) + 60)
    most = max(enough, 4 * int(sizes.sum()))
    trial = SamplingPlan(marks / marks[:, -1:], logs, np.zeros(most + 1), np.zeros(most + 1), 0, most)
    counts = _draw(model, trial, 0, range(-_TRIALS, 0))[1]
    if (counts == most).all() and _survives_all(_damage(model, trial), trial):
        return known, None
    fatal = int(counts[counts < most].max()) if (counts < most).any() else most
    numbers = np.arange(max(fatal, enough) + 1)
    exactly = np.exp(numbers * math.log(total) - total - special.gammaln(numbers + 1))
    return known, SamplingPlan(trial.marks, logs, exactly, special.gammainc(numbers, total), fatal, enough)


def unreliability(model: Model, time: float, seed: int, replications: range) -> tuple[Floats, int]:
    """By replication, and the changes that it took. With none, the value is exact."""
    known, odds = _prepare(model, time)
    if odds is None:
        return np.full(len(replications), known), 0
    probabilities, _, steps = _draw(model, odds, seed, replications)
    return known + (1 - known) * probabilities, steps


@functools.lru_cache(maxsize=128)
def smallest_cut(model: Model) -> float:
    """The fewest failures and shocks that were found to bring the system down, in some random orders."""
    damage, random, fewest = _damage(model), np.random.default_rng(0), math.inf
    land, is_up = compiled(damage.land), compiled(damage.system.is_up)
    for _ in range(_TRIALS):
        hits, needed = [], []
        for target in map(
            int,
            random.permutation(len(damage.counts) + damage.maintenance_tables.shocks)
            - damage.maintenance_tables.shocks,
        ):
            if not is_up():
                break
            land(target, 1)
            hits.append(target)
        if is_up():
            return math.inf
        for target in hits:
            land(target, -1)
            if is_up():
                land(target, 1)
                needed.append(target)
        for target in needed:
            land(target, -1)
        fewest = min(fewest, len(needed))
    return fewest
