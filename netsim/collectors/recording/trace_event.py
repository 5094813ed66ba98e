"""The SimPy engine reports its events in this form, for a trace and for users' own measures."""

from collections.abc import Callable
from typing import NamedTuple


class TraceEvent(NamedTuple):
    """A trace event is one thing that happens in a replication. Only a request's events have the last three fields."""

    replication: int
    time: float
    event: str
    part: str | None = None
    cycle: int | None = None
    processor: int | None = None
    memory: int | None = None


Observer = Callable[[TraceEvent], None]
