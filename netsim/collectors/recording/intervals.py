"""What both engines do when the changes of an instant are over."""

from typing import NamedTuple

from netsim.collectors.recording.recorder import UNWANTED, Recorder
from netsim.core.jit import compilable, holds_gil
from netsim.model.system import System
from netsim.traffic.analytic import NO_BANDWIDTH, Bandwidth


@compilable
class IntervalRecorder(NamedTuple):
    system: System
    recorder: Recorder

    @holds_gil
    def advance(self, next_change: float) -> bool:
        """Record up to the instant of the next change. Returns whether the replication gets that far."""
        system, recorder = self.system, self.recorder
        while recorder.is_before(next_change):
            up = system.is_up()
            if recorder.skip_span(next_change, up):
                break
            until, sample_index = recorder.plan_span(next_change, up)
            bandwidth = NO_BANDWIDTH if sample_index == UNWANTED else system.bandwidth(sample_index, up)
            if not self.close_span(until, up, bandwidth):
                return False
        return True

    def close_span(self, until: float, up: bool, bandwidth: Bandwidth) -> bool:
        """Returns whether the replication goes on."""
        return not self.recorder.record_span(until, up, bandwidth, self.system.connectivity())
