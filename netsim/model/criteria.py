"""When the system is up. A new criterion is a class like these and an entry in `_Choice`."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Annotated, Literal, Protocol, get_args

import numpy as np
from pydantic import Field

from netsim.jit import Flags
from netsim.model.access import mutual_access
from netsim.model.network import Cutoffs, HubNetwork, Network, SwitchedNetwork
from netsim.model.tally import quota_of
from netsim.scenario.fields import Count, Section, Typed


class Rule(Protocol):
    """A criterion at work: a `@compilable` tuple that is told of every failure and repair."""

    def change(self, part: int, up: bool) -> None: ...

    def holds(self) -> bool: ...

    def steps(self) -> int:
        """Roughly how many inner-loop steps `holds` takes."""


class Criterion(Section):
    @abstractmethod
    def rule(self, network: Network, up: Flags, worst: Flags) -> Rule:
        """For a network whose parts start as `up` and never get worse than `worst`."""

    @abstractmethod
    def describe(self, network: Network) -> str:
        """A clause that completes "the system is up while"."""

    def objections(self, network: Network) -> Iterator[tuple[str, str]]:
        """Each key that does not fit the network, with the cause."""
        yield from ()


def _ends(network: Network) -> tuple[int, int]:
    """The numbers of processors and memories. A node of a direct network is both."""
    if isinstance(network, SwitchedNetwork):
        return network.processors, network.memories
    assert isinstance(network, HubNetwork)
    return network.nodes, network.nodes


class _Access(Criterion):
    """Some number of working processors that each reach some number of working memories."""

    @abstractmethod
    def needs(self, network: Network) -> tuple[int, int]: ...

    def rule(self, network: Network, up: Flags, worst: Flags) -> Rule:
        if isinstance(network, SwitchedNetwork):
            return mutual_access(network, *self.needs(network), up, worst)
        assert isinstance(network, HubNetwork)
        group = max(self.needs(network))
        # A group of two or more holds the hub; a group of one is any working node.
        return quota_of(
            up, (network.root_cutoffs() if group > 1 else Cutoffs.of(np.arange(network.nodes)), group)
        )

    def describe(self, network: Network) -> str:
        processors, memories = self.needs(network)
        if isinstance(network, SwitchedNetwork):
            return (
                f"at least {processors:,} of the {network.processors:,} processors all reach the same "
                f"{memories:,} of the {network.memories:,} memories"
            )
        return f"at least {max(processors, memories):,} of the {_ends(network)[0]:,} nodes are connected"


class FullAccess(_Access):
    type: Literal["full_access"]

    def needs(self, network: Network) -> tuple[int, int]:
        return _ends(network)


class AnyAccess(_Access):
    type: Literal["any_access"]

    def needs(self, network: Network) -> tuple[int, int]:
        return (1, 1) if isinstance(network, SwitchedNetwork) else (2, 2)


class AtLeast(_Access):
    type: Literal["at_least"]
    processors: Count
    memories: Count | None = None

    def needs(self, network: Network) -> tuple[int, int]:
        return self.processors, self.memories or self.processors

    def objections(self, network: Network) -> Iterator[tuple[str, str]]:
        processors, memories = _ends(network)
        if self.processors > processors:
            yield "processors", f"asks for {self.processors:,} processors, but the network has {processors:,}"
        elif self.memories is None and self.processors > memories:
            yield "processors", f"asks for as many memories, but the network has {memories:,}; set `memories`"
        if self.memories and self.memories > memories:
            yield "memories", f"asks for {self.memories:,} memories, but the network has {memories:,}"


_Choice = FullAccess | AnyAccess | AtLeast
AnyCriterion = Annotated[_Choice, Field(discriminator="type"), Typed]
CRITERIA = [get_args(each.model_fields["type"].annotation)[0] for each in get_args(_Choice)]
