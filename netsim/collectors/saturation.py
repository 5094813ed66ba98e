"""Whether a network carries its load, and how much it can."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netsim.collectors.recording.recorder import Recorder
from netsim.collectors.row import SATURATION
from netsim.collectors.stats.estimate import Estimate, Summary
from netsim.collectors.stats.means import Means, Range, ratios
from netsim.traffic.counters import ACCEPTED, BLOCKED, DEAD_TARGET, DELAY, IN_FLIGHT, ISSUED, OFFERED, OUTCOMES, REFUSED
from netsim.traffic.workload import Workload

_UNEVEN = 0.9
_SURELY = 0.9999
_SETTLED = 0.999  # of the requests issued meet their fate in the counted cycles
_AGED = 0.99


@dataclass(frozen=True)
class Congestion:
    refused: Means  # as a share of the new requests, by time point
    settled: Means  # likewise, of those issued
    aged: Means  # the latencies of the packets that were delivered, over the cycles that all packets waited

    def merge(self, other: "Congestion") -> "Congestion":
        merged = self.refused.merge(other.refused), self.settled.merge(other.settled), self.aged.merge(other.aged)
        return Congestion(*merged)

    def saturated(self) -> list[bool]:
        """By time point."""
        return list(map(bool, self.refused.total > SATURATION * self.refused.weight))

    def is_filling(self, has_latency: bool) -> bool:
        """In a steady state, as many packets leave the queues as enter, and Little's law holds."""
        shares = [(self.settled, _SETTLED)] + [(self.aged, _AGED)] * has_latency
        return any((each.high or 1) < least for share, least in shares for each in share.estimates(_SURELY))


def congestion(records: Recorder, workload: Workload) -> Congestion:
    counts, anything = records.counts, Range(np.inf, 0.0)
    fates = counts if records.bandwidth_at_points else records.totals
    settled = ratios(fates[:, :, ACCEPTED:OUTCOMES].sum(axis=2), fates[:, :, ISSUED], anything)
    waited = counts[:, :, IN_FLIGHT if workload.buffers else ACCEPTED]
    waited = waited + counts[:, :, BLOCKED] * (workload.blocked == "retry")
    lossless = counts[:, :, DEAD_TARGET:OUTCOMES].sum(axis=2) == 0  # a lost packet has waited, but has no latency
    aged = ratios(counts[:, :, DELAY] * lossless, waited * lossless, anything)
    return Congestion(ratios(counts[:, :, REFUSED], counts[:, :, OFFERED], anything), settled, aged)


@dataclass(frozen=True)
class SaturationLoad:
    """The share of its requests that the network delivers when every source is as busy as it can be."""

    overall: Summary
    by_source: Means  # by time point and source

    def merge(self, other: "SaturationLoad") -> "SaturationLoad":
        return SaturationLoad(self.overall.merge(other.overall), self.by_source.merge(other.by_source))

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        overall = list(self.overall.estimates(confidence))
        highs = np.array([each.high or np.inf for each in self.by_source.estimates(_SURELY)]).reshape(len(overall), -1)
        for estimate, least in zip(overall, highs.min(axis=1), strict=True):
            if estimate.value and estimate.value > 1:  # the queues happened to drain
                estimate = estimate._replace(value=1.0, low=estimate.low and min(estimate.low, 1.0), high=1.0)
            if estimate.value and least < _UNEVEN * estimate.value:
                estimate = estimate._replace(warning="is a mean over sources that fare unevenly; some saturate sooner")
            yield estimate
