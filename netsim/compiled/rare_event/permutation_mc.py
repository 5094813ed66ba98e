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

from netsim.core.jit import Floats, Ints, Records, compilable, compiled, fresh, inlined, kernel
from netsim.core.rng import BIASING, child, replication_key, uniform
from netsim.model.failures.distributions import time_at
from netsim.model.failures.maintenance_tables import Upkeep
from netsim.model.failures.sampler import Ageing, end_of_instant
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


class Odds(NamedTuple):
    """A source is a cohort or a shock. Natural hits could miss a sturdy one, so there are several ways to aim."""

    marks: Floats  # by aim and source: the chances, added up
    logs: Floats  # likewise: the logarithm of the chance over the natural one
    exactly: Floats  # by number of hits: its chance
    at_least: Floats
    fatal: int  # hits that mostly bring the system down
    enough: int  # more are too unlikely to count


@compilable
class Damage(NamedTuple):
    system: System
    ageing: Ageing
    upkeep: Upkeep
    counts: Ints  # by member: the hits on it
    hits: Records
    bias: Floats  # by aim: the sum of `Odds.logs` over the hits
    changes: Ints  # one number

    def land(self, target: int, change: int) -> None:
        """Add or take away a hit on a member, or on ~shock."""
        first, stop = (0, 1) if target >= 0 else (self.upkeep.first[~target], self.upkeep.first[~target + 1])
        for entry in range(first, stop):
            member = target if target >= 0 else self.upkeep.listed[entry]
            self.counts[member] += change
            if self.counts[member] == (change > 0):
                self.system.notice(self.ageing.part[member], change < 0, True, self.ageing.manner(member, 1)[1])
        self.changes[0] += 1 + stop - first

    def reweigh(self, odds: Odds, source: int, change: int) -> None:
        for aim in range(len(self.bias)):
            self.bias[aim] += change * odds.logs[aim, source]

    def likelihood(self) -> float:
        """Of the hits, over that under all aims together."""
        total = 0.0
        for bias in self.bias:
            total += math.exp(min(bias, 700.0))
        return len(self.bias) / total

    def survives_all(self, odds: Odds) -> bool:
        cohorts, survives = self.ageing.cohorts, True
        for change in 1, -1:
            for source in range(odds.marks.shape[1]):
                if odds.marks[-1, source] > (odds.marks[-1, source - 1] if source else 0.0):
                    is_shock = source >= len(cohorts)
                    first = ~(source - len(cohorts)) if is_shock else cohorts[source]["first"]
                    for target in range(first, first + (1 if is_shock else cohorts[source]["size"])):
                        self.land(target, change)
            survives &= self.system.is_up()
        return survives


@kernel
def _survives_all(damage: Damage, odds: Odds) -> bool:
    return damage.survives_all(odds)


@kernel
def _replicate(damage: Damage, odds: Odds, seed: int, first: int, chances: Floats, counts: Ints) -> None:
    cohorts, hits = damage.ageing.cohorts, damage.hits
    for row in range(len(chances)):
        damage.ageing.reseed(seed, first + row)
        key, count = replication_key(seed, first + row, BIASING), 0
        marks = odds.marks[int(uniform(key, -1) * len(odds.marks))]
        for aim in range(len(damage.bias)):
            damage.bias[aim] = 0.0
        while count < odds.fatal or (count < odds.enough and damage.system.is_up()):
            hit, source = hits[count], _first_above(marks, uniform(key, 2 * count))
            hit["source"], hit["target"] = source, ~(source - len(cohorts))
            if source < len(cohorts):
                hit["target"] = cohorts[source]["first"] + int(uniform(key, 2 * count + 1) * cohorts[source]["size"])
            hit["is_needed"], hit["turned"], hit["gain"] = True, 0, 1.0
            damage.land(hit["target"], 1)
            damage.reweigh(odds, source, 1)
            count += 1
        chances[row], counts[row] = 0.0, count
        if not damage.system.is_up():
            chances[row] = odds.at_least[count] * damage.likelihood()
            if count == odds.fatal:
                chances[row] += _walk_back(damage, odds, count, child(key, -2))
        for number in range(count):
            if hits[number]["is_needed"]:
                damage.land(hits[number]["target"], -1)


@inlined
def _first_above(marks: Floats, chance: float) -> int:
    low, high = 0, len(marks) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if chance < marks[middle] else (middle + 1, high)
    return low


@inlined
def _walk_back(damage: Damage, odds: Odds, count: int, key: int) -> float:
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

    chance, weight, needed, left = 0.0, 1.0, 0, count
    for number in range(count):
        needed += hits[number]["turned"]
        if hits[number]["gain"]:
            weight, left = weight * (1 - needed / left) * hits[number]["gain"], left - 1
            damage.reweigh(odds, hits[number]["source"], -1)
            chance += odds.exactly[left] * weight * damage.likelihood()
    return chance


