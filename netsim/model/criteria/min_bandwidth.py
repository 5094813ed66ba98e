"""A share of the bandwidth that the network has with no faults (Blake 1987, Table 7.3)."""

from typing import Literal

from netsim.model.criteria.base import Conditions, Criterion, KeyObjections
from netsim.model.network import Network
from netsim.model.rules import Rule
from netsim.model.rules.floor import floor_for
from netsim.model.rules.sampled_floor import sampled_floor_for
from netsim.model.workload import BY_CYCLES
from netsim.reading.fields import Probability


class MinBandwidth(Criterion):
    type: Literal["min_bandwidth"]
    fraction: Probability

    def objections(self, network: Network) -> KeyObjections:
        return iter(())

    def is_sampled(self, conditions: Conditions) -> bool:
        return conditions.workload.method(conditions.network, conditions.worst) in BY_CYCLES

    def rule(self, conditions: Conditions) -> Rule:
        network, up, worst, workload = conditions
        if self.is_sampled(conditions):
            return sampled_floor_for(network, workload, up, worst, self.fraction)
        return floor_for(network, workload, up, self.fraction)

    def describe(self, network: Network) -> str:
        return f"bandwidth is at least {100 * self.fraction:.10g}% of that with no faults"
