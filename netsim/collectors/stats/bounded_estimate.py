"""Estimates that rest on verdicts which sampling left in doubt."""

from collections.abc import Iterator
from dataclasses import dataclass

from netsim.collectors.stats.estimate import Estimate, Summary, implied_stderr

_CAVEAT = (
    "depends on configurations whose sampled bandwidth cannot be told from the floor. They count as up, and the "
    "interval allows for either; raise workload.cycles, or move criterion.fraction if they equal it"
)


@dataclass(frozen=True)
class BoundedEstimate:
    """The same replications, with the doubtful configurations up and with them down."""

    lenient: Summary
    strict: Summary

    def merge(self, other: "BoundedEstimate") -> "BoundedEstimate":
        return BoundedEstimate(self.lenient.merge(other.lenient), self.strict.merge(other.strict))

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        for own, other in zip(self.lenient.estimates(confidence), self.strict.estimates(confidence), strict=True):
            if own != other and own.low is not None and own.high is not None:
                low = own.low if other.low is None else min(own.low, other.low)
                high = own.high if other.high is None else max(own.high, other.high)
                warning = _CAVEAT if high - low > 1.5 * (own.high - own.low) else own.warning
                own = Estimate(own.value, implied_stderr(low, high, confidence), low, high, warning)
            yield own
