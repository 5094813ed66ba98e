"""This pilot run tries single faults of each kind and stage, to learn roughly what they cost.

It depends on no failure rate, repair time or seed, so the cases of a sweep share its evaluations.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from netsim.collectors.recording.attribution import Strata
from netsim.core.jit import Floats, compiled, copy_for_worker
from netsim.model.model import Model
from netsim.study.configurations.evaluation import Configuration, Evaluator, SampleLengths, down_vertices
from netsim.study.configurations.selection import FaultEffects
from netsim.study.planning.cost_model import seconds_per_cycle
from netsim.study.planning.single_faults import single_faults
from netsim.traffic.counters import ACCEPTED, DELAY, build_counters

_MORE_TRIALS = 12
_CYCLES = 512  # counted in each trial, at least
_SECONDS = 1  # nominal, of a warm-up; a scenario's own may be too long to wait for before it is refused
_LEAST_SHARE = 0.25  # of the mean importance, so that a fault that costs more than it seemed to is still sampled
_LEAST_LOSS = 1e-9
_NOISE_FACTOR = 1.8  # makes the lower quartile of equal noises, each estimated from two trials, about their size
_CLEAR = 3  # standard deviations


class FaultPilot(NamedTuple):
    """This record holds what the pilot run found."""

    effects: FaultEffects
    bandwidth: float  # with no faults
    latency: float = 0.0  # likewise
    latency_change: float = 0.0  # the largest that one fault made


def fault_pilot(model: Model, strata: Strata, lengths: SampleLengths) -> FaultPilot:
    """Evaluate single faults by the model's formula, or else by request cycles, with more of the costly ones.

    `lengths` gives the warm-ups.
    """
    trials = single_faults(model, strata)
    if model.formula:
        losses = _differences(trials, lambda each: _by_formula(model, each)) / (model.fault_free_bandwidth or 1)
        return FaultPilot(_effects(model, strata, trials, losses), model.fault_free_bandwidth)

    evaluator = Evaluator("compiled", model, build_counters())
    longest = int(_SECONDS / seconds_per_cycle(model, "compiled"))
    warmups = tuple(min(each, longest) for each in lengths.warmups)
    lengths = lengths._replace(warmups=warmups, cycles=max(warmups[-1] // 2, _CYCLES))
    bandwidth = evaluator.evaluate(0, None, lengths)[ACCEPTED]

    def effects() -> FaultEffects:
        halves = _differences(trials, lambda each: lengths.accepted(evaluator.evaluate_halves(0, each, lengths)))
        return _effects(model, strata, trials, halves / (bandwidth or 1))

    shares = effects().importances * strata.counts(model.faults.sampler.part)
    counts = np.rint(_MORE_TRIALS * shares / (shares.sum() or 1)).astype(np.int64)
    trials = list(dict.fromkeys(trials + single_faults(model, strata, counts, len(trials))))
    latencies = [_latency(evaluator.evaluate(0, each, lengths)) for each in (None, *trials)]
    return FaultPilot(effects(), bandwidth, latencies[0], float(np.ptp(latencies)))


def _differences(trials: list[Configuration], bandwidths: Callable[[Configuration | None], Floats]) -> Floats:
    """Return a row for each trial, with the bandwidth that its fault takes away."""
    return np.array([bandwidths(() if each else None) - bandwidths(each) for each in trials])


def _by_formula(model: Model, configuration: Configuration | None) -> Floats:
    if configuration is None:
        return np.array([model.fault_free_bandwidth])
    formula = copy_for_worker(model.formula)
    assert formula
    for vertex in down_vertices(model, configuration) - down_vertices(model, ()):
        compiled(formula.change)(vertex, False)
    return np.array([compiled(formula.bandwidth)(0, True)[0]])


def _latency(counters: Floats) -> float:
    return float(counters[DELAY] / (counters[ACCEPTED] or 1))


def _effects(model: Model, strata: Strata, trials: list[Configuration], losses: Floats) -> FaultEffects:
    """Summarise the shares of the bandwidth that the trials lost, from a row for each with its two halves.

    Strata that the noise does not tell apart get the same weight. The best importance is the root mean square of what
    an evaluation finds.
    """
    if not trials:
        return FaultEffects(strata, np.zeros(0), np.zeros(0))
    of_trial = np.array([strata.of_part[each[0][0]] if each else len(strata.group) - 1 for each in trials])
    counts = np.bincount(of_trial)
    noises = np.sqrt(np.bincount(of_trial, np.ptp(losses, axis=1) ** 2 / 4) / counts)
    noise = max(_NOISE_FACTOR * float(np.quantile(noises, 0.25)), _LEAST_LOSS)  # that which all strata have
    means = np.bincount(of_trial, losses.mean(axis=1)) / counts
    scatter = np.sqrt(np.bincount(of_trial, (losses.mean(axis=1) - means[of_trial]) ** 2) / counts)

    deviations = means - np.median(means)
    is_distinct = abs(deviations) > _CLEAR * noise / np.sqrt(counts)
    weights = np.maximum(np.where(is_distinct, means, np.median(means)), noise)
    importances = np.hypot(weights, scatter * (scatter > _CLEAR * noise))
    of_components = importances[strata.of_part[model.faults.sampler.part]]
    return FaultEffects(
        strata, weights, np.maximum(importances, _LEAST_SHARE * of_components.sum() / (len(of_components) or 1))
    )
