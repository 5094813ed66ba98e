"""Which memories each part of a switched network reaches."""

from typing import NamedTuple

import numpy as np

from netsim import limits
from netsim.errors import TooHard
from netsim.jit import Flags, Ints, compilable
from netsim.model.network import SwitchedNetwork, Wiring


@compilable
class Routes(NamedTuple):
    wiring: Wiring
    up: Flags
    reach: Ints  # a row for each part; memory m is bit m % 64 of word m // 64

    def retrace(self) -> None:
        """Bring `reach` up to date with `up`."""
        wiring, reach = self.wiring, self.reach
        parts, words = reach.shape
        for part in range(parts - 1, -1, -1):
            for word in range(words):
                reach[part, word] = 0
            if self.up[part]:
                memory = part - (parts - wiring.memories)
                if memory >= 0:
                    reach[part, memory >> 6] = 1 << (memory & 63)
                for output in range(wiring.outputs[part]):
                    successor = wiring.successors[wiring.first[part] + output]
                    for word in range(words):
                        reach[part, word] |= reach[successor, word]

    def reaches(self, part: int, memory: int) -> bool:
        return bool(self.reach[part, memory >> 6] >> (memory & 63) & 1)

    def reaches_any(self, part: int) -> bool:
        for word in range(self.reach.shape[1]):  # noqa: SIM110
            if self.reach[part, word]:
                return True
        return False


def reach_words(network: SwitchedNetwork) -> int:
    words = (network.memories + 63) // 64
    if (size := 8 * words * network.size) > limits.REACH_BYTES:
        raise TooHard(
            f"needs a table of which part reaches which memory, and for this network that takes "
            f"{size / 1e6:,.0f} MB, which passes the limit of {limits.REACH_BYTES / 1e6:,.0f} MB"
        )
    return words


def routes_of(network: SwitchedNetwork, up: Flags, words: int) -> Routes:
    return Routes(network.wiring, up.copy(), np.zeros((network.size, words), np.int64))
