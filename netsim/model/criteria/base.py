from abc import abstractmethod
from collections.abc import Iterator
from typing import ClassVar, NamedTuple

from netsim.core.input.fields import Flag, Section
from netsim.core.jit import Flags, Ints
from netsim.network.base import NO_PARTS, Network
from netsim.network.connectivity.structure_function import StructureFunction
from netsim.network.messages import no_such_part
from netsim.traffic.workload import Workload

KeyViolations = Iterator[tuple[str, str]]  # each key that does not fit the network, with the cause


class Conditions(NamedTuple):
    """A network whose vertices start as `up` and never get worse than `all_failed`."""

    network: Network
    up: Flags
    all_failed: Flags
    workload: Workload


class Criterion(Section):
    """Failures never bring a system up, nor repairs down. The methods may assume that there is no objection."""

    needs_bandwidth: ClassVar[bool] = False
    is_user_code: ClassVar[bool] = False

    @abstractmethod
    def violations(self, network: Network) -> KeyViolations: ...

    @abstractmethod
    def structure_function(self, conditions: Conditions) -> StructureFunction: ...

    @abstractmethod
    def describe(self, network: Network) -> str:
        """A clause that completes "the system is up while"."""

    def is_sampled(self, conditions: Conditions) -> bool:
        """Whether a verdict takes request cycles, which only a run does."""
        return False

    def perfect_parts(self, network: Network) -> Ints:
        return NO_PARTS

    def path_parts(self, network: Network) -> Ints | None:
        """The parts on the criterion's paths, if it has such. No other part can change the verdict."""
        return None


class EndToEnd(Criterion):
    """A criterion that names its end points."""

    perfect_ends: Flag = False

    @abstractmethod
    def ends(self, network: Network) -> Ints: ...

    def terminals(self, network: Network) -> Ints:
        """The ends of all its paths, named or not."""
        return self.ends(network)

    def perfect_parts(self, network: Network) -> Ints:
        return self.ends(network) if self.perfect_ends else NO_PARTS


def validate_name(network: Network, key: str, name: str, *kinds: str, many: bool = False) -> KeyViolations:
    """Objects unless a name stands for parts of these kinds."""
    parts = network.select(name)
    if not len(parts):
        yield key, no_such_part(name, network)
    elif len(parts) > 1 and not many:
        yield (
            key,
            f"stands for {len(parts):,} parts; name one, such as {network.name(parts[0])} or {network.name(parts[1])}",
        )
    elif others := {network.part_array(part).kind for part in parts.tolist()} - set(kinds):
        yield key, f"must name a {' or a '.join(kinds)}, not a {min(others)}"
