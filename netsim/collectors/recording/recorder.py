"""What an engine writes down about each replication.

An engine reports a replication as consecutive spans in which nothing changes. All the changes of one instant
come before the span that starts there, so their order does not matter and no outage has zero length.
"""

import math
import sys
from typing import NamedTuple

import numpy as np

from netsim.collectors.recording.time_points import Points, points_for
from netsim.core.jit import Floats, Records, compilable, either, scratch
from netsim.core.jit.cancellation import cancellation_flag
from netsim.model.failures.maintenance_tables import TIMESHEET
from netsim.model.failures.sampler import end_of_instant
from netsim.model.model import Model, Need
from netsim.traffic.analytic import Flow
from netsim.traffic.channels import layout_of
from netsim.traffic.counters import BINS, FATES, Ledger, ledger_for
from netsim.traffic.workload import BY_CYCLES

UNWANTED = -1  # in place of a turn of the meter
_NOBODY, _SEVERAL = -1, -2  # in place of the member that failed in an instant
_LATEST = sys.float_info.max

# `time` is infinite for a system that never fails, and NaN for a replication that was cut short.
LIFE = np.dtype([("time", "f8"), ("work", "f8"), ("noise", "f8"), ("overtime", "f8"), ("culprit", "i8")])
# Up to the time `calm`, a system that stays up has nothing to record.
_STATE = np.dtype(
    [(name, "f8") for name in ("now", "outages", "downtime", "ended", "work", "noise", "labour", "calm")]
    + [(name, "i8") for name in ("row", "point", "overtime", "was_up", "turns", "is_read", "cycle", "has_traffic")]
    + [("culprit", "i8")]
)


@compilable
class Recorder(NamedTuple):
    points: Points
    lives: Records  # by replication: the first system failure
    sheets: Floats  # by replication and time point: the ledger, which may have no columns
    totals: Floats  # likewise: the integrals of its first columns
    ledger: Ledger  # which the meter fills
    running: Floats  # the totals so far
    timesheet: Records  # which the workshop fills
    times: Floats
    windows: Floats  # by replication: its own times, for long-run measures; else it has no columns
    state: Records
    cycle_time: float  # infinite unless cycles and failures share a clock
    is_continuous: bool  # each cycle is run once, at its start
    patience: int  # the overtime allowed, which is the spans after the last time point
    flow_at_points: bool
    work_to_points: bool
    work_to_failure: bool
    runs_to_failure: bool
    ends_at_failure: bool  # nothing that is measured can change after it

    def begin(self, row: int) -> None:
        state = self.state[0]
        state["now"] = state["outages"] = state["downtime"] = state["work"] = state["noise"] = 0.0
        state["ended"] = state["labour"] = 0.0
        state["calm"] = -math.inf
        state["row"], state["point"], state["overtime"], state["was_up"] = row, 0, 0, 1
        state["turns"], state["cycle"], state["has_traffic"], state["culprit"] = 0, -1, 0, _NOBODY
        for column in range(len(self.running)):
            self.running[column] = 0.0
        for point in range(self.windows.shape[1]):
            self.times[point] = self.windows[row, point]

    def note_change(self, member: int, has_failed: bool) -> None:
        state = self.state[0]
        blamed = either(state["culprit"] == _NOBODY, member, _SEVERAL)
        state["culprit"] = either(has_failed, blamed, state["culprit"])

    def is_before(self, time: float) -> bool:
        return end_of_instant(self.state[0]["now"]) < time

    def skip_span(self, next_change: float, up: bool) -> bool:
        """Pass over the span that starts now, if it is as uneventful as most are."""
        state = self.state[0]
        if not up or next_change > state["calm"] or state["overtime"] >= self.patience or self.is_cancelled():
            return False
        state["labour"] += self.timesheet[0]["busy"] * (next_change - state["now"])
        state["now"], state["culprit"] = next_change, _NOBODY
        state["turns"] += 1
        state["overtime"] += state["point"] == len(self.times)
        return True

    def plan_span(self, next_change: float, up: bool) -> tuple[float, int]:
        """When the span that starts now ends, and the turn at which to read the meter, if at all."""
        state = self.state[0]
        until, wanted = self.plan_cycle(next_change, up) if self.is_continuous else self.plan_sample(next_change, up)
        if not up and not wanted and self.ends_at_failure:
            until = math.inf
        state["is_read"] = wanted
        state["turns"] += 1
        return until, UNWANTED if not wanted else state["cycle"] if self.is_continuous else state["turns"]

    def plan_sample(self, next_change: float, up: bool) -> tuple[float, bool]:
        state = self.state[0]
        if not up:
            return next_change, False
        wanted = self.work_to_failure and state["outages"] == 0 and next_change < math.inf
        if state["point"] < len(self.times) and (self.windows.shape[1] == 0 or next_change > self.times[0]):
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
        return min(next_change, (self.current_cycle() + 1) * self.cycle_time), True

    def plan_cycle(self, next_change: float, up: bool) -> tuple[float, bool]:
        """A cycle that has begun counts in full. The first of an outage books the packets that were in flight."""
        state, cycle = self.state[0], self.current_cycle()
        for_points = state["point"] < len(self.times) and (self.flow_at_points or self.work_to_points)
        if not for_points and not (self.work_to_failure and up and state["outages"] == 0 and next_change < math.inf):
            return next_change, False
        if cycle != state["cycle"] and not (up or state["has_traffic"]):
            return next_change, False
        if cycle != state["cycle"] and state["now"] <= end_of_instant(cycle * self.cycle_time):
            state["cycle"], state["has_traffic"] = cycle, up
        return min(next_change, (cycle + 1) * self.cycle_time), bool(cycle == state["cycle"])

    def current_cycle(self) -> int:
        return math.floor(end_of_instant(self.state[0]["now"]) / self.cycle_time)

    def record_span(self, until: float, up: bool, flow: Flow, census: tuple[int, int]) -> bool:
        """Returns whether the replication is over."""
        if self.is_cancelled():
            return True
        state = self.state[0]
        life = self.lives[state["row"]]
        accepted, _, variance = flow
        if state["was_up"] and not up:
            state["outages"] += 1
            if state["outages"] == 1:
                life["time"], life["work"], life["noise"] = state["now"], state["work"], state["noise"]
                life["culprit"] = state["culprit"]
        state["was_up"], state["culprit"], sheet = up, _NOBODY, self.timesheet[0]
        state["ended"] = state["downtime"] if up else state["ended"]

        while state["point"] < len(self.times) and end_of_instant(self.times[state["point"]]) < until:
            self.record_point(up, flow, census)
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
        state["labour"] += sheet["busy"] * span
        state["work"] += accepted * span
        state["noise"] += variance * span * span
        for column in range(len(self.running)):
            self.running[column] += self.reading(column) * span
        state["now"], state["calm"] = until, self.calm_until() if up else -math.inf
        return False

    def record_point(self, up: bool, flow: Flow, census: tuple[int, int]) -> None:
        state, sheet, points = self.state[0], self.timesheet[0], self.points
        (accepted, issued, variance), at = flow, (state["row"], state["point"])
        span = max(self.times[state["point"]] - state["now"], 0.0)
        if len(points.outages):
            points.outages[at] = state["outages"]
        if len(points.up):
            points.up[at], points.ended[at] = up, state["ended"]
            points.downtime[at] = state["downtime"] + (0.0 if up else span)
        if len(points.accepted):
            points.accepted[at], points.issued[at] = (accepted, issued) if up else (0.0, 0.0)
        if len(points.work):
            points.work[at] = state["work"] + accepted * span
        if len(points.noise):
            points.noise[at] = state["noise"] + variance * span * span
        if len(points.reach):
            points.reach[at], points.pairs[at] = census
        if len(points.labour):
            points.labour[at] = state["labour"] + sheet["busy"] * span
            points.begun[at], points.waited[at] = sheet["begun"], sheet["waited"]
        for column in range(self.sheets.shape[2]):
            self.sheets[state["row"], state["point"], column] = self.reading(column)
        for column in range(len(self.running)):
            self.totals[state["row"], state["point"], column] = self.running[column] + self.reading(column) * span

    def calm_until(self) -> float:
        """The meter is next read, or a time point next recorded, in the span that goes beyond this."""
        state = self.state[0]
        if self.is_continuous or (self.work_to_failure and state["outages"] == 0):
            return -math.inf
        if state["point"] == len(self.times):
            return _LATEST
        if self.work_to_points:
            return float(self.times[0]) if self.windows.shape[1] else -math.inf
        return end_of_instant(self.times[state["point"]])

    def reading(self, column: int) -> float:
        return float(self.ledger.sheet[column]) if self.state[0]["is_read"] else 0.0

    def is_cut_short(self) -> bool:
        return bool(self.state[0]["overtime"] > self.patience) or self.is_cancelled()

    def is_cancelled(self) -> bool:
        """Return whether another thread has called the batch off."""
        return bool(self.ledger.cancelled.words[0])


