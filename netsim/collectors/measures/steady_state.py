"""The measures of the long run, and of the crews.

A long-run replication has three time points: the start, the middle and the end of its window.
"""

import numpy as np

from netsim.collectors.measures.base import OVER_TIME, Batch, measure, sample_mean, sample_ratio
from netsim.collectors.measures.query import Query, quotient
from netsim.collectors.stats.estimate import Sample
from netsim.collectors.stats.means import Range
from netsim.collectors.stats.transforms import Inverse
from netsim.core.jit import Floats
from netsim.model.model import Requirement

_STEADY = Requirement.STEADY | Requirement.AFTER_FIRST_FAILURE
_OUTAGES = _STEADY | Requirement.CRITERION


def _gained(batch: Batch, field: str) -> Floats:
    totals: Floats = getattr(batch.records.points, field)
    return totals[:, -1:] - totals[:, :1]


def _horizon(batch: Batch) -> float:
    return float(batch.ranges.times[0])


def _crews(query: Query) -> int:
    return query.model.faults.maintenance.crews or 1


def _per_time(within: Range, time: float) -> Range:
    return Range(within.ceiling / time, within.jump / time)


def _unavailability(batch: Batch) -> Floats:
    return np.minimum(_gained(batch, "downtime") / _horizon(batch), 1)


@measure(_OUTAGES, better="higher", has_sensitivity=True, has_bounds=True, exact=lambda query: query.steady("up"))
def steady_availability(batch: Batch) -> Sample:
    return sample_mean(1 - _unavailability(batch), batch.ranges.uptime)


@measure(
    _OUTAGES,
    "{}",
    better="lower",
    has_sensitivity=True,
    has_bounds=True,
    exact=lambda query: query.year * query.steady("down"),
)
def downtime_per_year(batch: Batch) -> Sample:
    return sample_mean(_unavailability(batch) * batch.year, _per_time(batch.ranges.uptime, 1 / batch.year))


@measure(
    _OUTAGES,
    "{}",
    better="higher",
    may_not_exist=True,
    exact=lambda query: quotient(query.steady("up"), query.steady("failures")),
)
def mtbf(batch: Batch) -> Sample:
    uptime = (1 - _unavailability(batch)) * _horizon(batch)
    frequency = sample_ratio(_gained(batch, "outages"), uptime, _per_time(batch.ranges.outages, _horizon(batch)))
    return frequency._replace(summary=Inverse(frequency.summary))


@measure(
    _OUTAGES,
    "{}",
    better="lower",
    may_not_exist=True,
    exact=lambda query: quotient(query.steady("down"), query.steady("failures")),
)
def outage_length(batch: Batch) -> Sample:
    """Of the outages that end in the window, so that none is cut."""
    ends = _gained(batch, "outages") + _gained(batch, "up")
    return sample_ratio(_gained(batch, "ended"), ends, batch.ranges.life._replace(is_per_event=True))


@measure(
    _STEADY | Requirement.WORK,
    "requests/cycle",
    better="higher",
    has_sensitivity=True,
    exact=lambda query: query.steady("accepted"),
)
def steady_bandwidth(batch: Batch) -> Sample:
    return sample_mean(_gained(batch, "work") / _horizon(batch), _per_time(batch.ranges.work, _horizon(batch)))


@measure(
    OVER_TIME | Requirement.CREWS,
    accumulates=True,
    exact=lambda query: quotient(query.until("busy"), query.times, 0.0) / _crews(query),
)
def crew_utilisation(batch: Batch) -> Sample:
    labour, times = batch.records.points.crew_busy_time, batch.records.times
    busy = np.divide(labour, times, out=np.zeros(labour.shape), where=times > 0)
    return sample_mean(busy / (batch.crews or 1), batch.ranges.uptime)


@measure(_STEADY | Requirement.CREWS, exact=lambda query: query.steady("busy") / _crews(query))
def steady_crew_utilisation(batch: Batch) -> Sample:
    return sample_mean(_gained(batch, "crew_busy_time") / _horizon(batch) / (batch.crews or 1), batch.ranges.uptime)


@measure(OVER_TIME | Requirement.CREWS, "{}", accumulates=True, better="lower")
def waiting_time(batch: Batch) -> Sample:
    return sample_ratio(batch.records.points.waited, batch.records.points.begun, batch.ranges.waiting)


@measure(
    _STEADY | Requirement.CREWS,
    "{}",
    better="lower",
    may_not_exist=True,
    exact=lambda query: quotient(query.steady("waiting"), query.steady("begun")),
)
def steady_waiting_time(batch: Batch) -> Sample:
    return sample_ratio(_gained(batch, "waited"), _gained(batch, "begun"), batch.ranges.waiting)
