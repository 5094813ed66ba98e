"""This module defines what every type of topology provides."""

from abc import abstractmethod
from pathlib import Path
from typing import Self

from pydantic import model_validator

from netsim.core import limits
from netsim.core.errors import Problem
from netsim.core.input.fields import Section
from netsim.network.base import Network


class Topology(Section):
    """A topology holds the keys of one `topology` type, and builds the network that they describe."""

    @abstractmethod
    def count_parts(self) -> int:
        """Return the number of parts, links included, so that it can be checked before the network is built."""

    @abstractmethod
    def build(self) -> Network:
        """Build the network."""

    @abstractmethod
    def describe(self) -> str:
        """Return a noun phrase that names the network in reports and messages."""

    def input_files(self) -> list[Path]:
        """Return the files that the topology reads."""
        return []

    def warnings(self) -> list[Problem]:
        """Return the warnings about the topology."""
        return []

    @model_validator(mode="after")
    def _within_limit(self) -> Self:
        if (parts := self.count_parts()) > limits.PARTS:
            amount = f"{parts:,}" if parts < 10**15 else "countless"
            raise ValueError(f"has {amount} parts with its links, which passes the limit of {limits.PARTS:,}")
        return self


def check_power(size: int, radix: int) -> int:
    """Return a size that is a power of the radix, or raise a `ValueError` that names the nearest powers."""
    above = radix
    while above < size:
        above *= radix
    if above != size:
        nearest = f"{above // radix} or {above}" if above > radix else above
        raise ValueError(f"{size} is no power of the radix {radix}; use {nearest}")
    return size
