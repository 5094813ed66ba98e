"""What an engine writes down about each replication.

An engine reports a replication as consecutive spans in which nothing changes. All the changes of one instant
come before the span that starts there, so their order does not matter and no outage has zero length.
"""

import math
import sys
from typing import NamedTuple

import numpy as np

from netsim.collectors.recording.time_points import TimePointTables, build_time_point_tables
from netsim.core.jit import Floats, Records, compilable, scratch, select
from netsim.core.jit.cancellation import cancellation_flag
from netsim.model.failures.maintenance_tables import CREW_STATS
from netsim.model.failures.sampler import end_of_instant
from netsim.model.model import Model, Requirement
from netsim.traffic.analytic import Bandwidth
from netsim.traffic.channels import build_channel_map
from netsim.traffic.counters import BINS, OUTCOMES, TrafficCounters, build_counters
from netsim.traffic.workload import BY_CYCLES

UNWANTED = -1  # in place of a turn of the meter
_NOBODY, _SEVERAL = -1, -2  # in place of the member that failed in an instant
_LATEST = sys.float_info.max

# `time` is infinite for a system that never fails, and NaN for a replication that was cut short.
FIRST_FAILURE = np.dtype(
    [("time", "f8"), ("work", "f8"), ("noise", "f8"), ("events_past_horizon", "f8"), ("critical_component", "i8")]
)
# Up to the time `calm`, a system that stays up has nothing to record.
_STATE = np.dtype(
    [
        (name, "f8")
        for name in ("now", "outages", "downtime", "ended", "work", "noise", "crew_busy_time", "next_record_time")
    ]
    + [
        (name, "i8")
        for name in ("row", "point", "events_past_horizon", "was_up", "samples", "is_read", "cycle", "has_traffic")
    ]
    + [("critical_component", "i8")]
)


