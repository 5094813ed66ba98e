"""A rule over a few parts of a large network."""

from typing import NamedTuple

from netsim.core.jit import Indices, compilable
from netsim.network.connectivity.structure_function import StructureFunction


@compilable
class Restricted(NamedTuple):
    parts: Indices  # in order
    structure_function: StructureFunction  # it knows each part by its place in `parts`

    def change(self, part: int, up: bool) -> None:
        low, high = 0, len(self.parts) - 1
        while low < high:
            middle = (low + high) >> 1
            if self.parts[middle] < part:
                low = middle + 1
            else:
                high = middle
        if self.parts[low] == part:
            self.structure_function.change(low, up)

    def is_up(self) -> bool:
        return self.structure_function.is_up()

    def steps(self) -> int:
        return self.structure_function.steps() + 10
