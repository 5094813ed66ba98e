"""The machine as a whole: whether it is up, and what it delivers."""

from typing import NamedTuple

from netsim.jit import Ints, compilable
from netsim.model.bandwidth import NO_FLOW, Flow, Meter
from netsim.model.rules import Rule
from netsim.model.rules.groups import Groups
from netsim.model.vertices import Vertices


@compilable
class Absent(NamedTuple):
    """Takes the place of a rule, meter or census that the case does not need."""

    unused: int = 0

    def change(self, part: int, up: bool) -> None:
        pass

    def holds(self) -> bool:
        return True

    def reset(self, key: int) -> None:
        pass

    def flow(self, turn: int, up: bool) -> Flow:
        return NO_FLOW

    def census(self) -> tuple[int, int]:
        return 0, 0

    def steps(self) -> int:
        return 0


@compilable
class System(NamedTuple):
    rule: Rule
    meter: Meter
    groups: Groups | Absent
    vertices: Vertices
    uncovered: Ints  # one number: the uncovered failures that await repair

    def notice(self, part: int, up: bool, covered: bool, mode: int) -> None:
        """A part failed or was repaired. At a repair, `covered` and `mode` are those of the failure."""
        if not covered:
            self.uncovered[0] += -1 if up else 1
        first, stop = self.vertices.affected(part, mode)
        for entry in range(first, stop):
            vertex = self.vertices.vertex(entry)
            self.rule.change(vertex, up)
            self.meter.change(vertex, up)
            self.groups.change(vertex, up)

    def is_up(self) -> bool:
        return bool(self.uncovered[0] == 0) and self.rule.holds()
