"""One number of the results. Reading stored results needs no more of netsim than this."""

from typing import Any, NamedTuple

FORMAT = 1
ONLY_CASE = "default"  # the name of a case that `compare` does not name
BOTTLENECK = "bottleneck"  # as a detail


class Row(NamedTuple):
    case: str
    parameters: dict[str, Any]
    measure: str
    time: float | None
    level: float | None
    wrt: str | None = None
    value: float | None = None
    unit: str = ""
    stderr: float | None = None
    low: float | None = None
    high: float | None = None
    method: str = ""
    replications: int | None = None
    detail: str | None = None
    saturated: bool | None = None
    formula: str | None = None
