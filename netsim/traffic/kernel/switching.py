"""Moving the packets that have claimed their ways: the links and memories of `hardware.elements`, all at once."""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, Indices, Records, compilable, signed
from netsim.core.rng import child
from netsim.traffic.arbitration import ENTERING, PLACE_BITS, claim
from netsim.traffic.channels import NOWHERE
from netsim.traffic.counters import DEAD_TARGET, NO_ROUTE, Ledger
from netsim.traffic.kernel.queues import UNCLAIMED, Queues

# `now` is what latencies are counted to, and `stamp` differs from cycle to cycle. `held` packets are in queues, and
# `lost` ones were when their part failed. The last packet to move has `reached` a place.
STATE = np.dtype([(name, "i8") for name in ("key", "now", "stamp", "held", "lost", "reached")])


@compilable
class Switching(NamedTuple):
    """A method that takes a `count` works on so many `heads`, and returns how many are left there."""

    queues: Queues
    ways: Records  # those of `Routing`
    up: Flags  # likewise
    first_target: int
    first_door: int
    ledger: Ledger
    heads: Indices  # the places that take part in this step
    state: Records

    def advance(self, count: int, key: int) -> int:
        """Move the winners. One that meets a full queue moves as soon as that queue's first packet does."""
        queues, heads, stamp, left = self.queues, self.heads, self.state[0]["stamp"], 0
        for number in range(count):
            place = signed(heads[number])
            way = self.ways[queues.at[place]["way"]]
            wire = queues.at[way["stop"]]
            if wire["claim"] & PLACE_BITS == place:
                wire["claim"] = UNCLAIMED
                if way["fault"] != NOWHERE:
                    wire["used"] = stamp
                    self.lose(place)
                    self.fill(place)
                    continue
                if way["exit"] == queues.front(place)["target"]:
                    wire["used"], door = stamp, queues.at[self.first_door + way["exit"]]
                    if door["used"] != stamp:
                        door["claim"] = max(door["claim"], claim(place, child(key, place), ENTERING))
                elif wire["length"] >= queues.capacity:
                    wire["waiting"] = place
                else:
                    self.forward(place)
                    self.fill(place)
                    continue
            heads[left], left = place, left + 1
        return self.deliver(left)

    def deliver(self, count: int) -> int:
        queues, heads, state, left = self.queues, self.heads, self.state[0], 0
        for number in range(count):
            place = signed(heads[number])
            packet = queues.front(place)
            if queues.at[place]["way"] == NOWHERE:
                continue
            door = queues.at[self.first_door + packet["target"]]
            if door["claim"] & PLACE_BITS == place:
                door["claim"], door["used"] = UNCLAIMED, state["stamp"]
                latency = max(state["now"] - packet["born"], 1)
                self.ledger.book_delivery(packet["source"], self.first_door + packet["target"], latency)
                self.ledger.book_move(place, queues.at[place]["way"])
                queues.release(place)
                state["held"] -= 1
                self.fill(place)
        for number in range(count):
            place = signed(heads[number])
            way = queues.at[place]["way"]
            if way != NOWHERE:
                queues.at[self.ways[way]["stop"]]["waiting"] = NOWHERE
                heads[left], left = place, left + 1
        return left

    def turn_loops(self, count: int) -> None:
        """Full queues that wait for each other in a loop all pass a packet on at once, so there is no deadlock."""
        at, stamp = self.queues.at, self.state[0]["stamp"]
        for number in range(count):
            start = place = signed(self.heads[number])
            while place != NOWHERE and at[place]["way"] != NOWHERE and at[place]["waiting"] == NOWHERE:
                at[place]["waiting"], stop = start, self.ways[at[place]["way"]]["stop"]  # it marks the walk
                place = NOWHERE if at[stop]["used"] == stamp else stop
            while place != NOWHERE and at[place]["way"] != NOWHERE and at[place]["waiting"] == start:
                stop = self.ways[at[place]["way"]]["stop"]
                self.forward(place)
                place = stop
        for number in range(count):
            at[self.heads[number]]["waiting"] = NOWHERE

    def forward(self, place: int) -> None:
        queues = self.queues
        way = queues.at[place]["way"]
        stop = signed(self.ways[way]["stop"])
        queues.at[stop]["used"], self.state[0]["reached"] = self.state[0]["stamp"], stop
        queues.push(stop, queues.front(place))
        queues.release(place)
        self.ledger.book_move(place, way)

    def fill(self, place: int) -> None:
        """Pass the room that was just made in a queue back up the line."""
        while self.queues.at[place]["waiting"] != NOWHERE:
            queue = self.queues.at[place]
            place, queue["waiting"] = signed(queue["waiting"]), NOWHERE
            self.forward(place)

    def lose(self, place: int) -> None:
        is_alive = self.up[self.first_target + self.queues.front(place)["target"]]
        self.ledger.sheet[NO_ROUTE if is_alive else DEAD_TARGET] += 1
        self.queues.release(place)
        self.state[0]["held"] -= 1
