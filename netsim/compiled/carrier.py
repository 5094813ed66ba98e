"""`Cycles` behind the addresses of its code, which is too large to be compiled into each of its callers."""

from typing import Any, NamedTuple

from netsim.compiled.cycles import Cycles, cycles_for
from netsim.indirect import Pinned, address_of, caller, pinned, pointee
from netsim.jit import compilable, inlined
from netsim.model.bandwidth import Flow
from netsim.model.workload import Workload
from netsim.traffic.gauge import run_cycles
from netsim.traffic.ledger import Ledger
from netsim.traffic.sources import Sources

_run_cycles = inlined(run_cycles)


def _reset(cycles: Any, key: int) -> None:
    pointee(cycles).reset(key)


def _change(cycles: Any, part: int, up: bool) -> None:
    pointee(cycles).change(part, up)


def _restart(cycles: Any, cycle: int) -> tuple[int, int]:
    own: Cycles = pointee(cycles)
    return own.restart(cycle)


def _sample(cycles: Any, turn: int, first: int, warmup: int, counted: int) -> Flow:
    return _run_cycles(pointee(cycles), turn, first, warmup, counted)


_call_reset, _call_change = caller(_reset), caller(_change)
_call_restart, _call_sample = caller(_restart), caller(_sample)


@compilable
class CompiledCarrier(NamedTuple):
    memory: Pinned
    on_reset: int
    on_change: int
    on_restart: int
    on_sample: int

    def reset(self, key: int) -> None:
        _call_reset(self.on_reset, self.memory, (key,))

    def change(self, part: int, up: bool) -> None:
        _call_change(self.on_change, self.memory, (part, up))

    def restart(self, cycle: int) -> tuple[int, int]:
        return _call_restart(self.on_restart, self.memory, (cycle,))

    def sample(self, turn: int, first: int, warmup: int, cycles: int) -> Flow:
        return _call_sample(self.on_sample, self.memory, (turn, first, warmup, cycles))


def carrier_for(sources: Sources, ledger: Ledger, workload: Workload) -> CompiledCarrier:
    cycles = cycles_for(sources, ledger, workload)
    return CompiledCarrier(
        pinned(cycles), *(address_of(entry, cycles) for entry in (_reset, _change, _restart, _sample))
    )
