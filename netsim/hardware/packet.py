"""A request travels as one packet."""

from typing import NamedTuple


class Packet(NamedTuple):
    """A packet is a request from a processor to a memory, or from one node to another."""

    source: int
    target: int
    issue_cycle: int  # of its first attempt


class OutputPath(NamedTuple):
    """An output path is the wires from an output port to the next buffer or memory. See `Routing.paths`."""

    start: int  # a channel
    stop: int  # the last channel, or the failed one that cuts the path short
    fault: int  # the vertex that loses what is sent this way, if any
    exit: int  # the target at its end, if any
