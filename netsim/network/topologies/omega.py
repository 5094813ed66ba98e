import math
from typing import Annotated, Literal

from pydantic import ValidationInfo, field_validator

from netsim.core.input.fields import Count, whole
from netsim.network.topologies.base import check_power
from netsim.network.topologies.multistage import Multistage, Stage
from netsim.network.wiring import STRAIGHT


class _ShuffleExchange(Multistage):
    """rⁿ lines through n stages of r×r switches (the SEN of Blake 1987), perhaps with more stages in front.

    Before each stage the base-r digits of a line's number rotate left. Switch j owns lines rj to rj+r−1 and
    sends a request out by the next digit of its destination, most significant first.
    """

    radix: Annotated[int, whole(2)] = 2
    size: Annotated[int, whole(2)]
    copies: Count = 1

    @field_validator("size")
    @classmethod
    def _power_of_radix(cls, size: int, info: ValidationInfo) -> int:
        return check_power(size, info.data["radix"]) if "radix" in info.data else size

    def count_extra_stages(self) -> int:
        return 0

    def count_copies(self) -> int:
        return self.copies

    def list_stages(self) -> list[Stage]:
        radix, switches = self.radix, self.size // self.radix
        digits = range(round(math.log(self.size, radix)))
        strides = [STRAIGHT] * self.count_extra_stages() + [radix**digit for digit in reversed(digits)]
        # After the rotation a line's last digits are its first, and those number the switch.
        return [Stage(switches, radix, radix, stride, lambda lines: lines % switches) for stride in strides]

    def describe(self) -> str:
        extra = self.count_extra_stages()
        return (
            f"{self.copies} copies of " * (self.copies > 1)
            + f"the {self.size}x{self.size} Omega network of {self.radix}x{self.radix} switches"
            + f" with {extra} extra stage{'s' * (extra > 1)}" * (extra > 0)
        )


class Omega(_ShuffleExchange):
    type: Literal["omega"]
    extra_stages: Annotated[int, whole(0, 1_000)] = 0

    def count_extra_stages(self) -> int:
        return self.extra_stages


class Sen(_ShuffleExchange):
    type: Literal["sen", "sen+"]

    def count_extra_stages(self) -> int:
        return int(self.type == "sen+")
