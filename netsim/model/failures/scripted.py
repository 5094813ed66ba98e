"""`events`: failures and repairs at given times."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from pydantic import model_validator

from netsim.core.input.fields import Names, Section, Time
from netsim.core.jit import Records
from netsim.network.base import Network

# `held` marks a failure that the script itself will repair; `event` is the place in the scenario's list.
SCRIPT = np.dtype([("time", "f8"), ("component", "i8"), ("event", "i8"), ("up", "?"), ("forced_down", "?")], align=True)


class ScriptedEvent(Section):
    time: Time
    fail: Names = []  # noqa: RUF012
    repair: Names = []  # noqa: RUF012

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if not self.fail and not self.repair:
            raise ValueError("needs `fail` or `repair`, with the parts' names")
        return self


def build_script(network: Network, events: Sequence[ScriptedEvent]) -> Records:
    """The events part by part and in order of time, with part numbers for members."""
    pieces = [np.zeros(0, SCRIPT)]
    for number, event in enumerate(events):
        for up, names in ((False, event.fail), (True, event.repair)):
            parts = network.select(*names)
            piece = np.zeros(len(parts), SCRIPT)
            piece["time"], piece["component"], piece["event"], piece["up"] = event.time, parts, number, up
            pieces.append(piece)
    script = np.concatenate(pieces, dtype=SCRIPT)
    script = script[np.lexsort((script["time"], script["component"]))]
    script["forced_down"][:-1] = (np.diff(script["component"]) == 0) & ~script["up"][:-1] & script["up"][1:]
    return script[np.argsort(script["time"], kind="stable")]
