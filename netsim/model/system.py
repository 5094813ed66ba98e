"""The machine as a whole: whether it is up, and what it delivers."""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Ints, compilable, indirect, keeps_lock, scratch
from netsim.model.structure_functions.min_bandwidth import Floor
from netsim.network.connectivity.components import Groups
from netsim.network.connectivity.structure_function import Rule
from netsim.network.failure_modes import Vertices
from netsim.traffic.analytic import Flow, Meter


@compilable
class System(NamedTuple):
    """Its first three fields are `indirect`, and only kernels can call them. A case has those that it needs."""

    rule: Rule
    meter: Meter
    groups: Groups
    has_rule: bool
    shares_meter: bool  # with the rule, which tells it of the changes
    vertices: Vertices
    uncovered: Ints  # one number: the uncovered failures that await repair

    @keeps_lock
    def notice(self, part: int, up: bool, covered: bool, mode: int) -> None:
        """A part failed or was repaired. At a repair, `covered` and `mode` are those of the failure."""
        if not covered:
            self.uncovered[0] += -1 if up else 1
        first, stop = self.vertices.affected(part, mode)
        for entry in range(first, stop):
            vertex = self.vertices.vertex(entry)
            self.rule.change(vertex, up)
            if not self.shares_meter:
                self.meter.change(vertex, up)
            self.groups.change(vertex, up)

    def is_up(self) -> bool:
        return bool(self.uncovered[0] == 0) and (not self.has_rule or self.rule.holds())

    def flow(self, turn: int, up: bool) -> Flow:
        return self.meter.flow(turn, up)

    def census(self) -> tuple[int, int]:
        return self.groups.census()


def system_of(rule: Rule | None, meter: Meter | None, groups: Groups | None, vertices: Vertices) -> System:
    """It changes the tuples that it is given."""
    return System(
        indirect(rule, Rule.change, Rule.holds),
        indirect(meter, Meter.reset, Meter.change, Meter.flow),
        indirect(groups, Groups.change, Groups.census),
        rule is not None,
        isinstance(rule, Floor) and rule.meter is meter,
        vertices,
        scratch(1, np.int64),
    )
