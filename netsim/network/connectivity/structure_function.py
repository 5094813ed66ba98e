"""A structure function says whether the system is up, given which of its parts are (Barlow and Proschan 1975)."""

from typing import Protocol

UNKNOWN, UP, DOWN = range(3)  # the system state that a structure function remembers


class StructureFunction(Protocol):
    """A structure function is a `@compilable` tuple that is told of each failure and repair."""

    def change(self, vertex: int, up: bool) -> None:
        """Note that a vertex is now up or down. In most networks each part is one vertex."""

    def is_up(self) -> bool:
        """Return whether the system is up."""

    def steps(self) -> int:
        """Return roughly how many inner-loop steps a change and an evaluation take."""
