"""Unreliability and MTTF with repairs: balanced failure biasing with forcing.

Lifetimes are exponential, so the system starts afresh whenever all its parts work and no spare is on order. An
excursion runs from a failure in that state until the state is back, or the system is down. Each is run twice,
naturally and with failures made likely, and both count with the weights of the balance heuristic, which are at most 1.
"""

import math
from typing import NamedTuple

import numpy as np

from netsim.compiled.engine import notify, restore
from netsim.compiled.maintenance import NO_CHANGE, CompiledRepairFacility, build_repair_facility
from netsim.core.jit import Floats, Ints, SharedArray, compilable, compiled, kernel
from netsim.core.jit.cancellation import cancellation_flag, check_cancellation
from netsim.core.rng import BIASING, child, replication_key, uniform
from netsim.model.failures.distributions.params import NEVER
from netsim.model.failures.maintenance_tables import CREW_STATS, FAILURE
from netsim.model.failures.sampler import end_of_instant
from netsim.model.model import Model
from netsim.model.system import System

_BIAS = 0.7  # the least chance that a failure comes before the next step of a repair
_HOPELESS = 1e60  # times as likely as in nature; from there on a path runs without bias
_ROULETTE = 0.1  # of its first weight, below which a replication is ended at random


@compilable
class RegenerativeCycles(NamedTuple):
    """A source of failures is a cohort or a shock. The workshop has none of its own, and only repairs."""

    system: System
    facility: CompiledRepairFacility
    rates: Floats  # by source: of one part
    sizes: Ints
    working: Ints  # by source
    changes: Ints  # one number
    cancelled: SharedArray

    def total_rate(self) -> tuple[float, int]:
        """And the sources that have any."""
        rate, active = 0.0, 0
        for source in range(len(self.rates)):
            rate += self.rates[source] * self.working[source]
            active += self.rates[source] * self.working[source] > 0
        return rate, active

    def choose(self, probability: float, balance: float) -> tuple[int, float]:
        """A source, and how much likelier the bias makes it. The share `balance` goes to all sources alike."""
        (rate, active), chosen, ratio = self.total_rate(), 0, 1.0
        for source in range(len(self.rates)):
            natural = self.rates[source] * self.working[source] / rate
            if natural > 0 and probability >= 0:
                chosen, ratio = source, 0.5 + 0.5 / active / natural
                probability -= (1 - balance) * natural + balance / active
        return chosen, ratio

    def set_off(self, source: int, key: int, now: float) -> float:
        """Plan a failure. Returns its coverage, which for a shock is left to chance."""
        facility, populations = self.facility, self.facility.sampler.populations
        if source >= len(populations):
            facility.go_round(source - len(populations), now)
            return 1.0
        tries = 0
        while True:
            component = populations[source]["first"] + int(uniform(key, tries) * self.sizes[source])
            if not facility.components[component]["down"]:
                facility.plan_life(component, now, FAILURE)
                return float(populations[source]["coverage"])
            tries += 1

    def settle(self, now: float, is_covered: bool) -> None:
        """Make all the changes of an instant."""
        facility = self.facility
        while facility.next_change() <= end_of_instant(now):
            component = facility.step(facility.next_change())
            self.changes[0] += 1
            if component != NO_CHANGE:
                record = facility.components[component]
                record["uncovered"] &= not (is_covered and record["down"])
                self.working[facility.sampler.population[component]] += -1 if record["down"] else 1
                notify(self.system, facility, component, not record["down"])


