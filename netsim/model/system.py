"""The machine as a whole: whether it is up, and what it delivers."""

from typing import Any, NamedTuple

import numpy as np

from netsim.indirect import address_of, caller, pinned, pointee
from netsim.jit import Ints, compilable, scratch
from netsim.model.bandwidth import NO_FLOW, Flow, Meter
from netsim.model.rules import Rule
from netsim.model.rules.groups import Groups
from netsim.model.vertices import Vertices


def _change(listener: Any, part: int, up: bool) -> None:
    pointee(listener).change(part, up)


def _holds(rule: Any) -> bool:
    return bool(pointee(rule).holds())


def _reset(meter: Any, key: int) -> None:
    pointee(meter).reset(key)


def _flow(meter: Any, turn: int, up: bool) -> Flow:
    flow: Flow = pointee(meter).flow(turn, up)
    return flow


def _census(groups: Any) -> tuple[int, int]:
    census: tuple[int, int] = pointee(groups).census()
    return census


_tell, _start = caller(_change), caller(_reset)
_ask_rule, _ask_meter, _ask_groups = caller(_holds), caller(_flow), caller(_census)


class _Listener(NamedTuple):
    """A rule, meter or census behind the addresses of its code. They are 0 if the case does not need it."""

    memory: Ints
    on_change: int = 0
    on_question: int = 0
    on_reset: int = 0


def _listener(own: object, *entries: Any) -> _Listener:
    if own is None:
        return _Listener(pinned(0))
    return _Listener(pinned(own), *(address_of(entry, own) for entry in (_change, *entries)))


@compilable
class System(NamedTuple):
    rule: _Listener
    meter: _Listener
    groups: _Listener
    vertices: Vertices
    uncovered: Ints  # one number: the uncovered failures that await repair

    def notice(self, part: int, up: bool, covered: bool, mode: int) -> None:
        """A part failed or was repaired. At a repair, `covered` and `mode` are those of the failure."""
        if not covered:
            self.uncovered[0] += -1 if up else 1
        first, stop = self.vertices.affected(part, mode)
        for entry in range(first, stop):
            change = self.vertices.vertex(entry), up
            if self.rule.on_change:
                _tell(self.rule.on_change, self.rule.memory, change)
            if self.meter.on_change:
                _tell(self.meter.on_change, self.meter.memory, change)
            if self.groups.on_change:
                _tell(self.groups.on_change, self.groups.memory, change)

    def is_up(self) -> bool:
        rule = self.rule
        return bool(self.uncovered[0] == 0) and (not rule.on_question or _ask_rule(rule.on_question, rule.memory, ()))

    def reset(self, key: int) -> None:
        if self.meter.on_reset:
            _start(self.meter.on_reset, self.meter.memory, (key,))

    def flow(self, turn: int, up: bool) -> Flow:
        meter = self.meter
        return _ask_meter(meter.on_question, meter.memory, (turn, up)) if meter.on_question else NO_FLOW

    def census(self) -> tuple[int, int]:
        groups = self.groups
        return _ask_groups(groups.on_question, groups.memory, ()) if groups.on_question else (0, 0)


def system_of(rule: Rule | None, meter: Meter | None, groups: Groups | None, vertices: Vertices) -> System:
    """It changes the tuples that it is given."""
    listeners = _listener(rule, _holds), _listener(meter, _flow, _reset), _listener(groups, _census)
    return System(*listeners, vertices, scratch(1, np.int64))
