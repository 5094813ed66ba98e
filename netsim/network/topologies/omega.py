"""This module defines the Omega or shuffle-exchange network, with its extra stages and copies."""

import math
from typing import Annotated, Literal

from pydantic import ValidationInfo, field_validator

from netsim.core.input.fields import Count, whole
from netsim.network.topologies.base import check_power
from netsim.network.topologies.multistage import Multistage, Stage
from netsim.network.wiring import STRAIGHT


class _ShuffleExchange(Multistage):
    """A shuffle-exchange network takes rⁿ lines through n stages of r×r switches, perhaps with more in front.

    Before each stage the base-r digits of a line's number rotate left, which is the perfect shuffle (Stone 1971).
    Switch j owns lines rj to rj+r−1, and sends a request out by the next digit of its destination, most significant
    first.
    """

    radix: Annotated[int, whole(2)] = 2
    size: Annotated[int, whole(2)]
    copies: Count = 1

    @field_validator("size")
    @classmethod
    def _power_of_radix(cls, size: int, info: ValidationInfo) -> int:
        return check_power(size, info.data["radix"]) if "radix" in info.data else size

    def count_extra_stages(self) -> int:
        """Return the number of stages in front of the n that a unique path needs."""
        return 0

    def count_copies(self) -> int:
        """Return the value of the key `copies`."""
        return self.copies

    def list_stages(self) -> list[Stage]:
        """Return the extra stages, which prefer to go straight, and then those that route by destination tag."""
        radix, switches = self.radix, self.size // self.radix
        digits = range(round(math.log(self.size, radix)))
        strides = [STRAIGHT] * self.count_extra_stages() + [radix**digit for digit in reversed(digits)]
        # After the rotation a line's last digits are its first, and those number the switch.
        return [Stage(switches, radix, radix, stride, lambda lines: lines % switches) for stride in strides]

    def describe(self) -> str:
        """Name the network as an Omega network, with its size, switches, copies and extra stages."""
        extra = self.count_extra_stages()
        return (
            f"{self.copies} copies of " * (self.copies > 1)
            + f"the {self.size}x{self.size} Omega network of {self.radix}x{self.radix} switches"
            + f" with {extra} extra stage{'s' * (extra > 1)}" * (extra > 0)
        )


class Omega(_ShuffleExchange):
    """The Omega network (Lawrie 1975) is n stages of switches, with a perfect shuffle before each."""

    type: Literal["omega"]
    extra_stages: Annotated[int, whole(0, 1_000)] = 0

    def count_extra_stages(self) -> int:
        """Return the value of the key `extra_stages`."""
        return self.extra_stages


class Sen(_ShuffleExchange):
    """The SEN of Blake (1987) is the Omega network, and the SEN+ is that with one extra stage."""

    type: Literal["sen", "sen+"]

    def count_extra_stages(self) -> int:
        """Return 1 for the SEN+, and 0 for the SEN."""
        return int(self.type == "sen+")
