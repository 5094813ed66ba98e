"""Whether a network carries its load, and how much it can."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netsim.collectors.estimate import Estimate, Summary
from netsim.collectors.means import Means, Range, ratios
from netsim.collectors.recorder import Recorder
from netsim.traffic.ledger import ACCEPTED, FATES, ISSUED, OFFERED, REFUSED

_TURNED_AWAY = 0.05  # of the new requests, in a saturated network
_UNEVEN = 0.9
_SURELY = 0.9999
_SETTLED = 0.999  # of the requests issued meet their fate in the counted cycles


@dataclass(frozen=True)
class Congestion:
    refused: Means  # as a share of the new requests, by time point
    settled: Means  # likewise, of those issued

    def merge(self, other: "Congestion") -> "Congestion":
        return Congestion(self.refused.merge(other.refused), self.settled.merge(other.settled))

    def saturated(self) -> list[bool]:
        """By time point."""
        return list(map(bool, self.refused.total > _TURNED_AWAY * self.refused.weight))

    def is_filling(self) -> bool:
        """In a steady state, as many packets leave the queues as enter."""
        return any((each.high or 1) < _SETTLED for each in self.settled.estimates(_SURELY))


def congestion(records: Recorder) -> Congestion:
    sheets, anything = records.sheets, Range(np.inf, 0.0)
    fates = sheets if records.flow_at_points else records.totals
    settled = ratios(fates[:, :, ACCEPTED:FATES].sum(axis=2), fates[:, :, ISSUED], anything)
    return Congestion(ratios(sheets[:, :, REFUSED], sheets[:, :, OFFERED], anything), settled)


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
            if estimate.value and least < _UNEVEN * estimate.value:
                estimate = estimate._replace(caveat="is a mean over sources that fare unevenly; some saturate sooner")
            yield estimate
