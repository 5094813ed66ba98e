"""The queues of all places, and the packets in them."""

from typing import Any, NamedTuple

import numpy as np

from netsim.core.errors import check_table
from netsim.core.jit import Indices, Ints, Records, compilable, highest_bit
from netsim.traffic.arbitration import PLACE_BITS
from netsim.traffic.channels import NOWHERE

UNCLAIMED = PLACE_BITS  # below any claim, and from no place
# `way` is where the first packet wants to go, until it has gone. As a wire or a door, a place has the best `claim`
# on it so far, the queue that is `waiting` for room behind it, and the last cycle in which it was `used`.
_QUEUE = np.dtype([("head", "i4"), ("length", "i4"), ("way", "i4"), ("waiting", "i4"), ("claim", "i8"), ("used", "i8")])
PACKET = np.dtype([("target", "i4"), ("source", "i4"), ("born", "i8")])


@compilable
class Queues(NamedTuple):
    at: Records  # by place
    packets: Records  # a ring for each place, slot by slot, so that short queues lie close together
    ring: int  # its size, a power of two
    capacity: int
    occupied: Ints  # a bit for each place

    def front(self, place: int) -> Any:
        return self.packets[self.at[place]["head"] * len(self.at) + place]

    def push(self, place: int, packet: Any) -> None:
        queue = self.at[place]
        self.packets[((queue["head"] + queue["length"]) & (self.ring - 1)) * len(self.at) + place] = packet
        queue["length"] += 1
        self.occupied[place >> 6] |= 1 << (place & 63)

    def release(self, place: int) -> None:
        """Remove the first packet."""
        queue = self.at[place]
        queue["length"] -= 1
        queue["head"], queue["way"] = (queue["head"] + 1) & (self.ring - 1) * (queue["length"] > 0), NOWHERE
        self.occupied[place >> 6] ^= (queue["length"] == 0) << (place & 63)

    def drain(self, place: int) -> int:
        """Remove all its packets, and return their number."""
        length: int = self.at[place]["length"]
        self.at[place]["length"], self.at[place]["way"] = 0, NOWHERE
        self.occupied[place >> 6] &= ~(1 << (place & 63))
        return length

    def list_occupied(self, places: Indices) -> int:
        """Returns how many there are."""
        count = 0
        for word in range(len(self.occupied)):
            bits = self.occupied[word]
            while bits:
                places[count], count = 64 * word + highest_bit(bits & -bits), count + 1
                bits &= bits - 1
        return count


def queues_for(places: int, buffers: int, has_loops: bool) -> Queues:
    """While a loop of full queues turns, one of them holds an extra packet."""
    capacity = max(buffers, 1)
    ring = 1 << (capacity + has_loops - 1).bit_length()
    check_table(places * ring * PACKET.itemsize if buffers else 0, "the packets in its buffers")
    at = np.zeros(places, _QUEUE)
    at["way"], at["waiting"], at["claim"] = NOWHERE, NOWHERE, UNCLAIMED
    return Queues(at, np.empty(places * ring, PACKET), ring, capacity, np.zeros((places + 63) // 64, np.int64))
