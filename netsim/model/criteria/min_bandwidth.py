"""A share of the bandwidth that the network has with no faults (Blake 1987, Table 7.3)."""

from typing import Literal, NamedTuple

import numpy as np

from netsim.jit import compilable, compiled
from netsim.model.bandwidth import Meter, formula_for
from netsim.model.criteria.base import Conditions, Criterion, Objections
from netsim.model.network import Network
from netsim.model.rules import Rule
from netsim.model.switched import SwitchedNetwork
from netsim.scenario.fields import Probability

_ROUNDING = 1e-11  # so that equality counts


@compilable
class Floor(NamedTuple):
    meter: Meter
    least: float

    def change(self, part: int, up: bool) -> None:
        self.meter.change(part, up)

    def holds(self) -> bool:
        return self.meter.flow(0)[0] >= self.least

    def steps(self) -> int:
        return self.meter.steps()


class MinBandwidth(Criterion):
    type: Literal["min_bandwidth"]
    fraction: Probability

    def objections(self, network: Network) -> Objections:
        if not (isinstance(network, SwitchedNetwork) and network.is_routed):
            yield "type", "min_bandwidth needs a bandwidth formula, so a switched network with unique paths"

    def rule(self, conditions: Conditions) -> Rule:
        network, up, _, workload = conditions
        assert isinstance(network, SwitchedNetwork)
        full = compiled(formula_for(network, workload, np.ones_like(up)).flow)(0)[0]
        return Floor(formula_for(network, workload, up), self.fraction * full * (1 - _ROUNDING))

    def describe(self, network: Network) -> str:
        return f"bandwidth is at least {100 * self.fraction:.10g}% of that with no faults"
