"""This module estimates unreliability and MTTF with repairs, by balanced failure biasing (Shahabuddin 1994).

Lifetimes are exponential, so the system regenerates whenever all its parts work and no spare is on order. A
regenerative cycle is simulated from a failure in that state until the state is back, or the system is down. With a
finite horizon, forcing makes each cycle start before it. Each cycle is run twice, without and with the bias, and both
runs count with the weights of the balance heuristic (Veach and Guibas 1995), which are at most 1.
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

_BIAS = 0.7  # the least probability that a failure comes before the next step of a repair
_MAX_RATIO = 1e60  # once the bias has made a path this many times as likely, the rest of it runs without bias
_ROULETTE_FRACTION = 0.1  # of its first weight, below which Russian roulette may end a replication


@compilable
class RegenerativeCycles(NamedTuple):
    """This is the state of a system whose regenerative cycles are simulated.

    A source of failures is a population or a shock. The repair facility draws no failures itself, and only repairs.
    """

    system: System
    facility: CompiledRepairFacility
    rates: Floats  # by source: of one part
    sizes: Ints
    working: Ints  # by source
    changes: Ints  # one number
    cancelled: SharedArray

    def total_rate(self) -> tuple[float, int]:
        """Return the total failure rate, and the number of sources that contribute to it."""
        rate, active = 0.0, 0
        for source in range(len(self.rates)):
            rate += self.rates[source] * self.working[source]
            active += self.rates[source] * self.working[source] > 0
        return rate, active

    def choose_source(self, variate: float, balance: float) -> tuple[int, float]:
        """Draw the source of a failure, and return it with the factor by which the bias makes it likelier.

        The share `balance` of the probability goes to all active sources alike, and the rest by their rates.
        """
        (rate, active), chosen, ratio = self.total_rate(), 0, 1.0
        for source in range(len(self.rates)):
            natural = self.rates[source] * self.working[source] / rate
            if natural > 0 and variate >= 0:
                chosen, ratio = source, 0.5 + 0.5 / active / natural
                variate -= (1 - balance) * natural + balance / active
        return chosen, ratio

    def schedule_failure(self, source: int, key: int, now: float) -> float:
        """Schedule a shock, or the failure of a random working component of a population, and return its coverage.

        That of a shock is given as 1, as the facility draws the coverage of each failure that it causes.
        """
        facility, populations = self.facility, self.facility.sampler.populations
        if source >= len(populations):
            facility.apply_shock_or_replacement(source - len(populations), now)
            return 1.0
        tries = 0
        while True:
            component = populations[source]["first"] + int(uniform(key, tries) * self.sizes[source])
            if not facility.components[component]["down"]:
                facility.schedule_change(component, now, FAILURE)
                return float(populations[source]["coverage"])
            tries += 1

    def apply_changes(self, now: float, is_covered: bool) -> None:
        """Carry out all events of an instant. With `is_covered`, the failures count as covered whatever was drawn."""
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
def _run_cycle(
    cycles: RegenerativeCycles, key: int, limit: float, is_biased: bool
) -> tuple[float, float, float, float]:
    """Simulate one regenerative cycle, for no longer than `limit`.

    Return its weighted probability of a system failure, its uptime, its length, and the probability that the system
    survives it.
    """
    cycles.facility.start(key, 0)
    now = failed = uptime = 0.0
    ratio = survival = 1.0  # the path's probability with the bias over that without; that of full coverage so far
    fails, step = True, 0
    while True:
        step += 1
        draws, is_covered = child(key, step), False
        if fails:
            source, factor = cycles.choose_source(uniform(draws, 0), 0.5 * (is_biased and ratio < _MAX_RATIO))
            ratio *= factor if ratio < _MAX_RATIO else 1.0
            coverage, is_covered = (
                cycles.schedule_failure(source, child(draws, 1), now),
                source < len(cycles.facility.sampler.populations),
            )
            failed, survival = failed + survival * (1 - coverage) / (1 + ratio), survival * coverage
        cycles.apply_changes(now, is_covered)
        if not cycles.system.is_up():
            failed, survival = failed + survival / (1 + ratio), 0.0
        repair, are_all_up = cycles.facility.next_change(), True
        for source in range(len(cycles.sizes)):
            are_all_up &= cycles.working[source] == cycles.sizes[source]
        if survival == 0 or (are_all_up and repair == math.inf) or cycles.cancelled.words[0]:
            break

        interval, rate = min(repair, limit) - now, cycles.total_rate()[0]
        natural = -math.expm1(-rate * interval)
        biased = max(natural, _BIAS) if natural > 0 and ratio < _MAX_RATIO else natural
        fails = uniform(draws, 2) < (biased if is_biased else natural)
        if fails:
            # An early failure leaves more time for the next, so half of the biased ones are the first of three.
            left = uniform(draws, 3) ** (1 / 3 if is_biased and biased > natural and uniform(draws, 4) < 0.5 else 1.0)
            ratio *= biased / natural * (0.5 + 1.5 * left * left) if biased > natural else 1.0
            interval = -math.log1p(-(1 - left) * natural) / rate
        elif repair > limit:
            survival = 0.0
            break
        elif biased > natural:
            ratio *= (1 - biased) / (1 - natural)
        now, uptime = now + interval if fails else repair, uptime + survival * interval
    restore(cycles.system, cycles.facility)
    for source in range(len(cycles.sizes)):
        cycles.working[source] = cycles.sizes[source]
    return failed, uptime, now, survival


@kernel
def _replicate(
    cycles: RegenerativeCycles, time: float, seed: int, first: int, probabilities: Floats, uptimes: Floats
) -> None:
    """Fill in each replication's probability of a system failure by a time, and its last cycle's uptime.

    With an infinite time, a replication is one cycle. Otherwise each cycle is forced to start before that time, and the
    weight is multiplied by the probability that it would.
    """
    rate = cycles.total_rate()[0]
    threshold = -math.expm1(-rate * time) * _ROULETTE_FRACTION
    for row in range(len(probabilities)):
        key, now, weight = replication_key(seed, first + row, BIASING), 0.0, 1.0
        while weight > 0 and not cycles.cancelled.words[0]:
            key, forcing = child(key, 0), -math.expm1(-rate * (time - now))
            now, weight = now - math.log1p(-uniform(key, 1) * forcing) / rate, weight * forcing
            if weight < threshold:
                weight = threshold if uniform(key, 2) * threshold < weight else 0.0
            if weight == 0 or now >= time:
                break
            for run in range(2):  # the natural one last, as the replication goes on from its end
                failed, uptime, end, survival = _run_cycle(cycles, child(key, 3 + run), time - now, run == 0)
                probabilities[row] += weight * failed
            uptimes[row] = 1 / rate + uptime
            now, weight = now + end, weight * survival * (time < math.inf)


def _build_cycles(model: Model) -> RegenerativeCycles:
    faults = model.faults
    facility = build_repair_facility(faults, np.zeros(1, CREW_STATS))
    facility = facility._replace(
        tables=faults.maintenance_tables._replace(periods=np.full(faults.maintenance_tables.shocks, math.inf))
    )
    populations = facility.sampler.populations
    facility.sampler.distributions["kind"][::2], populations["max_failures"] = NEVER, 0
    sizes = np.append(populations["size"], np.ones(faults.maintenance_tables.shocks, np.int64))
    rates = np.append([population.rate for population in faults.populations], faults.shock_rates)
    return RegenerativeCycles(
        model.system(), facility, rates, sizes, sizes.copy(), np.zeros(1, np.int64), cancellation_flag()
    )


def failure_probabilities(model: Model, time: float, seed: int, replications: range) -> tuple[Floats, Floats, int]:
    """Return each replication's probability of a system failure by a time, its uptime, and the changes in all.

    No changes mean that the probability is exact. With an infinite time, the probability and the uptime are those of
    one regenerative cycle.
    """
    cycles, (probabilities, uptimes) = _build_cycles(model), np.zeros((2, len(replications)))
    if not compiled(cycles.system.is_up)():
        return probabilities + 1, uptimes, 0
    if time > 0 and cycles.rates.any():
        _replicate(cycles, time, seed, replications.start, probabilities, uptimes)
    check_cancellation()
    return probabilities, uptimes, int(cycles.changes[0])


def weight_of_cut(model: Model, time: float, size: float) -> float:
    """Return roughly what a replication would count if it met a cut of this size, however seldom one does."""
    faults = model.faults
    cycles = faults.failure_rate * time if time < math.inf else 1.0
    return float(cycles * min(faults.repairs_under_way(time) / _BIAS, 1) ** (max(size, 2) - 1)) * (size < math.inf)
