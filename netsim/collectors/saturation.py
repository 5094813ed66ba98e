"""This module finds whether a network carries its load, and how much load it can carry."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netsim.collectors.recording.recorder import Recorder
from netsim.collectors.row import SATURATION
from netsim.collectors.stats.estimate import Estimate, Summary
from netsim.collectors.stats.means import Means, Range, ratios
from netsim.traffic.counters import ACCEPTED, BLOCKED, DEAD_TARGET, DELAY, IN_FLIGHT, ISSUED, OFFERED, OUTCOMES, REFUSED
from netsim.traffic.workload import Workload

_UNEVEN = 0.9  # a source below this share of the mean throughput gets a warning
_CONFIDENCE = 0.9999
_MIN_COMPLETED = 0.999  # the share of the requests issued that are delivered or lost in the counted cycles
_MIN_LITTLES_RATIO = 0.99


@dataclass(frozen=True)
class Congestion:
    """This summary holds the ratios that show whether a network is saturated, or its queues are still filling."""

    refused: Means  # the share of the new requests that are refused, by time point
    completed: Means  # the share of the requests issued that are delivered or lost
    littles_ratio: Means  # the latencies of the packets that were delivered, over the cycles that all packets waited

    def merge(self, other: "Congestion") -> "Congestion":
        """Return the ratios over the replications of both."""
        refused, completed = self.refused.merge(other.refused), self.completed.merge(other.completed)
        return Congestion(refused, completed, self.littles_ratio.merge(other.littles_ratio))

    def saturated(self) -> list[bool]:
        """Return for each time point whether the network refuses more than `SATURATION` of the new requests."""
        return list(map(bool, self.refused.total > SATURATION * self.refused.weight))

    def is_filling(self, has_latency: bool) -> bool:
        """Return whether the queues are clearly not yet in a steady state.

        In a steady state, as many packets leave the queues as enter, and Little's law holds (Little 1961).
        """
        shares = [(self.completed, _MIN_COMPLETED)] + [(self.littles_ratio, _MIN_LITTLES_RATIO)] * has_latency
        return any((each.high or 1) < least for share, least in shares for each in share.estimates(_CONFIDENCE))


def congestion(recorder: Recorder, workload: Workload) -> Congestion:
    """Summarise the congestion in a batch from its traffic counters."""
    counts, unbounded = recorder.counts, Range(np.inf, 0.0)
    outcomes = counts if recorder.bandwidth_at_points else recorder.totals
    completed = ratios(outcomes[:, :, ACCEPTED:OUTCOMES].sum(axis=2), outcomes[:, :, ISSUED], unbounded)
    waited = counts[:, :, IN_FLIGHT if workload.buffers else ACCEPTED]
    waited = waited + counts[:, :, BLOCKED] * (workload.blocked == "retry")
    lossless = counts[:, :, DEAD_TARGET:OUTCOMES].sum(axis=2) == 0  # a lost packet has waited, but has no latency
    littles_ratio = ratios(counts[:, :, DELAY] * lossless, waited * lossless, unbounded)
    return Congestion(ratios(counts[:, :, REFUSED], counts[:, :, OFFERED], unbounded), completed, littles_ratio)


@dataclass(frozen=True)
class SaturationLoad:
    """The saturation load is the share of the offered requests that the network delivers at full load."""

    overall: Summary
    by_source: Means  # by time point and source

    def merge(self, other: "SaturationLoad") -> "SaturationLoad":
        """Return the saturation load over the replications of both."""
        return SaturationLoad(self.overall.merge(other.overall), self.by_source.merge(other.by_source))

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        """Yield the estimate at each time point, capped at 1, with a warning if some source gets clearly less."""
        overall = list(self.overall.estimates(confidence))
        by_source = self.by_source.estimates(_CONFIDENCE)
        highs = np.array([each.high or np.inf for each in by_source]).reshape(len(overall), -1)
        for estimate, least in zip(overall, highs.min(axis=1), strict=True):
            if estimate.value and estimate.value > 1:  # the queues happened to drain
                estimate = estimate._replace(value=1.0, low=estimate.low and min(estimate.low, 1.0), high=1.0)
            if estimate.value and least < _UNEVEN * estimate.value:
                estimate = estimate._replace(warning="is a mean over sources that fare unevenly; some saturate sooner")
            yield estimate
