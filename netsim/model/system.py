"""The machine as a whole: whether it is up, and what it delivers."""

from typing import NamedTuple

from netsim.jit import Ints, compilable
from netsim.model.bandwidth import NO_FLOW, Flow, Meter
from netsim.model.criteria import Rule
from netsim.model.tally import Tally


@compilable
class Absent(NamedTuple):
    """Takes the place of a rule, meter or tally that the case does not need."""

    unused: int = 0

    def change(self, part: int, up: bool) -> None:
        pass

    def holds(self) -> bool:
        return True

    def flow(self, key: int) -> Flow:
        return NO_FLOW

    def count_usable(self) -> int:
        return 0

    def steps(self) -> int:
        return 0


@compilable
class System(NamedTuple):
    rule: Rule
    meter: Meter
    reach: Tally | Absent  # the nodes joined to the root
    uncovered: Ints  # one number: the uncovered failures that await repair

    def notice(self, part: int, up: bool, covered: bool) -> None:
        """A part failed or was repaired. At a repair, `covered` is that of the failure."""
        if not covered:
            self.uncovered[0] += -1 if up else 1
        self.rule.change(part, up)
        self.meter.change(part, up)
        self.reach.change(part, up)

    def is_up(self) -> bool:
        return bool(self.uncovered[0] == 0) and self.rule.holds()
