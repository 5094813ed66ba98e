"""Criteria at work: `@compilable` tuples that are told of each failure and repair."""

from typing import Protocol

UNKNOWN, UP, DOWN = range(3)  # the verdict that a rule remembers


class StructureFunction(Protocol):
    def change(self, part: int, up: bool) -> None: ...

    def is_up(self) -> bool: ...

    def steps(self) -> int:
        """Roughly how many inner-loop steps a change and a verdict take."""
