"""Long-run measures are taken in a window. docs/background/long-run.md gives the reasons for its length."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netsim.core.jit import Floats, kernel
from netsim.core.rng import WINDOW, replication_key, uniform
from netsim.model.failures.distributions.params import EXPONENTIAL, NEVER, DistributionParams, restricted_mean
from netsim.model.failures.fault_model import FaultModel
from netsim.model.failures.sampler import Population
from netsim.model.model import Model
from netsim.scenario.schema import Run
from netsim.study.planning.periods import count_repeats, is_discrete, least, model_periods

_LEFT = 1e-4  # of the start's influence, when the warm-up ends
_DECAYS = -math.log(_LEFT)
_FAILURES = 50  # of parts, in a window
_PERIODS = 8
_MOST_FAILURES = 20_000  # and replacements, in the time by which a window is delayed to meet all phases


class Window(NamedTuple):
    warmup: float
    horizon: float
    shifts: tuple[float, ...]  # a random share of each delays it, so that it meets a periodic model in any phase
    repeats: int = 1  # the replacements start after a random number of their longest period, below this
    unmet: float = 0.0  # the common period of the model, if it is too long for the shifts to cover

    @property
    def end(self) -> float:
        """At the latest."""
        return self.warmup + self.horizon + sum(self.shifts)

    def times(self, seed: int, replications: range) -> Floats:
        """By replication: its start, middle and end."""
        starts = np.full(len(replications), self.warmup)
        if self.shifts:
            _shift(starts, np.array(self.shifts), seed, replications.start)
        return np.column_stack([starts, starts + self.horizon / 2, starts + self.horizon])

    def phased(self, model: Model) -> Model:
        """Return the model with its replacements in a random phase, as they are at a random time of the long run."""
        if self.repeats == 1:
            return model
        longest = max(each.every for each in model.faults.maintenance.replacements)
        tables = model.faults.maintenance_tables._replace(longest=longest, repeats=self.repeats)
        return replace(model, faults=replace(model.faults, maintenance_tables=tables))


@kernel
def _shift(starts: Floats, shifts: Floats, seed: int, first: int) -> None:
    for row in range(len(starts)):
        for number in range(len(shifts)):
            starts[row] += shifts[number] * uniform(replication_key(seed, first + row, WINDOW), number)


def build_window(faults: FaultModel, run: Run) -> Window:
    every = [each.every for each in faults.maintenance.replacements]
    warmup = _rounded_up(_settling(faults, max(every, default=0))) if run.warmup is None else run.warmup
    rate = faults.failure_rate + sum(1 / period for period in every)
    horizon = run.horizon or _rounded_up(max(2 * warmup, _FAILURES / rate if rate else 1.0))
    window, periods = Window(warmup, horizon, _shifts(faults, horizon)), model_periods(faults)
    if (repeats := count_repeats(periods)) == 1:
        return window
    if not any(is_discrete(population.lifetime) for population in faults.populations if population.ages):
        return window._replace(repeats=repeats)  # only the replacements remember the start

    common, longest = repeats * max(periods), max(_rounded_up(_MOST_FAILURES / rate), horizon)
    if run.warmup is None and faults.maintenance.couples_parts:  # parts can fall into step when they meet
        window = window._replace(warmup=_rounded_up(warmup + min(common, longest)))
    return window._replace(shifts=(*window.shifts, min(common, longest)), unmet=common * (common > longest))


def _shifts(faults: FaultModel, horizon: float) -> tuple[float, ...]:
    """Times from lists keep a part on a lattice, whose period divides the length of any one of its cycles."""
    delay, *lead_times = map(least, faults.maintenance.waits)
    distributions = ((each.lifetime, each.repair) for each in faults.populations if each.ages and each.is_repaired)
    cycles = [delay + sum(map(least, pair)) for pair in distributions if all(map(is_discrete, pair))]
    periods = {each.every for each in faults.maintenance.replacements}
    periods |= {cycle + wait for cycle in cycles for wait in (0, *lead_times)} - {math.inf}
    return (*sorted(periods)[-_PERIODS:], horizon) if periods else ()


def _settling(faults: FaultModel, every: float) -> float:
    delay, *lead_times = faults.maintenance.waits
    away = _tail(delay) + 2 * max(map(_tail, lead_times), default=0)
    # A part that only its mates' repairs renew must wait for their failures.
    rides_along = bool(faults.maintenance.groups) and not all(
        population.is_repaired for population in faults.populations
    )
    longest = 0.0
    for population, replaced in zip(
        faults.populations, faults.includes(faults.maintenance_tables.replaced), strict=True
    ):
        time = 2 * (_tail(population.repair) + away) + 3 * every * (replaced > 0)
        if population.ages and replaced < 1:
            has_memory = population.lifetime.kind != EXPONENTIAL or rides_along
            time += 2 * _tail(population.lifetime, population.gates) * has_memory
            time += max(_ringing(population, faults, delay, *wait) for wait in [(), *zip(lead_times)])
        longest = max(longest, time)
    if rides_along and faults.shock_rates.any():
        longest += _DECAYS / float(faults.shock_rates[faults.shock_rates > 0].min())
    return float(faults.script["time"].max(initial=0)) + longest + _queueing(faults)


def _tail(distribution: DistributionParams, gates: int = 1) -> float:
    """The time beyond which draws add next to nothing to the mean."""
    if distribution.kind == NEVER or not distribution.mean:
        return 0.0
    time = mean = restricted_mean(distribution, math.inf, gates)
    while restricted_mean(distribution, time, gates) < (1 - _LEFT) * mean:
        time *= 1.2
    return time


def _ringing(population: Population, faults: FaultModel, *waits: DistributionParams) -> float:
    """Parts that start together stay in step until shocks part them, or the scatter of their cycles adds up to one."""
    life, away = population.mean_life(), [population.repair, *waits]
    if (cycle := life + sum(distribution.mean for distribution in away)) == math.inf:
        return 0.0
    scatter = (
        math.hypot(
            population.lifetime.sd * life / population.lifetime.mean, *(distribution.sd for distribution in away)
        )
        / cycle
    )
    rate = 2 * math.pi**2 * scatter**2 / cycle or min(faults.shock_rates[faults.shock_rates > 0], default=0.0)
    return _DECAYS / float(rate) if rate and scatter < 0.9 else 0.0


def _queueing(faults: FaultModel) -> float:
    """From the relaxation time of a queue, which with few parts is at most a life."""
    crews, repaired = (
        faults.maintenance.crews,
        [population for population in faults.populations if population.is_repaired],
    )
    if not crews or not repaired:
        return 0.0
    lives = {population: population.mean_life() for population in repaired if population.ages}
    load = sum(len(population.parts) * population.repair.mean / life for population, life in lives.items()) / crews
    backlog = (
        sum(len(population.parts) * population.repair.mean for population in repaired) / crews
    )  # with all parts down
    load += backlog * float(faults.shock_rates.sum())
    service = (
        max(population.repair.mean + population.repair.sd**2 / population.repair.mean for population in repaired)
        / 2
        / crews
    )
    slowest = max([backlog, *lives.values()])
    relaxation = min(service / (1 - math.sqrt(load)) ** 2, slowest) if load < 1 else slowest
    return _DECAYS * (max(relaxation, backlog) if faults.shock_rates.any() or len(faults.script) else relaxation)


def _rounded_up(time: float) -> float:
    """To two digits, which also hides the differences between machines' arithmetic."""
    return float(f"{1.05 * time:.2g}")
