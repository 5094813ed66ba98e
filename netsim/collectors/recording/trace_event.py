"""The events of the SimPy engine, for a trace and for users' own measures."""

from collections.abc import Callable
from typing import NamedTuple


class TraceEvent(NamedTuple):
    """One event, for a trace. Only events of a request have the last three fields."""

    replication: int
    time: float
    event: str
    part: str | None = None
    cycle: int | None = None
    processor: int | None = None
    memory: int | None = None


Observer = Callable[[TraceEvent], None]
