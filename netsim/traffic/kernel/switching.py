"""This module moves the packets that have requested their outputs, for all links and memories at once.

`netsim.hardware.link` defines this behaviour as SimPy processes, which Numba cannot compile, so this is a second
copy of it. Routes, draws and counts are shared, and tests hold both to the same history.
"""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, Indices, Records, compilable, signed
from netsim.core.rng import child
from netsim.traffic.arbitration import CHANNEL_BITS, ENTERING, arbitration_priority
from netsim.traffic.channels import NOWHERE
from netsim.traffic.counters import TrafficCounters
from netsim.traffic.kernel.queues import NO_REQUEST, Queues

# `now` is what latencies are counted to, and `cycle_id` differs from cycle to cycle. Packets `in_flight` are in queues,
# and `lost` ones were when their part failed. The last packet to move has `reached` a channel.
STATE = np.dtype([(name, "i8") for name in ("key", "now", "cycle_id", "in_flight", "lost", "reached")])


@compilable
class Switching(NamedTuple):
    """This is the switch traversal of all routers, which moves the packets that won their outputs.

    A method that takes a `count` works on so many `heads`. If it returns a number, that is how many are left there.
    """

    queues: Queues
    paths: Records  # those of `Routing`
    up: Flags  # likewise
    first_target: int
    first_ejection_port: int
    counters: TrafficCounters
    heads: Indices  # the channels that take part in this step
    state: Records

    def advance(self, count: int, key: int) -> int:
        """Move the winners. One that meets a full queue moves as soon as that queue's first packet does."""
        queues, heads, cycle_id, left = self.queues, self.heads, self.state[0]["cycle_id"], 0
        for number in range(count):
            channel = signed(heads[number])
            path = self.paths[queues.at[channel]["path"]]
            wire = queues.at[path["stop"]]
            if wire["priority"] & CHANNEL_BITS == channel:
                wire["priority"] = NO_REQUEST
                if path["fault"] != NOWHERE:
                    wire["used"] = cycle_id
                    self.lose(channel)
                    self.forward_waiting(channel)
                    continue
                if path["exit"] == queues.front(channel)["target"]:
                    wire["used"], ejection_port = cycle_id, queues.at[self.first_ejection_port + path["exit"]]
                    if ejection_port["used"] != cycle_id:
                        ejection_port["priority"] = max(
                            ejection_port["priority"], arbitration_priority(channel, child(key, channel), ENTERING)
                        )
                elif wire["length"] >= queues.capacity:
                    wire["waiting"] = channel
                else:
                    self.forward(channel)
                    self.forward_waiting(channel)
                    continue
            heads[left], left = channel, left + 1
        return self.deliver(left)

    def deliver(self, count: int) -> int:
        """Deliver the packets that won their ejection ports, and keep in `heads` those that have not moved."""
        queues, heads, state, left = self.queues, self.heads, self.state[0], 0
        for number in range(count):
            channel = signed(heads[number])
            packet = queues.front(channel)
            if queues.at[channel]["path"] == NOWHERE:
                continue
            ejection_port = queues.at[self.first_ejection_port + packet["target"]]
            if ejection_port["priority"] & CHANNEL_BITS == channel:
                ejection_port["priority"], ejection_port["used"] = NO_REQUEST, state["cycle_id"]
                latency = state["now"] - packet["issue_cycle"]
                self.counters.count_delivery(packet["source"], self.first_ejection_port + packet["target"], latency)
                self.counters.count_move(channel, queues.at[channel]["path"])
                queues.release(channel)
                state["in_flight"] -= 1
                self.forward_waiting(channel)
        for number in range(count):
            channel = signed(heads[number])
            path = queues.at[channel]["path"]
            if path != NOWHERE:
                queues.at[self.paths[path]["stop"]]["waiting"] = NOWHERE
                heads[left], left = channel, left + 1
        return left

    def resolve_deadlock(self, count: int) -> None:
        """Let full queues that wait for each other in a loop all pass a packet on at once, so there is no deadlock."""
        at, cycle_id = self.queues.at, self.state[0]["cycle_id"]
        for number in range(count):
            start = channel = signed(self.heads[number])
            while channel != NOWHERE and at[channel]["path"] != NOWHERE and at[channel]["waiting"] == NOWHERE:
                at[channel]["waiting"], stop = start, self.paths[at[channel]["path"]]["stop"]  # it marks the walk
                channel = NOWHERE if at[stop]["used"] == cycle_id else stop
            while channel != NOWHERE and at[channel]["path"] != NOWHERE and at[channel]["waiting"] == start:
                stop = self.paths[at[channel]["path"]]["stop"]
                self.forward(channel)
                channel = stop
        for number in range(count):
            at[self.heads[number]]["waiting"] = NOWHERE

    def forward(self, channel: int) -> None:
        """Move the first packet of a queue to the queue at the end of its output path."""
        queues = self.queues
        path = queues.at[channel]["path"]
        stop = signed(self.paths[path]["stop"])
        queues.at[stop]["used"], self.state[0]["reached"] = self.state[0]["cycle_id"], stop
        queues.push(stop, queues.front(channel))
        queues.release(channel)
        self.counters.count_move(channel, path)

    def forward_waiting(self, channel: int) -> None:
        """Pass the room that was just made in a queue upstream, by moving each packet that waited for it."""
        while self.queues.at[channel]["waiting"] != NOWHERE:
            queue = self.queues.at[channel]
            channel, queue["waiting"] = signed(queue["waiting"]), NOWHERE
            self.forward(channel)

    def lose(self, channel: int) -> None:
        """Remove the first packet of a queue, and count it as lost to a fault."""
        self.counters.count_loss(self.up[self.first_target + self.queues.front(channel)["target"]])
        self.queues.release(channel)
        self.state[0]["in_flight"] -= 1
