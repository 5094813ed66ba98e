"""Saying where in a user's file something is wrong."""

from dataclasses import dataclass, field, replace

from netsim.core import limits
from netsim.core.errors import Origin, Problem, Refusal, refusal


@dataclass(eq=False)
class Source:
    """A source is a file that is being read, with the warnings about it so far."""

    origin: Origin
    warnings: list[Problem] = field(default_factory=list)

    def at(self, line: int | None) -> Origin:
        """Return the place of a line, or with none that of the whole file."""
        return replace(self.origin, line=line)

    def broken(self, line: int | None, cause: str) -> Refusal:
        """Return the error to raise about a line."""
        return refusal(self.at(line), cause)

    def warn(self, line: int | None, cause: str) -> None:
        """Add a warning about a line."""
        self.warnings.append(Problem(self.at(line), cause))

    def check_depth(self, line: int, depth: int) -> None:
        """Refuse nesting that passes the limit."""
        if depth > limits.NESTING:
            raise self.broken(line, f"nesting passes the limit of {limits.NESTING} levels")
