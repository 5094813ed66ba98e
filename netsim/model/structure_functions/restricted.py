"""This module lets a structure function of a few parts serve in a large network."""

from typing import NamedTuple

from netsim.core.jit import Indices, compilable
from netsim.network.connectivity.structure_function import StructureFunction


@compilable
class Restricted(NamedTuple):
    """A restricted structure function depends only on the listed parts, and ignores all others."""

    parts: Indices  # in order
    structure_function: StructureFunction  # it knows each part by its index in `parts`

    def change(self, vertex: int, up: bool) -> None:
        """Pass a change on if a binary search finds the vertex in the list."""
        low, high = 0, len(self.parts) - 1
        while low < high:
            middle = (low + high) >> 1
            if self.parts[middle] < vertex:
                low = middle + 1
            else:
                high = middle
        if self.parts[low] == vertex:
            self.structure_function.change(low, up)

    def is_up(self) -> bool:
        """Return whether the inner structure function is up."""
        return self.structure_function.is_up()

    def steps(self) -> int:
        """Return the rough cost of the inner structure function and the search, in inner-loop steps."""
        return self.structure_function.steps() + 10
