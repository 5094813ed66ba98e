"""This module defines the classic networks that have several paths between a processor and a memory."""

from functools import partial
from typing import Literal

from netsim.core.input.fields import Count
from netsim.core.jit import Ints
from netsim.network.topologies.banyans import PowerOfTwo, baseline_stages
from netsim.network.topologies.multistage import Multistage, Stage
from netsim.network.wiring import AT_RANDOM


class Benes(Multistage):
    """The Benes network (Benes 1965) is a baseline network and its mirror image, which share their middle stage."""

    type: Literal["benes"]
    size: PowerOfTwo

    def list_stages(self) -> list[Stage]:
        """Return 2 log₂ N − 1 stages, each of which chooses at random among the outputs that reach the memory."""

        def shuffled(block: int, lines: Ints) -> Ints:
            return (lines - lines % block) // 2 + lines % (block // 2)

        blocks = (2**power for power in range(2, self.size.bit_length()))
        mirrored = [Stage(self.size // 2, 2, 2, 1, partial(shuffled, block)) for block in blocks]
        return [stage._replace(stride=AT_RANDOM) for stage in baseline_stages(self.size) + mirrored]

    def describe(self) -> str:
        """Name the network with its size."""
        return f"the {self.size}x{self.size} Benes network"


class Clos(Multistage):
    """The Clos network (Clos 1953) has three stages: r switches of n×m, m of r×r and r of m×n.

    Each switch has a link to every switch of the next stage.
    """

    type: Literal["clos"]
    n: Count
    m: Count
    r: Count

    def list_stages(self) -> list[Stage]:
        """Return the three stages, of which the first chooses a middle switch at random."""
        n, m, r = self.n, self.m, self.r
        return [
            Stage(r, n, m, AT_RANDOM, lambda lines: lines // n),
            Stage(m, r, r, n, lambda lines: lines % m),
            Stage(r, m, n, 1, lambda lines: lines % r),
        ]

    def describe(self) -> str:
        """Name the network with its size and its number of middle switches."""
        return "the {0}x{0} Clos network with {1} middle switches".format(self.n * self.r, self.m)


class GammaTopology(Multistage):
    """The gamma network (Parker and Raghavendra 1984) has n+1 stages of 2ⁿ switches.

    Switch j of stage s leads to j − 2^(s−1), j and j + 2^(s−1), modulo 2ⁿ.
    """

    type: Literal["gamma"]
    size: PowerOfTwo

    def list_stages(self) -> list[Stage]:
        """Return a stage of 1×3 switches, those of 3×3 and one of 3×1, all of which route at random."""
        size = self.size

        def stepped(step: int, lines: Ints) -> Ints:
            return (lines // 3 + (lines % 3 - 1) * step) % size

        steps = (2**power for power in range(size.bit_length() - 1))
        later = (Stage(size, 3, 3 if 2 * step < size else 1, AT_RANDOM, partial(stepped, step)) for step in steps)
        return [Stage(size, 1, 3, AT_RANDOM, lambda lines: lines), *later]

    def describe(self) -> str:
        """Name the network with its size."""
        return f"the {self.size}x{self.size} gamma network"
