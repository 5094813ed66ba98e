"""What both engines do when the changes of an instant are over."""

from typing import NamedTuple

from netsim.collectors.recorder import UNWANTED, Recorder
from netsim.jit import compilable
from netsim.model.bandwidth import NO_FLOW
from netsim.model.system import System


@compilable
class Spans(NamedTuple):
    system: System
    recorder: Recorder

    def close_span(self, next_change: float) -> tuple[bool, float, bool]:
        """Whether the system is up, until when that is recorded, and whether the replication goes on."""
        up = self.system.is_up()
        until, turn = self.recorder.plan_span(next_change, up)
        flow = NO_FLOW if turn == UNWANTED else self.system.flow(turn, up)
        return up, until, not self.recorder.record_span(until, up, flow, self.system.census())
