"""This module holds the section `events`, which scripts failures and repairs at given times."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from pydantic import model_validator

from netsim.core.input.fields import Names, Section, Time
from netsim.core.jit import Records
from netsim.network.base import Network

# `forced_down` marks a failure that the script itself will repair; `event` is the index in the scenario's list.
SCRIPT = np.dtype([("time", "f8"), ("component", "i8"), ("event", "i8"), ("up", "?"), ("forced_down", "?")], align=True)


class ScriptedEvent(Section):
    """A scripted event fails some parts and repairs others at one time."""

    time: Time
    fail: Names = []  # noqa: RUF012
    repair: Names = []  # noqa: RUF012

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if not self.fail and not self.repair:
            raise ValueError("needs `fail` or `repair`, with the parts' names")
        return self


def build_script(network: Network, events: Sequence[ScriptedEvent]) -> Records:
    """Build a `SCRIPT` record for each part of each event, in order of time.

    The field `component` holds the number of the part, until `build_fault_model` has numbered the components.
    """
    chunks = [np.zeros(0, SCRIPT)]
    for number, event in enumerate(events):
        for up, names in ((False, event.fail), (True, event.repair)):
            parts = network.select(*names)
            chunk = np.zeros(len(parts), SCRIPT)
            chunk["time"], chunk["component"], chunk["event"], chunk["up"] = event.time, parts, number, up
            chunks.append(chunk)
    script = np.concatenate(chunks, dtype=SCRIPT)
    script = script[np.lexsort((script["time"], script["component"]))]
    script["forced_down"][:-1] = (np.diff(script["component"]) == 0) & ~script["up"][:-1] & script["up"][1:]
    return script[np.argsort(script["time"], kind="stable")]
