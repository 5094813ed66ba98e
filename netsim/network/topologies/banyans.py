"""Unique-path networks that differ from the Omega in their wiring or in the shape of their switches."""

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
    """In each block, the even lines go to the upper half and the odd ones to the lower."""
    return (lines - lines % block + lines % 2 * (block // 2) + lines % block // 2) // 2


def baseline_stages(size: int) -> list[Stage]:
    later = (size >> stage for stage in range(size.bit_length() - 2))
    first = Stage(size // 2, 2, 2, size // 2, _neighbours)
    return [first, *(Stage(size // 2, 2, 2, block // 4, partial(_unshuffled, block)) for block in later)]


class Baseline(Multistage):
    """The first stage feeds two baseline networks of half the size."""

    type: Literal["baseline"]
    size: PowerOfTwo

    def list_stages(self) -> list[Stage]:
        return baseline_stages(self.size)

    def describe(self) -> str:
        return f"the {self.size}x{self.size} baseline network"


class Butterfly(Multistage):
    """After each stage the last bit of a line's number changes places with the next bit from the top."""

    type: Literal["butterfly"]
    size: PowerOfTwo

    def list_stages(self) -> list[Stage]:
        def exchanged(bit: int, lines: Ints) -> Ints:
            return (lines & ~bit | lines % 2 * bit) // 2

        bits = (self.size >> stage for stage in range(1, self.size.bit_length() - 1))
        first = Stage(self.size // 2, 2, 2, self.size // 2, _neighbours)
        return [first, *(Stage(self.size // 2, 2, 2, bit // 2, partial(exchanged, bit)) for bit in bits)]

    def describe(self) -> str:
        return f"the {self.size}x{self.size} butterfly network"


class Delta(Multistage):
    """n stages of a×b switches join aⁿ processors to bⁿ memories, with an a-way shuffle between stages."""

    type: Literal["delta"]
    inputs: Count
    outputs: Count
    stages: Annotated[int, whole(1, 30)]

    def list_stages(self) -> list[Stage]:
        a, b, n = self.inputs, self.outputs, self.stages

        def stage(number: int) -> Stage:
            switches = a ** (n - number) * b ** (number - 1)
            return Stage(
                switches, a, b, b ** (n - number), lambda lines: lines % switches if number > 1 else lines // a
            )

        return [stage(number) for number in range(1, n + 1)]

    def describe(self) -> str:
        a, b, n = self.inputs, self.outputs, self.stages
        return f"the {a**n}x{b**n} delta network of {a}x{b} switches"
