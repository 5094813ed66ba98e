"""A share of the bandwidth that the network has with no faults (Blake 1987, Table 7.3)."""

from typing import Literal

from netsim.core.input.fields import Probability
from netsim.model.criteria.base import Conditions, Criterion, KeyObjections
from netsim.model.structure_functions.min_bandwidth import floor_for
from netsim.model.structure_functions.sampled_min_bandwidth import sampled_floor_for
from netsim.network.base import Network
from netsim.network.connectivity.structure_function import Rule
from netsim.traffic.workload import BY_CYCLES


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
