from abc import abstractmethod
from pathlib import Path
from typing import Self

from pydantic import model_validator

from netsim.core import limits
from netsim.core.errors import Problem
from netsim.core.input.fields import Section
from netsim.network.base import Network


class Topology(Section):
    """The keys of one `topology` type, and the network that they describe."""

    @abstractmethod
    def count_parts(self) -> int:
        """The size of the network, found without building it."""

    @abstractmethod
    def build(self) -> Network: ...

    @abstractmethod
    def describe(self) -> str: ...

    def input_files(self) -> list[Path]:
        return []

    def warnings(self) -> list[Problem]:
        return []

    @model_validator(mode="after")
    def _within_limit(self) -> Self:
        if (parts := self.count_parts()) > limits.PARTS:
            amount = f"{parts:,}" if parts < 10**15 else "countless"
            raise ValueError(f"has {amount} parts with its links, which passes the limit of {limits.PARTS:,}")
        return self


def check_power(size: int, radix: int) -> int:
    above = radix
    while above < size:
        above *= radix
    if above != size:
        nearest = f"{above // radix} or {above}" if above > radix else above
        raise ValueError(f"{size} is no power of the radix {radix}; use {nearest}")
    return size
