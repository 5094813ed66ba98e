"""Bandwidth from request cycles: which cycles an engine runs when it is asked."""

from typing import NamedTuple, Protocol

import numpy as np

from netsim.core.jit import Records, compilable, inlined
from netsim.traffic.analytic import Flow
from netsim.traffic.counters import ACCEPTED, IN_FAILED_PART, IN_FLIGHT, ISSUED, SYSTEM_DOWN, Ledger

_BATCHES = 32
_STATE = np.dtype([("last", "i8"), ("next", "i8")])  # the cycle in the ledger, and the one that traffic is ready for


class Carrier(Protocol):
    """The network with the requests in it. Each engine has its own, and for one key they do the same."""

    def reset(self, key: int) -> None:
        """Start a replication, whose traffic has this random stream."""

    def change(self, part: int, up: bool) -> None: ...

    def restart(self, cycle: int) -> tuple[int, int]:
        """Empty the network. Returns the packets that were in it, and those lost since the last cycle."""

    def sample(self, turn: int, first: int, warmup: int, cycles: int) -> Flow:
        """As `run_cycles` does."""


class Clocked(Protocol):
    def accounts(self) -> Ledger: ...

    def run_cycle(self, turn: int, cycle: int) -> None:
        """The two numbers choose the random stream."""


@inlined
def run_cycles(carrier: Clocked, turn: int, first: int, warmup: int, cycles: int) -> Flow:
    """Leaves the means per counted cycle in the ledger.

    Cycles may depend on each other, so the variance is from the means of batches. The added 1 keeps a sample
    of equal counts from looking exact.
    """
    ledger = carrier.accounts()
    sheet, batches = ledger.sheet, min(cycles, _BATCHES)
    squares, before, done, batch = 0.0, 0.0, 0, 1
    for counted in range(1 - warmup, cycles + 1):
        if ledger.cancelled.words[0]:
            break
        if counted == 1:
            ledger.clear()
        carrier.run_cycle(turn, first + warmup + counted - 1)
        if counted * batches >= batch * cycles:
            squares += (sheet[ACCEPTED] - before) ** 2 / (counted - done)
            before, done, batch = sheet[ACCEPTED], counted, batch + 1
    scatter = squares - before * before / cycles + 1
    for column in range(len(sheet)):
        sheet[column] /= cycles
    return sheet[ACCEPTED], sheet[ISSUED], scatter / (cycles * (batches - 1)) if cycles > 1 else 0.0


@compilable
class Gauge(NamedTuple):
    """A meter that takes a fresh sample at each turn, or that runs the cycle with the turn's number."""

    carrier: Carrier
    ledger: Ledger  # which it fills
    warmup: int
    cycles: int
    is_continuous: bool
    state: Records

    def reset(self, key: int) -> None:
        self.carrier.reset(key)
        self.state[0]["last"] = self.state[0]["next"] = -1

    def change(self, part: int, up: bool) -> None:
        self.carrier.change(part, up)

    def flow(self, turn: int, up: bool) -> Flow:
        state, sheet = self.state[0], self.ledger.sheet
        if self.is_continuous and turn == state["last"]:
            return sheet[ACCEPTED], sheet[ISSUED], 0.0
        state["last"], first = turn, turn if self.is_continuous else 0
        if not (up and self.is_continuous and turn == state["next"]):
            held, lost = self.carrier.restart(first)
            if not up:
                self.ledger.clear()
                sheet[SYSTEM_DOWN], sheet[IN_FAILED_PART], sheet[IN_FLIGHT] = held, lost, held + lost
                return 0.0, 0.0, 0.0
        state["next"] = turn + 1
        return self.carrier.sample(turn, first, self.warmup, self.cycles)


def gauge_for(carrier: Carrier, ledger: Ledger, warmup: int, cycles: int, is_continuous: bool) -> Gauge:
    return Gauge(carrier, ledger, warmup, cycles, is_continuous, np.zeros(1, _STATE))
