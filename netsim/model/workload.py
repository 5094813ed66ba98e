"""The requests that processors issue, and the way to find the bandwidth that they get."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from netsim import limits
from netsim.jit import Flags
from netsim.model.switched import SwitchedNetwork
from netsim.scenario.fields import Duration, Probability, Section, Typed, whole

Method = Literal["formula", "bhandarkar", "sampled", "every_cycle"]
BY_CYCLES = ("sampled", "every_cycle")  # the methods that draw requests


class UniformPattern(Section):
    type: Literal["uniform"]


class Workload(Section):
    request_rate: Probability = 1.0
    pattern: Annotated[UniformPattern, Field(discriminator="type"), Typed] = UniformPattern(type="uniform")
    targets: Literal["all", "live"] = "all"
    blocked: Literal["drop"] = "drop"
    buffers: Annotated[int, whole(0, 0)] = 0
    bandwidth: Literal["auto", Method] = "auto"
    cycles: Annotated[int, whole(1, limits.CYCLES)] = 100
    warmup: Annotated[int, whole(0, limits.CYCLES)] = 0
    cycle_time: Duration | None = None

    def method(self, network: SwitchedNetwork, worst: Flags) -> Method:
        if self.bandwidth != "auto":
            return self.bandwidth
        return "formula" if self._formula_is_exact(network, worst) else "sampled"

    def _formula_is_exact(self, network: SwitchedNetwork, worst: Flags) -> bool:
        """Avoiding dead memories makes traffic uneven inside a network of several stages."""
        even = self.targets == "all" or network.is_crossbar or bool(worst[network.processors :].all())
        return network.is_routed and even

    def objections(self, network: SwitchedNetwork, worst: Flags) -> Iterator[tuple[str, str]]:
        """Each key that does not fit the network or the other keys, with the cause."""
        if self.bandwidth == "formula" and not self._formula_is_exact(network, worst):
            yield "bandwidth", "no formula is exact for `targets: live` in a damaged multistage network; use sampled"
        if self.bandwidth == "bhandarkar" and not network.is_crossbar:
            yield "bandwidth", "Bhandarkar's formula is for a crossbar; use auto for this network"
        if self.bandwidth == "bhandarkar" and self.request_rate != 1:
            yield "request_rate", "Bhandarkar's formula is for a request rate of 1; use `bandwidth: auto`"
        if self.bandwidth == "every_cycle" and self.cycle_time is None:
            yield "bandwidth", "every_cycle needs `cycle_time`, the length of a request cycle"
