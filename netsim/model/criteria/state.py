"""What a user's own code sees of the machine."""

import functools
from dataclasses import dataclass, field

from netsim.network.base import Network
from netsim.network.messages import no_such_part


@dataclass(frozen=True)
class State:
    """The parts that are down at some moment. A switch that is stuck counts as down."""

    failed: frozenset[str]
    _network: Network = field(repr=False)

    def working(self, parts: str) -> int:
        """How many parts of a kind, name or pattern work, whether or not they can be reached."""
        names = select_names(self._network, parts)
        return len(names) - len(names & self.failed)


@functools.lru_cache(maxsize=4_096)
def select_names(network: Network, parts: str) -> frozenset[str]:
    if not len(chosen := network.select(parts)):
        raise ValueError(no_such_part(parts, network))
    return frozenset(map(network.name, chosen.tolist()))
