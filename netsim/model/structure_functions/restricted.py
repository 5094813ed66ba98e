"""A rule over a few parts of a large network."""

from typing import NamedTuple

from netsim.core.jit import Indices, compilable
from netsim.network.connectivity.structure_function import Rule


@compilable
class Only(NamedTuple):
    parts: Indices  # in order
    rule: Rule  # it knows each part by its place in `parts`

    def change(self, part: int, up: bool) -> None:
        low, high = 0, len(self.parts) - 1
        while low < high:
            middle = (low + high) >> 1
            if self.parts[middle] < part:
                low = middle + 1
            else:
                high = middle
        if self.parts[low] == part:
            self.rule.change(low, up)

    def holds(self) -> bool:
        return self.rule.holds()

    def steps(self) -> int:
        return self.rule.steps() + 10
