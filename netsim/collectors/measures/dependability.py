"""The measures. A new one is a function here, or in `traffic` or `long_run` beside this module."""

from collections.abc import Callable
from functools import partial

import numpy as np

from netsim.collectors.measures.base import Batch, Measure, MeasureRegistry, registrar, sample_mean
from netsim.collectors.measures.performance import TRAFFIC_MEASURES
from netsim.collectors.measures.steady_state import LONG_RUN_MEASURES
from netsim.collectors.stats.estimate import Exact, Sample
from netsim.collectors.stats.proportions import Proportions, exceeding, proportions
from netsim.collectors.stats.quantiles import mission_times
from netsim.core.jit import Flags, Floats
from netsim.model.model import Model, Requirement
from netsim.network.base import Network

MEASURES = MeasureRegistry(TRAFFIC_MEASURES | LONG_RUN_MEASURES)
_measure = registrar(MEASURES)


def _chance(outcomes: Flags) -> Sample:
    return Sample(proportions(outcomes), lambda: outcomes)


def _exceeds(work: Floats, noise: Floats, batch: Batch) -> Sample:
    return Sample(exceeding(work, noise, batch.levels, batch.ranges.lumpy), lambda: work[:, :1] > batch.levels)


_LIFE = Requirement.CRITERION | Requirement.FAILURE | Requirement.FINITE_LIFE
_SURVIVAL = Requirement.CRITERION | Requirement.TIMES
_STATE = Requirement.TIMES | Requirement.AFTER_FIRST_FAILURE
_UPTIME = _STATE | Requirement.CRITERION | Requirement.UPTIME
_WORK_UNIT = "requests/cycle * {}"


@_measure(_LIFE, "{}")
def mttf(batch: Batch) -> Sample:
    return sample_mean(batch.records.first_failures["time"][:, None], batch.ranges.life)


@_measure(_SURVIVAL)
def reliability(batch: Batch) -> Sample:
    return _chance(batch.records.points.outages == 0)


@_measure(_SURVIVAL)
def unreliability(batch: Batch) -> Sample:
    return _chance(batch.records.points.outages > 0)


@_measure(Requirement.CRITERION | Requirement.FAILURE, "{}", level="reliability")
def mission_time(batch: Batch) -> Sample:
    lives, levels = batch.records.first_failures["time"], np.array(batch.levels)
    # A batch too small to place a quantile counts as showing no pairing.
    placed = len(lives) * np.minimum(levels, 1 - levels) >= 10
    return Sample(
        mission_times(lives, batch.levels, batch.model.faults.is_random),
        lambda: np.where(placed, lives[:, None] > np.quantile(lives, 1 - levels, method="lower"), levels),
    )


def _culprits(model: Model) -> list[str]:
    return [*map(model.network.name, model.faults.sampler.part.tolist()), "no single part"]


@_measure(_LIFE | Requirement.CRITICAL_COMPONENT, details=_culprits)
def criticality(batch: Batch) -> Sample:
    culprits, count = batch.records.first_failures["critical_component"], len(batch.model.faults.sampler.part) + 1
    hits = np.bincount(np.where(culprits < 0, count - 1, culprits), minlength=count)
    return Sample(Proportions(len(culprits), hits, np.zeros((3, count), np.int64)), lambda: culprits[:, None])


@_measure(_UPTIME)
def availability(batch: Batch) -> Sample:
    return _chance(batch.records.points.up > 0)


@_measure(_UPTIME)
def interval_availability(batch: Batch) -> Sample:
    points, times = batch.records.points, batch.records.times
    lost = np.divide(points.downtime, times, out=1 - points.up, where=times > 0)
    return sample_mean(np.maximum(1 - lost, 0), batch.ranges.uptime)


@_measure(_STATE | Requirement.CRITERION, "outages", accumulates=True)
def outages(batch: Batch) -> Sample:
    return sample_mean(batch.records.points.outages, batch.ranges.outages)


@_measure(_UPTIME, "{}", accumulates=True)
def downtime(batch: Batch) -> Sample:
    return sample_mean(batch.records.points.downtime, batch.ranges.downtime)


@_measure(_STATE | Requirement.WORK, _WORK_UNIT, accumulates=True)
def accumulated_work(batch: Batch) -> Sample:
    return sample_mean(batch.records.points.work, batch.ranges.work)


@_measure(_LIFE | Requirement.WORK_TO_FAILURE, _WORK_UNIT)
def work_to_failure(batch: Batch) -> Sample:
    return sample_mean(batch.records.first_failures["work"][:, None], batch.ranges.life)


@_measure(_LIFE | Requirement.WORK_TO_FAILURE, level="work")
def work_to_failure_exceeds(batch: Batch) -> Sample:
    lives = batch.records.first_failures[:, None]
    return _exceeds(lives["work"], lives["noise"], batch)


@_measure(_STATE | Requirement.WORK | Requirement.NOISE, level="work", accumulates=True)
def work_exceeds(batch: Batch) -> Sample:
    return _exceeds(batch.records.points.work, batch.records.points.noise, batch)


@_measure(_STATE | Requirement.CONNECTIVITY, "nodes")
def reachable_nodes(batch: Batch) -> Sample:
    return sample_mean(batch.records.points.reach, batch.ranges.nodes)


@_measure(_STATE | Requirement.CONNECTIVITY, "pairs")
def pairs_through_root(batch: Batch) -> Sample:
    reached = batch.records.points.reach
    return sample_mean(reached * (reached - 1) / 2, batch.ranges.pairs)


@_measure(_STATE | Requirement.CONNECTIVITY, "pairs")
def connected_pairs(batch: Batch) -> Sample:
    return sample_mean(batch.records.points.pairs, batch.ranges.pairs)


COUNTS: dict[str, Callable[[Network], int]] = {
    "nodes": lambda network: network.size - network.count("link"),
    "links": lambda network: network.count("link"),
    "gates": lambda network: network.count_gates() or 0,
}


def _counted(name: str, batch: Batch) -> Sample:
    return Sample(Exact(COUNTS[name](batch.model.network)), lambda: np.zeros((1, 1)))


MEASURES.update(
    {name: Measure(partial(_counted, name), Requirement.NOTHING, name, None, False, None) for name in COUNTS}
)

# The plain means, which have a sensitivity
SENSITIVE = (
    *("mttf", "reliability", "unreliability", "availability", "interval_availability", "downtime"),
    *("steady_availability", "downtime_per_year", "bandwidth", "steady_bandwidth", "accumulated_work"),
    *("requests_served", "work_to_failure", "reachable_nodes", "pairs_through_root", "connected_pairs"),
)
