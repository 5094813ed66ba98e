from abc import abstractmethod
from typing import Self

from pydantic import model_validator

from netsim import limits
from netsim.model.network import Network
from netsim.scenario.fields import Section


class Topology(Section):
    """The keys of one `topology` type, and the network that they describe."""

    @abstractmethod
    def count_parts(self) -> int:
        """The size of the network, found without building it."""

    @abstractmethod
    def build(self) -> Network: ...

    @abstractmethod
    def describe(self) -> str: ...

    @model_validator(mode="after")
    def _within_limit(self) -> Self:
        if (parts := self.count_parts()) > limits.PARTS:
            raise ValueError(
                f"has {parts:,} parts with its links, which passes the limit of {limits.PARTS:,}"
            )
        return self
