import math
from typing import Annotated, Literal

import numpy as np
from pydantic import ValidationInfo, field_validator

from netsim.model.network import Bank, Layer, SwitchedNetwork, gate_count, wires
from netsim.scenario.fields import whole
from netsim.topologies.base import Topology


class Omega(Topology):
    """The shuffle-exchange network: rⁿ lines through n stages of r×r switches (the SEN of Blake 1987).

    Before each stage the base-r digits of a line's number rotate left. Switch j owns lines rj to rj+r−1 and
    sends a request out by the next digit of its destination, most significant first.
    """

    type: Literal["omega"]
    radix: Annotated[int, whole(2)] = 2
    size: Annotated[int, whole(2)]

    @field_validator("size")
    @classmethod
    def _power_of_radix(cls, size: int, info: ValidationInfo) -> int:
        if radix := info.data.get("radix"):
            above = radix
            while above < size:
                above *= radix
            if above != size:
                nearest = f"{above // radix} or {above}" if above > radix else above
                raise ValueError(f"{size} is no power of the radix {radix}; use {nearest}")
        return size

    @property
    def stages(self) -> int:
        return round(math.log(self.size, self.radix))

    def count_parts(self) -> int:
        return (3 + self.stages) * self.size + self.stages * self.size // self.radix

    def build(self) -> SwitchedNetwork:
        lines, switches = np.arange(self.size), self.size // self.radix
        layers = [wires("processor", lines)]
        for stage in range(1, self.stages + 1):
            # After the rotation a line's last digits are its first, and those number the switch.
            layers.append(wires(f"link/{stage - 1}", lines % switches))
            bank = Bank(f"switch/{stage}", switches, gate_count(self.radix, self.radix))
            layers.append(Layer(bank, lines.reshape(-1, self.radix), self.radix ** (self.stages - stage)))
        return SwitchedNetwork([*layers, wires(f"link/{self.stages}", lines)], self.size)

    def describe(self) -> str:
        return f"a {self.size}x{self.size} Omega network of {self.radix}x{self.radix} switches"
