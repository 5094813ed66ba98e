"""These are the measures of reliability and availability, which depend only on whether the system is up."""

import numpy as np

from netsim.collectors.measures.base import (
    OVER_TIME,
    TO_FAILURE,
    Batch,
    measure,
    sample_mean,
    sample_proportion,
)
from netsim.collectors.measures.query import Numbers, Query, quotient
from netsim.collectors.stats.estimate import Sample
from netsim.collectors.stats.proportions import Proportions
from netsim.collectors.stats.quantiles import mission_times
from netsim.model.model import Model, Requirement

_SURVIVAL = Requirement.CRITERION | Requirement.TIMES
_UPTIME = OVER_TIME | Requirement.CRITERION | Requirement.UPTIME


@measure(
    TO_FAILURE, "{}", better="higher", has_sensitivity=True, has_bounds=True, exact=lambda query: query.to_failure("up")
)
def mttf(batch: Batch) -> Sample:
    return sample_mean(batch.records.first_failures["time"][:, None], batch.ranges.life)


@measure(_SURVIVAL, better="higher", has_sensitivity=True, has_bounds=True, exact=lambda query: query.survival()[0])
def reliability(batch: Batch) -> Sample:
    return sample_proportion(batch.records.points.outages == 0)


@measure(_SURVIVAL, better="lower", has_sensitivity=True, has_bounds=True, exact=lambda query: query.survival()[1])
def unreliability(batch: Batch) -> Sample:
    return sample_proportion(batch.records.points.outages > 0)


@measure(
    Requirement.CRITERION | Requirement.FAILURE,
    "{}",
    level="reliability",
    better="higher",
    has_bounds=True,
    may_not_exist=True,
    exact=lambda query: query.mission_times(),
)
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


@measure(TO_FAILURE | Requirement.CRITICAL_COMPONENT, details=_culprits, exact=lambda query: query.criticality())
def criticality(batch: Batch) -> Sample:
    culprits, count = batch.records.first_failures["critical_component"], len(batch.model.faults.sampler.part) + 1
    hits = np.bincount(np.where(culprits < 0, count - 1, culprits), minlength=count)
    return Sample(Proportions(len(culprits), hits, np.zeros((3, count), np.int64)), lambda: culprits[:, None])


@measure(_UPTIME, better="higher", has_sensitivity=True, has_bounds=True, exact=lambda query: query.at("up"))
def availability(batch: Batch) -> Sample:
    return sample_proportion(batch.records.points.up > 0)


def _exact_interval_availability(query: Query) -> Numbers:
    """Integrate the smaller of the two probabilities, which holds the precision."""
    lost = quotient(query.until("down"), query.times, query.at_start("down"))
    return 1 - lost if (lost.real < 0.99).all() else quotient(query.until("up"), query.times, 1 - lost)


@measure(_UPTIME, better="higher", has_sensitivity=True, has_bounds=True, exact=_exact_interval_availability)
def interval_availability(batch: Batch) -> Sample:
    points, times = batch.records.points, batch.records.times
    lost = np.divide(points.downtime, times, out=1 - points.up, where=times > 0)
    return sample_mean(np.maximum(1 - lost, 0), batch.ranges.uptime)


@measure(
    OVER_TIME | Requirement.CRITERION,
    "outages",
    accumulates=True,
    better="lower",
    exact=lambda query: query.until("failures") + query.at_start("down"),
)
def outages(batch: Batch) -> Sample:
    return sample_mean(batch.records.points.outages, batch.ranges.outages)


@measure(
    _UPTIME,
    "{}",
    accumulates=True,
    better="lower",
    has_sensitivity=True,
    has_bounds=True,
    exact=lambda query: query.until("down"),
)
def downtime(batch: Batch) -> Sample:
    return sample_mean(batch.records.points.downtime, batch.ranges.downtime)