def ends_at_failure(model: Model, needs: Need) -> bool:
    # Under load a failure can even raise the bandwidth, by ending a congestion.
    can_recover = model.faults.has_repairs or (Need.FLOW_FOR_CRITERION in needs and model.method in BY_CYCLES)
    return not needs & (Need.REACH | Need.HISTORY) and not (Need.AFTERMATH in needs and can_recover)


def ledger_of(model: Model, needs: Need) -> Ledger:
    """With the sections that the measures need."""
    return ledger_for(
        bins=BINS if Need.LATENCIES in needs else 0,
        places=len(layout_of(model.network).places) if Need.USAGE in needs else 0,
        sources=model.network.count_ends()[0] if Need.FLOOD in needs else 0,
    )


def keeps_ledger(model: Model, needs: Need) -> bool:
    return Need.CYCLES in needs or (model.draws_requests and model.workload.has_waiting)


def recorder_for(model: Model, needs: Need, times: Floats, replications: int, patience: int) -> Recorder:
    """`times` are the same for all replications, or have a row for each."""
    windows, times = (times, np.zeros(times.shape[1])) if times.ndim == 2 else (np.zeros((0, 0)), times)
    lives = np.zeros(replications, LIFE)
    lives["time"] = math.nan
    ledger = ledger_of(model, needs)._replace(cancelled=cancellation_flag())
    columns, fates = (len(ledger.sheet), FATES) if keeps_ledger(model, needs) else (0, 0)
    return Recorder(
        points=points_for(needs, replications, len(times)),
        lives=lives,
        sheets=np.zeros((replications, len(times), columns)),
        totals=np.zeros((replications, len(times), fates)),
        ledger=ledger,
        running=scratch(fates),
        timesheet=scratch(1, TIMESHEET),
        times=times,
        windows=windows,
        state=scratch(1, _STATE),
        cycle_time=model.tick,
        is_continuous=model.is_continuous,
        patience=patience,
        flow_at_points=Need.FLOW in needs,
        work_to_points=Need.WORK in needs,
        work_to_failure=Need.WORK_TO_FAILURE in needs,
        runs_to_failure=Need.FAILURE in needs,
        ends_at_failure=ends_at_failure(model, needs),
    )
