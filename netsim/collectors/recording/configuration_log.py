"""This module notes which configurations some histories pass through, and for how long, without evaluating any."""

from typing import NamedTuple

import numpy as np

from netsim.collectors.recording.attribution import Attribution
from netsim.core.jit import Floats, Ints, Records, compilable, scratch
from netsim.core.rng import child

_CHANGE = np.dtype([("part", "u4"), ("mode", "u1"), ("up", "?")], align=True)
# `signature` is a hash of how many parts of each block are down in each mode, and the changes from `first` to `stop`
# led there. An interval has the `column` of the time point that follows it, and the points have the later columns.
_VISIT = np.dtype(
    [("signature", "i8"), ("weight", "f8"), ("loss", "f8"), ("first", "u4"), ("stop", "u4"), ("column", "u2")],
    align=True,
)
_STATE = np.dtype([(name, "i8") for name in ("first", "changes", "visits", "signature", "has_ended")])


@compilable
class ConfigurationLog(NamedTuple):
    """This log lists every change, and every visit of a working system to a configuration with faults.

    The `loss` of a visit is its likely loss, times its length if it is an interval. Its `weight` is the same with the
    importances in place of the attribution's weights. A full log goes on counting.
    """

    attribution: Attribution  # which is told the likely bandwidth, as a share of the fault-free one
    importances: Floats  # by stratum
    cap: float  # on the likely loss
    blocks: Ints  # by part: the label of the parts that can stand in for it
    points: int
    changes: Records
    visits: Records
    state: Records

    def begin(self, row: int) -> None:
        """Start another history. All of them add to one row of the attribution."""
        self.attribution.begin(0)
        self.state[0]["first"], self.state[0]["has_ended"] = self.state[0]["changes"], False

    def change(self, part: int, up: bool, mode: int) -> None:
        """List a failure or a repair, unless it is after the last time point."""
        state, term = self.state[0], child(self.blocks[part], mode)
        self.attribution.change(part, up, mode)
        if state["changes"] < len(self.changes):
            change = self.changes[state["changes"]]
            change["part"], change["mode"], change["up"] = part, mode, up
        state["changes"] += not state["has_ended"]
        state["signature"] += -term if up else term

    def record_interval(self, point: int, length: float, up: bool, accepted: float) -> None:
        """List an interval before a time point."""
        loss = min(self.attribution.total(self.attribution.weights), self.cap) if up else 1.0
        self.attribution.record_interval(point, length, up, 1 - loss)
        self.add_visit(point, up * length, loss)

    def record_point(self, point: int, up: bool) -> None:
        """List the configuration at a time point."""
        self.add_visit(self.points + point, up, min(self.attribution.total(self.attribution.weights), self.cap))
        self.state[0]["has_ended"] = point == self.points - 1

    def add_visit(self, column: int, length: float, loss: float) -> None:
        """List a visit to the present configuration, unless it has no weight."""
        state, weight = self.state[0], length * min(self.attribution.total(self.importances), self.cap)
        if weight > 0 and state["visits"] < len(self.visits):
            visit = self.visits[state["visits"]]
            visit["signature"], visit["first"], visit["stop"] = state["signature"], state["first"], state["changes"]
            visit["weight"], visit["loss"], visit["column"] = weight, length * loss, column
        state["visits"] += weight > 0

    def listed_visits(self) -> Records:
        """Return the visits of a log that is not full."""
        return self.visits[: self.state[0]["visits"]]

    def totals(self, field: str) -> Floats:
        """Return the total of a field of the visits up to each time point, and then at each."""
        visits = self.listed_visits()
        sums = np.bincount(visits["column"], visits[field], 2 * self.points)
        return np.append(sums[: self.points].cumsum(), sums[self.points :])

    @property
    def entries(self) -> int:
        """Return the capacity that the log needed for all that it was told."""
        return int(max(self.state[0]["changes"], self.state[0]["visits"]))


def build_configuration_log(
    attribution: Attribution, importances: Floats, cap: float, blocks: Ints, points: int, capacity: int
) -> ConfigurationLog:
    """Build an empty log with room for so many changes and so many visits."""
    changes, visits = np.empty(capacity, _CHANGE), np.empty(capacity, _VISIT)
    return ConfigurationLog(attribution, importances, cap, blocks, points, changes, visits, scratch(1, _STATE))