@kernel
def _run_cycle(own: RegenerativeCycles, key: int, limit: float, is_biased: bool) -> tuple[float, float, float, float]:
    """Its weighted chance of a system failure by the limit, its uptime, its end, and the chance to go on from there."""
    own.facility.start(key, 0)
    now = failed = uptime = 0.0
    ratio = alive = 1.0  # the path's chance with the bias over that without; the chance that all was covered
    fails, turn = True, 0
    while True:
        turn += 1
        draws, is_covered = child(key, turn), False
        if fails:
            source, likelier = own.choose(uniform(draws, 0), 0.5 * (is_biased and ratio < _HOPELESS))
            ratio *= likelier if ratio < _HOPELESS else 1.0
            coverage, is_covered = (
                own.set_off(source, child(draws, 1), now),
                source < len(own.facility.sampler.populations),
            )
            failed, alive = failed + alive * (1 - coverage) / (1 + ratio), alive * coverage
        own.settle(now, is_covered)
        if not own.system.is_up():
            failed, alive = failed + alive / (1 + ratio), 0.0
        repair, is_whole = own.facility.next_change(), True
        for source in range(len(own.sizes)):
            is_whole &= own.working[source] == own.sizes[source]
        if alive == 0 or (is_whole and repair == math.inf) or own.cancelled.words[0]:
            break

        span, rate = min(repair, limit) - now, own.total_rate()[0]
        natural = -math.expm1(-rate * span)
        biased = max(natural, _BIAS) if natural > 0 and ratio < _HOPELESS else natural
        fails = uniform(draws, 2) < (biased if is_biased else natural)
        if fails:
            # An early failure leaves more time for the next, so half of the biased ones are the first of three.
            left = uniform(draws, 3) ** (1 / 3 if is_biased and biased > natural and uniform(draws, 4) < 0.5 else 1.0)
            ratio *= biased / natural * (0.5 + 1.5 * left * left) if biased > natural else 1.0
            span = -math.log1p(-(1 - left) * natural) / rate
        elif repair > limit:
            alive = 0.0
            break
        elif biased > natural:
            ratio *= (1 - biased) / (1 - natural)
        now, uptime = now + span if fails else repair, uptime + alive * span
    restore(own.system, own.facility)
    for source in range(len(own.sizes)):
        own.working[source] = own.sizes[source]
    return failed, uptime, now, alive


@kernel
def _replicate(
    own: RegenerativeCycles, time: float, seed: int, first: int, probabilities: Floats, uptimes: Floats
) -> None:
    """With an infinite time, one excursion. Otherwise each is forced to start before it, and pays for that."""
    rate = own.total_rate()[0]
    least = -math.expm1(-rate * time) * _ROULETTE
    for row in range(len(probabilities)):
        key, now, weight = replication_key(seed, first + row, BIASING), 0.0, 1.0
        while weight > 0 and not own.cancelled.words[0]:
            key, starts = child(key, 0), -math.expm1(-rate * (time - now))
            now, weight = now - math.log1p(-uniform(key, 1) * starts) / rate, weight * starts
            if weight < least:
                weight = least if uniform(key, 2) * least < weight else 0.0
            if weight == 0 or now >= time:
                break
            for run in range(2):  # the natural one last, as the replication goes on from its end
                failed, uptime, end, alive = _run_cycle(own, child(key, 3 + run), time - now, run == 0)
                probabilities[row] += weight * failed
            uptimes[row] = 1 / rate + uptime
            now, weight = now + end, weight * alive * (time < math.inf)


def _build_cycles(model: Model) -> RegenerativeCycles:
    faults = model.faults
    facility = build_repair_facility(faults, np.zeros(1, CREW_STATS))
    facility = facility._replace(
        maintenance_tables=faults.maintenance_tables._replace(
            periods=np.full(faults.maintenance_tables.shocks, math.inf)
        )
    )
    populations = facility.sampler.populations
    facility.sampler.distributions["kind"][::2], populations["most"] = NEVER, 0
    sizes = np.append(populations["size"], np.ones(faults.maintenance_tables.shocks, np.int64))
    rates = np.append([population.rate for population in faults.populations], faults.shock_rates)
    return RegenerativeCycles(
        model.system(), facility, rates, sizes, sizes.copy(), np.zeros(1, np.int64), cancellation_flag()
    )


def failures(model: Model, time: float, seed: int, replications: range) -> tuple[Floats, Floats, int]:
    """By replication, the chance of a system failure by a time, and the changes that it took, or none if it is exact.

    With an infinite time the chance is that of one cycle, and the second array holds that cycle's uptime.
    """
    own, (probabilities, uptimes) = _build_cycles(model), np.zeros((2, len(replications)))
    if not compiled(own.system.is_up)():
        return probabilities + 1, uptimes, 0
    if time > 0 and own.rates.any():
        _replicate(own, time, seed, replications.start, probabilities, uptimes)
    check_cancellation()
    return probabilities, uptimes, int(own.changes[0])


def weight_of_cut(model: Model, time: float, size: float) -> float:
    """Roughly what a replication would count if it met a cut of this size, however seldom the bias finds one."""
    faults = model.faults
    excursions = faults.failure_rate * time if time < math.inf else 1.0
    return float(excursions * min(faults.repairs_under_way(time) / _BIAS, 1) ** (max(size, 2) - 1)) * (size < math.inf)
