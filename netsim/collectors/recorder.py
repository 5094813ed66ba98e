"""What an engine writes down about each replication.

An engine reports a replication as consecutive spans in which nothing changes. All the changes of one instant
come before the span that starts there, so their order does not matter and no outage has zero length.
"""

import math
from typing import NamedTuple

import numpy as np

from netsim.jit import Floats, Records, compilable
from netsim.model.ageing import end_of_instant
from netsim.model.bandwidth import Flow
from netsim.model.model import Model, Need

# `noise` is the variance that sampled bandwidth leaves in `work`.
_AT_POINTS = "up outages downtime accepted issued work noise reach pairs"
POINT = np.dtype([(name, "f8") for name in _AT_POINTS.split()])
# `time` is infinite for a system that never fails, and NaN for a replication that was cut short.
LIFE = np.dtype([("time", "f8"), ("work", "f8"), ("noise", "f8"), ("overtime", "f8")])
_STATE = np.dtype(
    [(name, "f8") for name in ("now", "outages", "downtime", "work", "noise")]
    + [(name, "i8") for name in ("row", "point", "overtime", "was_up")]
)


@compilable
class Recorder(NamedTuple):
    points: Records  # by replication and time point
    lives: Records  # by replication: the first system failure
    times: Floats
    state: Records
    cycle_time: float  # infinite unless cycles and failures share a clock
    patience: int  # the overtime allowed, which is the spans after the last time point
    flow_at_points: bool
    work_to_points: bool
    work_to_failure: bool
    runs_to_failure: bool
    ends_at_failure: bool  # nothing that is measured can change after it

    def begin(self, row: int) -> None:
        state = self.state[0]
        state["now"] = state["outages"] = state["downtime"] = state["work"] = state["noise"] = 0.0
        state["row"], state["point"], state["overtime"], state["was_up"] = row, 0, 0, 1

    def plan_span(self, next_change: float, up: bool) -> tuple[float, bool]:
        """When the span that starts now ends, and whether its bandwidth is wanted."""
        state = self.state[0]
        if not up:
            return math.inf if self.ends_at_failure else next_change, False
        wanted = self.work_to_failure and state["outages"] == 0 and next_change < math.inf
        if state["point"] < len(self.times):
            wanted |= self.work_to_points or (
                self.flow_at_points and end_of_instant(self.times[state["point"]]) < next_change
            )
        if not wanted or self.cycle_time == math.inf:
            return next_change, wanted
        if not self.work_to_points and not (self.work_to_failure and state["outages"] == 0):
            # Only the cycles at the time points count, so one stands for all the time up to the next point.
            later = state["point"] + 1
            while later < len(self.times) and self.times[later] <= end_of_instant(self.times[state["point"]]):
                later += 1
            return min(next_change, self.times[later] if later < len(self.times) else math.inf), True
        cycle = math.floor(state["now"] / self.cycle_time) + 1
        if cycle * self.cycle_time <= state["now"]:  # the division rounded down
            cycle += 1
        return min(next_change, cycle * self.cycle_time), True

    def record_span(self, until: float, up: bool, flow: Flow, census: tuple[int, int]) -> bool:
        """Returns whether the replication is over."""
        state = self.state[0]
        life = self.lives[state["row"]]
        accepted, issued, variance = flow
        if state["was_up"] and not up:
            state["outages"] += 1
            if state["outages"] == 1:
                life["time"], life["work"], life["noise"] = state["now"], state["work"], state["noise"]
        state["was_up"] = up

        while state["point"] < len(self.times) and end_of_instant(self.times[state["point"]]) < until:
            point = self.points[state["row"], state["point"]]
            span = max(self.times[state["point"]] - state["now"], 0.0)
            point["up"], point["outages"] = up, state["outages"]
            point["reach"], point["pairs"] = census
            point["accepted"], point["issued"] = accepted, issued
            point["downtime"] = state["downtime"] + (0.0 if up else span)
            point["work"] = state["work"] + accepted * span
            point["noise"] = state["noise"] + variance * span * span
            state["point"] += 1

        if state["point"] == len(self.times):
            state["overtime"] += 1
            life["overtime"] = state["overtime"]
            if until == math.inf and state["outages"] == 0:
                life["time"] = math.inf
            if until == math.inf or state["outages"] > 0 or not self.runs_to_failure or self.is_cut_short():
                return True

        span = until - state["now"]
        state["downtime"] += 0.0 if up else span
        state["work"] += accepted * span
        state["noise"] += variance * span * span
        state["now"] = until
        return False

    def is_cut_short(self) -> bool:
        return bool(self.state[0]["overtime"] > self.patience)


def ends_at_failure(needs: Need, has_repairs: bool) -> bool:
    return Need.REACH not in needs and not (Need.AFTERMATH in needs and has_repairs)


def recorder_for(model: Model, needs: Need, times: Floats, replications: int, patience: int) -> Recorder:
    lives = np.zeros(replications, LIFE)
    lives["time"] = math.nan
    return Recorder(
        points=np.zeros((replications, len(times)), POINT),
        lives=lives,
        times=times,
        state=np.zeros(1, _STATE),
        cycle_time=model.tick,
        patience=patience,
        flow_at_points=Need.FLOW in needs,
        work_to_points=Need.WORK in needs,
        work_to_failure=Need.WORK_TO_FAILURE in needs,
        runs_to_failure=Need.FAILURE in needs,
        ends_at_failure=ends_at_failure(needs, model.faults.has_repairs),
    )