@inlined
def _keep_one(damage: Damage, count: int, last: int, chance: float) -> None:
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
    before_kept = int(chance * copies)
    for number in range(since, count):
        if hits[number]["target"] != target:
            damage.land(hits[number]["target"], -1)
        else:
            hits[number]["gain"] = copies / (copies - 1) if before_kept else 0.0
            copies, before_kept = copies - (before_kept != 0), before_kept - 1
    damage.land(target, 1)


@kernel
def _hazard_by(ageing: Ageing, cohort: int, time: float) -> float:
    """Of one part. Bisection inverts `time_at`, so it suits every law."""
    law, values, low, high = ageing.laws[2 * cohort], ageing.values, -690.0, math.log(_CERTAIN)
    if time_at(law, values, math.exp(low)) > time:
        return 0.0
    for _ in range(64):
        middle = (low + high) / 2
        low, high = (middle, high) if time_at(law, values, math.exp(middle)) <= time else (low, middle)
    return min(math.exp(low) * float(ageing.cohorts[cohort]["gates"]), _CERTAIN)


def _damage(model: Model, odds: Odds | None = None) -> Damage:
    faults, (hits, aims) = model.faults, (max(odds.fatal, odds.enough) + 1, len(odds.marks)) if odds else (0, 0)
    scratch = np.zeros(len(faults.ageing.part), np.int64), np.empty(hits, _HIT), np.zeros(aims), np.zeros(1, np.int64)
    return Damage(model.system(), fresh(faults.ageing), faults.upkeep, *scratch)


def _draw(model: Model, odds: Odds, seed: int, replications: range) -> tuple[Floats, Ints, int]:
    damage, chances, counts = _damage(model, odds), np.zeros(len(replications)), np.zeros(len(replications), np.int64)
    _replicate(damage, odds, seed, replications.start, chances, counts)
    return chances, counts, int(damage.changes[0])


@functools.lru_cache(maxsize=128)
def _prepare(model: Model, time: float) -> tuple[float, Odds | None]:
    """The chance of being down that needs no sampling, and the odds for the rest if there is any."""
    ageing, shocks = model.faults.ageing, model.faults.shock_rates
    cohorts = ageing.cohorts
    if not compiled(model.system().is_up)():
        return 1.0, None
    hazards = np.array([_hazard_by(ageing, number, end_of_instant(time)) for number in range(len(cohorts))])
    # Uncovered failures are counted apart, and the hazards are those given that there is none.
    uncovered = -np.expm1(-hazards) * (1 - cohorts["coverage"])
    spared = np.log1p(-np.minimum(uncovered, 1 - 2**-53))
    known = float(-np.expm1(spared @ cohorts["size"])) + 0.0
    covered = -np.expm1(-hazards) * cohorts["coverage"]
    hazards = np.minimum(np.append(np.log1p(covered * np.exp(hazards)), shocks * time), _CERTAIN)
    if not hazards.any():
        return known, None

    sizes, can_fail = np.append(cohorts["size"], np.ones(len(shocks))), hazards > 0
    aims = np.array([sizes * hazards, sizes * np.sqrt(hazards), sizes * can_fail, can_fail])
    total = float(aims[0].sum())
    aims /= aims.sum(axis=1, keepdims=True)
    logs = np.log(np.divide(aims, aims[0], out=np.ones(aims.shape), where=can_fail))
    marks = aims.cumsum(axis=1)
    enough = int(total + 12 * math.sqrt(total) + 60)
    most = max(enough, 4 * int(sizes.sum()))
    trial = Odds(marks / marks[:, -1:], logs, np.zeros(most + 1), np.zeros(most + 1), 0, most)
    counts = _draw(model, trial, 0, range(-_TRIALS, 0))[1]
    if (counts == most).all() and _survives_all(_damage(model, trial), trial):
        return known, None
    fatal = int(counts[counts < most].max()) if (counts < most).any() else most
    numbers = np.arange(max(fatal, enough) + 1)
    exactly = np.exp(numbers * math.log(total) - total - special.gammaln(numbers + 1))
    return known, Odds(trial.marks, logs, exactly, special.gammainc(numbers, total), fatal, enough)


def unreliability(model: Model, time: float, seed: int, replications: range) -> tuple[Floats, int]:
    """By replication, and the changes that it took. With none, the value is exact."""
    known, odds = _prepare(model, time)
    if odds is None:
        return np.full(len(replications), known), 0
    chances, _, steps = _draw(model, odds, seed, replications)
    return known + (1 - known) * chances, steps


@functools.lru_cache(maxsize=128)
def smallest_cut(model: Model) -> float:
    """The fewest failures and shocks that were found to bring the system down, in some random orders."""
    damage, random, fewest = _damage(model), np.random.default_rng(0), math.inf
    land, is_up = compiled(damage.land), compiled(damage.system.is_up)
    for _ in range(_TRIALS):
        hits, needed = [], []
        for target in map(int, random.permutation(len(damage.counts) + damage.upkeep.shocks) - damage.upkeep.shocks):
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
