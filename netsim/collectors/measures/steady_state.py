"""The measures of the long run, and of the crews.

A long-run replication has three time points: the start, the middle and the end of its window.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from netsim.collectors.measures.base import Batch, Measure, registrar, sample_mean, sample_ratio
from netsim.collectors.recording.recorder import Recorder
from netsim.collectors.stats.estimate import Sample
from netsim.collectors.stats.means import Moments, Range, means
from netsim.collectors.stats.transforms import Inverse
from netsim.core.jit import Floats
from netsim.model.model import Requirement

LONG_RUN_MEASURES: dict[str, Measure] = {}
_measure = registrar(LONG_RUN_MEASURES)

_STEADY = Requirement.STEADY | Requirement.AFTER_FIRST_FAILURE
_OUTAGES = _STEADY | Requirement.CRITERION
_FALSE_ALARMS = 1e-4
_ROUNDING = 1e-9


def _gained(batch: Batch, field: str) -> Floats:
    totals: Floats = getattr(batch.records.points, field)
    return totals[:, -1:] - totals[:, :1]


def _horizon(batch: Batch) -> float:
    return float(batch.ranges.times[0])


def _per_time(within: Range, time: float) -> Range:
    return Range(within.ceiling / time, within.jump / time)


def _unavailability(batch: Batch) -> Floats:
    return np.minimum(_gained(batch, "downtime") / _horizon(batch), 1)


@_measure(_OUTAGES)
def steady_availability(batch: Batch) -> Sample:
    return sample_mean(1 - _unavailability(batch), batch.ranges.uptime)


@_measure(_OUTAGES, "{}")
def downtime_per_year(batch: Batch) -> Sample:
    return sample_mean(_unavailability(batch) * batch.year, _per_time(batch.ranges.uptime, 1 / batch.year))


@_measure(_OUTAGES, "{}")
def mtbf(batch: Batch) -> Sample:
    uptime = (1 - _unavailability(batch)) * _horizon(batch)
    frequency = sample_ratio(_gained(batch, "outages"), uptime, _per_time(batch.ranges.outages, _horizon(batch)))
    return frequency._replace(summary=Inverse(frequency.summary))


@_measure(_OUTAGES, "{}")
def outage_length(batch: Batch) -> Sample:
    """Of the outages that end in the window, so that none is cut."""
    ends = _gained(batch, "outages") + _gained(batch, "up")
    return sample_ratio(_gained(batch, "ended"), ends, batch.ranges.life._replace(is_per_event=True))


@_measure(_STEADY | Requirement.WORK, "requests/cycle")
def steady_bandwidth(batch: Batch) -> Sample:
    return sample_mean(_gained(batch, "work") / _horizon(batch), _per_time(batch.ranges.work, _horizon(batch)))


@_measure(Requirement.TIMES | Requirement.AFTER_FIRST_FAILURE | Requirement.CREWS, accumulates=True)
def crew_utilisation(batch: Batch) -> Sample:
    labour, times = batch.records.points.crew_busy_time, batch.records.times
    busy = np.divide(labour, times, out=np.zeros(labour.shape), where=times > 0)
    return sample_mean(busy / (batch.crews or 1), batch.ranges.uptime)


@_measure(_STEADY | Requirement.CREWS)
def steady_crew_utilisation(batch: Batch) -> Sample:
    return sample_mean(_gained(batch, "crew_busy_time") / _horizon(batch) / (batch.crews or 1), batch.ranges.uptime)


@_measure(Requirement.TIMES | Requirement.AFTER_FIRST_FAILURE | Requirement.CREWS, "{}", accumulates=True)
def waiting_time(batch: Batch) -> Sample:
    return sample_ratio(batch.records.points.waited, batch.records.points.begun, batch.ranges.waiting)


@_measure(_STEADY | Requirement.CREWS, "{}")
def steady_waiting_time(batch: Batch) -> Sample:
    return sample_ratio(_gained(batch, "waited"), _gained(batch, "begun"), batch.ranges.waiting)


@dataclass(frozen=True)
class Drift:
    """What some totals gain in the second half of the window over the first, which in a steady state is nothing."""

    moments: Moments

    def merge(self, other: "Drift") -> "Drift":
        return Drift(self.moments.merge(other.moments))

    def is_evident(self) -> bool:
        count = self.moments.weight[0]
        if count < 2:
            return False
        margin = -scipy.special.stdtrit(count - 1, _FALSE_ALARMS / 2) * np.sqrt(
            self.moments.squares / count / (count - 1)
        )
        return bool((abs(self.moments.mean) > margin + _ROUNDING).any())


def drift(records: Recorder) -> Drift:
    points = records.points
    totals = np.stack([points.downtime, points.work, points.crew_busy_time, points.waited], axis=2)
    excess = np.diff(totals, 2, axis=1)[:, 0] / records.windows[:, -1:]
    return Drift(means(excess, Range(math.inf, 0.0)).moments)
