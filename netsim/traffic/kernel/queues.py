"""This module keeps the queues of all channels, and the packets in them."""

from typing import Any, NamedTuple

import numpy as np

from netsim.core.errors import check_table_size
from netsim.core.jit import Indices, Ints, Records, compilable, highest_bit
from netsim.traffic.arbitration import CHANNEL_BITS
from netsim.traffic.channels import NOWHERE

NO_REQUEST = CHANNEL_BITS  # below any priority, and from no channel
# `path` is where the first packet wants to go, until it has gone. As a wire or an ejection port, a channel has the
# highest `priority` that requested it, the queue that is `waiting` for room in it, and the last cycle it was `used`.
_QUEUE = np.dtype(
    [("head", "i4"), ("length", "i4"), ("path", "i4"), ("waiting", "i4"), ("priority", "i8"), ("used", "i8")]
)
PACKET = np.dtype([("target", "i4"), ("source", "i4"), ("issue_cycle", "i8")])


@compilable
class Queues(NamedTuple):
    """Each channel has a first-in, first-out queue, which is a ring buffer."""

    at: Records  # by channel
    packets: Records  # a ring for each channel, slot by slot, so that short queues lie close together
    ring: int  # its size, a power of two
    capacity: int
    occupied: Ints  # a bit for each channel

    def front(self, channel: int) -> Any:
        """Return the first packet of a queue."""
        return self.packets[self.at[channel]["head"] * len(self.at) + channel]

    def push(self, channel: int, packet: Any) -> None:
        """Append a copy of a packet to a queue."""
        queue = self.at[channel]
        self.packets[((queue["head"] + queue["length"]) & (self.ring - 1)) * len(self.at) + channel] = packet
        queue["length"] += 1
        self.occupied[channel >> 6] |= 1 << (channel & 63)

    def release(self, channel: int) -> None:
        """Remove the first packet."""
        queue = self.at[channel]
        queue["length"] -= 1
        queue["head"], queue["path"] = (queue["head"] + 1) & (self.ring - 1) * (queue["length"] > 0), NOWHERE
        self.occupied[channel >> 6] ^= (queue["length"] == 0) << (channel & 63)

    def drain(self, channel: int) -> int:
        """Remove all packets from a queue, and return their number."""
        length: int = self.at[channel]["length"]
        self.at[channel]["length"], self.at[channel]["path"] = 0, NOWHERE
        self.occupied[channel >> 6] &= ~(1 << (channel & 63))
        return length

    def list_occupied(self, channels: Indices) -> int:
        """Write the channels that hold packets into an array, in order, and return their number."""
        count = 0
        for word in range(len(self.occupied)):
            bits = self.occupied[word]
            while bits:
                channels[count], count = 64 * word + highest_bit(bits & -bits), count + 1
                bits &= bits - 1
        return count


def build_queues(channels: int, buffers: int, has_loops: bool) -> Queues:
    """Build empty queues. With `has_loops` they have room for one more packet.

    While a loop of full queues moves on, one of them holds that extra packet.
    """
    capacity = max(buffers, 1)
    ring = 1 << (capacity + has_loops - 1).bit_length()
    check_table_size(channels * ring * PACKET.itemsize if buffers else 0, "the packets in its buffers")
    at = np.zeros(channels, _QUEUE)
    at["path"], at["waiting"], at["priority"] = NOWHERE, NOWHERE, NO_REQUEST
    return Queues(at, np.empty(channels * ring, PACKET), ring, capacity, np.zeros((channels + 63) // 64, np.int64))
