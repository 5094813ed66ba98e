"""This module locates errors and warnings in a file that is being read."""

from dataclasses import dataclass, field, replace

from netsim.core import limits
from netsim.core.errors import Origin, Problem, Refusal, refusal


@dataclass(eq=False)
class Source:
    """A source is a file that is being read, with the warnings about it so far."""

    origin: Origin
    warnings: list[Problem] = field(default_factory=list)

    def locate(self, line: int | None) -> Origin:
        """Return the origin of a line, or for None that of the whole file."""
        return replace(self.origin, line=line)

    def problem(self, line: int | None, cause: str) -> Problem:
        """Return a problem at a line, to be reported with others."""
        return Problem(self.locate(line), cause)

    def refusal(self, line: int | None, cause: str) -> Refusal:
        """Return the error to raise about a line."""
        return Refusal(self.problem(line, cause))

    def warn(self, line: int | None, cause: str) -> None:
        """Add a warning about a line."""
        self.warnings.append(self.problem(line, cause))

    def check_depth(self, line: int, depth: int) -> None:
        """Refuse nesting that passes the limit."""
        if depth > limits.NESTING:
            raise nesting_refusal(self.locate(line))


def nesting_refusal(origin: Origin) -> Refusal:
    """Return the error to raise about nesting that passes the limit."""
    return refusal(origin, f"nesting passes the limit of {limits.NESTING} levels")
