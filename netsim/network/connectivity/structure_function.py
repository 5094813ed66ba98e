"""Criteria at work: `@compilable` tuples that are told of each failure and repair."""

from typing import Protocol

OPEN, HOLDS, FAILS = range(3)  # the verdict that a rule remembers


class Rule(Protocol):
    def change(self, part: int, up: bool) -> None: ...

    def holds(self) -> bool: ...

    def steps(self) -> int:
        """Roughly how many inner-loop steps a change and a verdict take."""