@compilable
class Recorder(NamedTuple):
    points: TimePointTables
    first_failures: Records  # by replication: the first system failure
    counts: Floats  # by replication and time point: the ledger, which may have no columns
    totals: Floats  # likewise: the integrals of its first columns
    counters: TrafficCounters  # which the meter fills
    running: Floats  # the totals so far
    crew_stats: Records  # which the workshop fills
    times: Floats
    windows: Floats  # by replication: its own times, for long-run measures; else it has no columns
    state: Records
    cycle_time: float  # infinite unless cycles and failures share a clock
    is_continuous: bool  # each cycle is run once, at its start
    max_events: int  # the overtime allowed, which is the spans after the last time point
    bandwidth_at_points: bool
    work_to_points: bool
    work_to_failure: bool
    runs_to_failure: bool
    ends_at_failure: bool  # nothing that is measured can change after it

    def begin(self, row: int) -> None:
        state = self.state[0]
        state["now"] = state["outages"] = state["downtime"] = state["work"] = state["noise"] = 0.0
        state["ended"] = state["crew_busy_time"] = 0.0
        state["next_record_time"] = -math.inf
        state["row"], state["point"], state["events_past_horizon"], state["was_up"] = row, 0, 0, 1
        state["samples"], state["cycle"], state["has_traffic"], state["critical_component"] = 0, -1, 0, _NOBODY
        for column in range(len(self.running)):
            self.running[column] = 0.0
        for point in range(self.windows.shape[1]):
            self.times[point] = self.windows[row, point]

    def note_change(self, component: int, has_failed: bool) -> None:
        state = self.state[0]
        blamed = select(state["critical_component"] == _NOBODY, component, _SEVERAL)
        state["critical_component"] = select(has_failed, blamed, state["critical_component"])

    def is_before(self, time: float) -> bool:
        return end_of_instant(self.state[0]["now"]) < time

    def skip_span(self, next_change: float, up: bool) -> bool:
        """Pass over the span that starts now, if it is as uneventful as most are."""
        state = self.state[0]
        if (
            not up
            or next_change > state["next_record_time"]
            or state["events_past_horizon"] >= self.max_events
            or self.is_cancelled()
        ):
            return False
        state["crew_busy_time"] += self.crew_stats[0]["busy"] * (next_change - state["now"])
        state["now"], state["critical_component"] = next_change, _NOBODY
        state["samples"] += 1
        state["events_past_horizon"] += state["point"] == len(self.times)
        return True

    def plan_span(self, next_change: float, up: bool) -> tuple[float, int]:
        """When the span that starts now ends, and the turn at which to read the meter, if at all."""
        state = self.state[0]
        until, wanted = self.plan_cycle(next_change, up) if self.is_continuous else self.plan_sample(next_change, up)
        if not up and not wanted and self.ends_at_failure:
            until = math.inf
        state["is_read"] = wanted
        state["samples"] += 1
        return until, UNWANTED if not wanted else state["cycle"] if self.is_continuous else state["samples"]

    def plan_sample(self, next_change: float, up: bool) -> tuple[float, bool]:
        state = self.state[0]
        if not up:
            return next_change, False
        wanted = self.work_to_failure and state["outages"] == 0 and next_change < math.inf
        if state["point"] < len(self.times) and (self.windows.shape[1] == 0 or next_change > self.times[0]):
            wanted |= self.work_to_points or (
                self.bandwidth_at_points and end_of_instant(self.times[state["point"]]) < next_change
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
        for_points = state["point"] < len(self.times) and (self.bandwidth_at_points or self.work_to_points)
        if not for_points and not (self.work_to_failure and up and state["outages"] == 0 and next_change < math.inf):
            return next_change, False
        if cycle != state["cycle"] and not (up or state["has_traffic"]):
            return next_change, False
        if cycle != state["cycle"] and state["now"] <= end_of_instant(cycle * self.cycle_time):
            state["cycle"], state["has_traffic"] = cycle, up
        return min(next_change, (cycle + 1) * self.cycle_time), bool(cycle == state["cycle"])

    def current_cycle(self) -> int:
        return math.floor(end_of_instant(self.state[0]["now"]) / self.cycle_time)

    def record_span(self, until: float, up: bool, bandwidth: Bandwidth, connectivity: tuple[int, int]) -> bool:
        """Returns whether the replication is over."""
        if self.is_cancelled():
            return True
        state = self.state[0]
        life = self.first_failures[state["row"]]
        accepted, _, variance = bandwidth
        if state["was_up"] and not up:
            state["outages"] += 1
            if state["outages"] == 1:
                life["time"], life["work"], life["noise"] = state["now"], state["work"], state["noise"]
                life["critical_component"] = state["critical_component"]
        state["was_up"], state["critical_component"], crew_stats = up, _NOBODY, self.crew_stats[0]
        state["ended"] = state["downtime"] if up else state["ended"]

        while state["point"] < len(self.times) and end_of_instant(self.times[state["point"]]) < until:
            self.record_point(up, bandwidth, connectivity)
            state["point"] += 1

        if state["point"] == len(self.times):
            state["events_past_horizon"] += 1
            life["events_past_horizon"] = state["events_past_horizon"]
            if until == math.inf and state["outages"] == 0:
                life["time"] = math.inf
            if until == math.inf or state["outages"] > 0 or not self.runs_to_failure or self.is_cut_short():
                return True

        span = until - state["now"]
        state["downtime"] += 0.0 if up else span
        state["crew_busy_time"] += crew_stats["busy"] * span
        state["work"] += accepted * span
        state["noise"] += variance * span * span
        for column in range(len(self.running)):
            self.running[column] += self.reading(column) * span
        state["now"], state["next_record_time"] = until, self.calm_until() if up else -math.inf
        return False

    def record_point(self, up: bool, bandwidth: Bandwidth, connectivity: tuple[int, int]) -> None:
        state, crew_stats, points = self.state[0], self.crew_stats[0], self.points
        (accepted, issued, variance), at = bandwidth, (state["row"], state["point"])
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
            points.reach[at], points.pairs[at] = connectivity
        if len(points.crew_busy_time):
            points.crew_busy_time[at] = state["crew_busy_time"] + crew_stats["busy"] * span
            points.begun[at], points.waited[at] = crew_stats["begun"], crew_stats["waited"]
        for column in range(self.counts.shape[2]):
            self.counts[state["row"], state["point"], column] = self.reading(column)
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
        return float(self.counters.counts[column]) if self.state[0]["is_read"] else 0.0

    def is_cut_short(self) -> bool:
        return bool(self.state[0]["events_past_horizon"] > self.max_events) or self.is_cancelled()

    def is_cancelled(self) -> bool:
        """Return whether another thread has called the batch off."""
        return bool(self.counters.cancelled.words[0])


def ends_at_failure(model: Model, requirements: Requirement) -> bool:
    # Under load a failure can even raise the bandwidth, by ending a congestion.
    can_recover = model.faults.has_repairs or (
        Requirement.BANDWIDTH_FOR_CRITERION in requirements and model.method in BY_CYCLES
    )
    return not requirements & (Requirement.CONNECTIVITY | Requirement.HISTORY) and not (
        Requirement.AFTER_FIRST_FAILURE in requirements and can_recover
    )


def required_counters(model: Model, requirements: Requirement) -> TrafficCounters:
    """With the sections that the measures need."""
    return build_counters(
        bins=BINS if Requirement.LATENCIES in requirements else 0,
        channels=len(build_channel_map(model.network).channels) if Requirement.UTILISATION in requirements else 0,
        sources=model.network.count_terminals()[0] if Requirement.FULL_LOAD in requirements else 0,
    )


def keeps_counters(model: Model, requirements: Requirement) -> bool:
    return Requirement.CYCLES in requirements or (model.draws_requests and model.workload.has_waiting)


def build_recorder(
    model: Model, requirements: Requirement, times: Floats, replications: int, max_events: int
) -> Recorder:
    """`times` are the same for all replications, or have a row for each."""
    windows, times = (times, np.zeros(times.shape[1])) if times.ndim == 2 else (np.zeros((0, 0)), times)
    lives = np.zeros(replications, FIRST_FAILURE)
    lives["time"] = math.nan
    counters = required_counters(model, requirements)._replace(cancelled=cancellation_flag())
    columns, fates = (len(counters.counts), OUTCOMES) if keeps_counters(model, requirements) else (0, 0)
    return Recorder(
        points=build_time_point_tables(requirements, replications, len(times)),
        first_failures=lives,
        counts=np.zeros((replications, len(times), columns)),
        totals=np.zeros((replications, len(times), fates)),
        counters=counters,
        running=scratch(fates),
        crew_stats=scratch(1, CREW_STATS),
        times=times,
        windows=windows,
        state=scratch(1, _STATE),
        cycle_time=model.tick,
        is_continuous=model.is_continuous,
        max_events=max_events,
        bandwidth_at_points=Requirement.BANDWIDTH in requirements,
        work_to_points=Requirement.WORK in requirements,
        work_to_failure=Requirement.WORK_TO_FAILURE in requirements,
        runs_to_failure=Requirement.FAILURE in requirements,
        ends_at_failure=ends_at_failure(model, requirements),
    )
