"""These banyan networks have unique paths, and differ from the Omega in their wiring or the shape of their switches."""

from functools import partial
from typing import Annotated, Literal

from pydantic import AfterValidator

from netsim.core.input.fields import Count, whole
from netsim.core.jit import Ints
from netsim.network.topologies.base import check_power
from netsim.network.topologies.multistage import Multistage, Stage

PowerOfTwo = Annotated[int, whole(2), AfterValidator(partial(check_power, radix=2))]


def _neighbours(lines: Ints) -> Ints:
    return lines // 2


def _unshuffled(block: int, lines: Ints) -> Ints:
    """Return the switch that each line enters, when a block's even lines go to its upper half and the odd ones down."""
    return (lines - lines % block + lines % 2 * (block // 2) + lines % block // 2) // 2


def baseline_stages(size: int) -> list[Stage]:
    """Return the stages of a baseline network with so many processors."""
    later = (size >> stage for stage in range(size.bit_length() - 2))
    first = Stage(size // 2, 2, 2, size // 2, _neighbours)
    return [first, *(Stage(size // 2, 2, 2, block // 4, partial(_unshuffled, block)) for block in later)]


class Baseline(Multistage):
    """In the baseline network (Wu and Feng 1980), the first stage feeds two baseline networks of half the size."""

    type: Literal["baseline"]
    size: PowerOfTwo

    def list_stages(self) -> list[Stage]:
        """Return log₂ N stages, joined by inverse shuffles of ever smaller blocks."""
        return baseline_stages(self.size)

    def describe(self) -> str:
        """Name the network with its size."""
        return f"the {self.size}x{self.size} baseline network"


class Butterfly(Multistage):
    """The butterfly network is the 2-ary n-fly (Dally and Towles 2004, chapter 4).

    After each stage, the last bit of a line's number is exchanged with the next bit from the top.
    """

    type: Literal["butterfly"]
    size: PowerOfTwo

    def list_stages(self) -> list[Stage]:
        """Return log₂ N stages, joined by exchanges of two bits."""

        def exchanged(bit: int, lines: Ints) -> Ints:
            return (lines & ~bit | lines % 2 * bit) // 2

        bits = (self.size >> stage for stage in range(1, self.size.bit_length() - 1))
        first = Stage(self.size // 2, 2, 2, self.size // 2, _neighbours)
        return [first, *(Stage(self.size // 2, 2, 2, bit // 2, partial(exchanged, bit)) for bit in bits)]

    def describe(self) -> str:
        """Name the network with its size."""
        return f"the {self.size}x{self.size} butterfly network"


class Delta(Multistage):
    """The delta network (Patel 1981) joins aⁿ processors to bⁿ memories by n stages of a×b switches.

    There is an a-way shuffle between stages.
    """

    type: Literal["delta"]
    inputs: Count
    outputs: Count
    stages: Annotated[int, whole(1, 30)]

    def list_stages(self) -> list[Stage]:
        """Return the stages, of which number i has a^(n−i) × b^(i−1) switches."""
        a, b, n = self.inputs, self.outputs, self.stages

        def stage(number: int) -> Stage:
            switches = a ** (n - number) * b ** (number - 1)
            return Stage(
                switches, a, b, b ** (n - number), lambda lines: lines % switches if number > 1 else lines // a
            )

        return [stage(number) for number in range(1, n + 1)]

    def describe(self) -> str:
        """Name the network with its size and the shape of its switches."""
        a, b, n = self.inputs, self.outputs, self.stages
        return f"the {a**n}x{b**n} delta network of {a}x{b} switches"
