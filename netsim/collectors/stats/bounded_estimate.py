"""This module bounds the estimates that rest on system states which sampling left undecided."""

from collections.abc import Iterator
from dataclasses import dataclass

from netsim.collectors.stats.estimate import Estimate, Summary, implied_stderr

_WARNING = (
    "depends on configurations whose sampled bandwidth cannot be told from the threshold. They count as up, and the "
    "interval allows for either; raise workload.cycles, or move criterion.fraction if they equal it"
)


@dataclass(frozen=True)
class BoundedEstimate:
    """A bounded estimate summarises the same replications twice, with the undecided configurations up and down."""

    lenient: Summary
    strict: Summary

    def merge(self, other: "BoundedEstimate") -> "BoundedEstimate":
        """Return both summaries over the replications of both batches."""
        return BoundedEstimate(self.lenient.merge(other.lenient), self.strict.merge(other.strict))

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        """Yield the lenient estimates, each with its interval widened to cover the strict one."""
        for estimate, strict in zip(self.lenient.estimates(confidence), self.strict.estimates(confidence), strict=True):
            if estimate != strict and estimate.low is not None and estimate.high is not None:
                low = estimate.low if strict.low is None else min(estimate.low, strict.low)
                high = estimate.high if strict.high is None else max(estimate.high, strict.high)
                warning = _WARNING if high - low > 1.5 * (estimate.high - estimate.low) else estimate.warning
                estimate = Estimate(estimate.value, implied_stderr(low, high, confidence), low, high, warning)
            yield estimate
