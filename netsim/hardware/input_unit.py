"""An input unit holds the packets that wait at one input of a switching element, or at a processor."""

from collections import deque
from typing import TYPE_CHECKING

import simpy

from netsim.hardware.packet import OutputPath, Packet
from netsim.traffic.arbitration import ENTERING, SWITCHING, rank_at_full_buffer
from netsim.traffic.channels import NOWHERE

if TYPE_CHECKING:
    from netsim.hardware.network import SimpyNetwork


class InputUnit:
    """An input unit is a first-in, first-out buffer, with the route of its first packet."""

    def __init__(self, network: "SimpyNetwork", channel: int) -> None:
        self.network, self.channel = network, channel
        self.packets: deque[Packet] = deque()
        self.path: OutputPath | None = None  # where the first packet wants to go, until it has gone
        self._room: simpy.Event | None = None  # what the link into this buffer waits for

    @property
    def head(self) -> Packet:
        """Return the first packet."""
        return self.packets[0]

    @property
    def is_full(self) -> bool:
        """Return whether the buffer has no room. An input with no buffer still latches one packet."""
        return len(self.packets) >= self.network.capacity

    @property
    def is_blocked(self) -> bool:
        """Return whether the first packet has been routed, and has not moved."""
        return self.path is not None

    def push(self, packet: Packet) -> None:
        """Add a packet at the tail."""
        self.packets.append(packet)
        self.network.occupied[self.channel] = self

    def pop(self) -> Packet:
        """Remove the first packet. Its room can be filled in the same cycle."""
        packet, self.path = self.packets.popleft(), None
        if not self.packets:
            del self.network.occupied[self.channel]
        self.end_wait(has_room=True)
        return packet

    def wait_for_room(self) -> simpy.Event:
        """Return an event whose value is whether a packet leaves this buffer in the current round."""
        self._room = self.network.env.event()
        return self._room

    def end_wait(self, has_room: bool) -> None:
        """Tell the link that waits for room, if one does, whether there is any."""
        if self._room:
            self._room.succeed(has_room)
            self._room = None

    def route(self) -> None:
        """Choose an output for the first packet, which is lost if none leads to its target."""
        kernels = self.network.kernels
        self.path = kernels.route(self.channel, self.head.target)
        if not self.path:
            self.network.monitor.lose(self.pop(), kernels.router(self.channel))

    def try_auxiliary_link(self) -> None:
        """Route a blocked packet over the auxiliary link, if that is free and leads to its target."""
        path = self.network.kernels.detour(self.channel, self.head.target)
        if path and (link := self.network.links[path.stop]).arbiter.is_free and not link.receiver.is_full:
            self.path = path

    def request_output(self) -> None:
        """Ask for the link that the first packet is routed to."""
        network, path, rank = self.network, self.path, ENTERING
        assert path
        link = network.links[path.stop]
        if network.channel_map.is_direct and link.receiver.is_full:
            is_leaving = path.exit == self.head.target or path.fault != NOWHERE
            rank = rank_at_full_buffer(is_leaving, network.channel_map.is_local(self.channel))
        link.arbiter.request(self, network.kernels.draw_priority(self.channel, SWITCHING, rank))
