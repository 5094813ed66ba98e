"""What both engines do when the changes of an instant are over."""

from typing import NamedTuple

from netsim.collectors.recording.recorder import UNWANTED, Recorder
from netsim.core.jit import compilable, keeps_lock
from netsim.model.system import System
from netsim.traffic.analytic import NO_FLOW, Flow


@compilable
class Spans(NamedTuple):
    system: System
    recorder: Recorder

    @keeps_lock
    def advance(self, next_change: float) -> bool:
        """Record up to the instant of the next change. Returns whether the replication gets that far."""
        system, recorder = self.system, self.recorder
        while recorder.is_before(next_change):
            up = system.is_up()
            if recorder.skip_span(next_change, up):
                break
            until, turn = recorder.plan_span(next_change, up)
            flow = NO_FLOW if turn == UNWANTED else system.flow(turn, up)
            if not self.close_span(until, up, flow):
                return False
        return True

    def close_span(self, until: float, up: bool, flow: Flow) -> bool:
        """Returns whether the replication goes on."""
        return not self.recorder.record_span(until, up, flow, self.system.census())
